"""A girth weld's strain capacity, beside the demands of flow across the pipe and along it."""

from typing import cast

import numpy as np

from weldbench.core.outcome import Outcome, Value
from weldbench.core.views import LineView
from weldbench.core.weld import Liquefaction
from weldbench.fem.models import girth_weld, pipeline

_FLOWS = {"transverse": 90.0, "axial": 0.0}


def solve(case: Liquefaction, level: int) -> Outcome:
    """Solve the weld, then the pipeline under each flow."""
    weld = girth_weld.solve(case, level)
    values: dict[str, Value] = {
        name: weld.values[name] for name in ("strain_capacity", "failure_zone")
    }
    warnings, demands, compressions, gave_way = list(weld.warnings), [], [], {}
    for name, angle in _FLOWS.items():
        flow = pipeline.solve(case.flow(angle), level)
        warnings += (f"under {name} flow, {text}" for text in flow.warnings)
        if flow.failure:
            gave_way[name] = flow
        else:
            demands.append(cast(float, flow.values["peak_tensile_strain"]))
            values[f"{name}_strain_demand"] = demands[-1]
            compressions.append(cast(float, flow.values["peak_compressive_strain"]))
    if not gave_way:
        values |= {"strain_demand": max(demands), "peak_compressive_strain": max(compressions)}
        return Outcome(values, tuple(warnings))
    name = min(gave_way, key=lambda key: cast(float, gave_way[key].values["capacity_displacement"]))
    first = gave_way[name]
    return Outcome(values | first.values, tuple(warnings), f"under {name} flow, {first.failure}")


def views(case: Liquefaction, level: int) -> tuple[LineView, ...]:
    """Of the pipeline, under the flow that strains it more."""
    flows = (pipeline.views(case.flow(angle), level) for angle in _FLOWS.values())
    return max(flows, key=lambda drawn: float(np.max(drawn[0].series[0].y)))
