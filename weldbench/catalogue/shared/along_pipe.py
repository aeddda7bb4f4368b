"""Strain, force and displacement along a buried pipe, as a table."""

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.views import AlongPipe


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
