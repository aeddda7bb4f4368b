"""The charts of strain, force and displacement along a buried pipe."""

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.views import COARSEST, AlongPipe, Chart, PipeView, Series

_FELT = 0.01  # of the largest strain; a chart leaves out the ends of the line that have less


def charts(view: PipeView) -> list[Chart]:
    """The stretch of pipe that is strained, in m, % and kN."""
    table, is_vertical = view
    strain = np.maximum(table.peak_tensile_strain, table.peak_compressive_strain)
    felt = np.flatnonzero(strain >= _FELT * strain.max())
    shown = AlongPipe(*(column[max(felt[0] - 1, 0) : felt[-1] + 2] for column in table))
    metres = shown.position / 1000

    def chart(caption: str, label: str, factor: float, **lines: Array) -> Chart:
        series = (
            Series(name.replace("_", " "), metres, factor * y, "dashed" if i % 2 else "line")
            for i, (name, y) in enumerate(lines.items())
        )
        return Chart(f"{caption} {COARSEST}", "position [m]", label, tuple(series))

    motions = {"pipe_across": shown.pipe_across, "ground_across": shown.ground_across}
    motions |= {"pipe_along": shown.pipe_along, "ground_along": shown.ground_along}
    downward = " Across is downward." if is_vertical else ""
    return [
        chart(
            "The largest strain that each place has had, at the outer surface.",
            "strain [%]",
            100,
            tension=shown.peak_tensile_strain,
            compression=shown.peak_compressive_strain,
        ),
        chart(
            "The effective axial force at the end of loading. Tension is positive.",
            "axial force [kN]",
            1e-3,
            force=shown.axial_force,
        ),
        chart(f"Displacement at the end of loading.{downward}", "displacement [mm]", 1, **motions),
    ]
