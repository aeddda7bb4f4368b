"""Strain, force and displacement along a buried pipe, as a table and as charts."""

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.views import COARSEST, AlongPipe, Chart, Series

_FELT = 0.01  # of the largest strain; a chart leaves out the ends of the line that have less


class Envelope:
    """The largest tensile and compressive strain that each Gauss point has had so far."""

    def __init__(self, beam: Beam, diameter: float) -> None:
        self._beam, self._radius = beam, diameter / 2
        self._largest = np.zeros((2, len(beam.stations)))

    def add(self, state: BeamState) -> None:
        """Take in one more state."""
        self._largest = np.maximum(self._largest, self._surface(state))

    def table(self, state: BeamState, position: Array, ground: Array) -> AlongPipe:
        """The pipe in `state`, given each Gauss point's `position` and the `ground`'s motion."""
        beam = self._beam
        nodes = np.concatenate([[0.0], np.cumsum(beam.lengths)])
        moved = [np.interp(beam.stations, nodes, x) for x in beam.displacements(state).T]
        axes = np.repeat(np.diff(beam.nodes, axis=0) / beam.lengths[:, None], 2, axis=0)
        return AlongPipe(
            position,
            *_in_axes(state.load * ground.T, axes),
            *_in_axes(np.array(moved), axes),
            *state.history.resultants.T,
            *self._surface(state),
            *self._largest,
        )

    def _surface(self, state: BeamState) -> Array:
        axial, curvature = state.history.strains.T
        bending = self._radius * np.abs(curvature)
        return np.maximum([bending + axial, bending - axial], 0.0)


def _in_axes(motion: Array, axes: Array) -> tuple[Array, Array]:
    """Along the pipe as it was laid, and across it."""
    (x, y), (cos, sin) = motion, axes.T
    return x * cos + y * sin, y * cos - x * sin


def charts(table: AlongPipe, is_vertical: bool = False) -> list[Chart]:
    """The stretch of pipe that is strained, in m, % and kN."""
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
