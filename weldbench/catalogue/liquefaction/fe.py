"""A girth weld's capacity, beside the demands of flow across the pipe and along it.

The weld's strain counts from steel that is free of stress, so the demands do too.
"""

from collections.abc import Iterable
from functools import partial
from typing import cast

import numpy as np

from weldbench.catalogue.girth_weld import fe
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline import fe as pipeline
from weldbench.catalogue.shared.pipe_wall import wall_stress
from weldbench.fem.views import Chart, View
from weldbench.modelling.outcome import Outcome, Value

_FLOWS = {"transverse": 90.0, "axial": 0.0}


def solve(case: Liquefaction, level: int, halvings: int = 0) -> Outcome:
    """Solve the weld, then the pipeline under each flow."""
    weld = fe.solve(case, level, halvings)
    values: dict[str, Value] = {
        name: weld.values[name] for name in ("strain_capacity", "joint_strength", "failure_zone")
    }
    flows = {
        name: pipeline.solve(case.beam(angle), level, halvings) for name, angle in _FLOWS.items()
    }
    warnings = [*weld.warnings]
    tensions, compressions, gave_way = [], [], {}
    for name, flow in flows.items():
        warnings += (f"under {name} flow, {text}" for text in flow.warnings)
        if flow.failure:
            gave_way[name] = cast(float, flow.values["capacity_displacement"])
        else:
            tensions.append(cast(float, flow.values["peak_tensile_strain"]))
            values[f"{name}_strain_demand"] = float(case.steel_strain("tensile", tensions[-1]))
            compressions.append(cast(float, flow.values["peak_compressive_strain"]))
    # The flows have a limit in compression alone.
    reached = (cast(float | None, flow.values["limit_displacement"]) for flow in flows.values())
    values["limit_displacement"] = min((x for x in reached if x is not None), default=None)
    is_costly = any(flow.is_costly for flow in flows.values())
    views = partial(_views, weld, flows.values())
    if not gave_way:
        values |= {
            "strain_demand": float(case.steel_strain("tensile", max(tensions))),
            "wall_stress": wall_stress(case.beam(0.0), max(tensions)),
            "peak_compressive_strain": max(compressions),
        }
        return Outcome(values, tuple(warnings), is_costly=is_costly, views=views)
    name = min(gave_way, key=gave_way.__getitem__)
    event = {key: x for key, x in flows[name].values.items() if "limit" not in key}
    failure = f"under {name} flow, {flows[name].failure}"
    return Outcome(values | event, tuple(warnings), failure, is_costly=is_costly, views=views)


def _views(weld: Outcome, flows: Iterable[Outcome]) -> list[View]:
    """Of the pipeline, under the flow that strains it more, and then of the weld."""
    assert weld.views
    each = (flow.views() for flow in flows if flow.views)
    worse = max(each, key=lambda drawn: float(np.max(cast(Chart, drawn[0]).series[0].y)))
    return [*worse, *weld.views()]
