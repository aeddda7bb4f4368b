"""Small strain with large rotation, in a plane: each point's material turns with it.

The deformation gradient is a rotation R after a stretch U. The material takes U - I as a small
strain, and R turns its stress back. A straight bar under a pull thus has the linear answer, and
only a change of shape makes a difference. A fifth component, across the plane, does not turn.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.plasticity import Stressed

_QUARTER_TURN = np.array([[0.0, -1.0], [1.0, 0.0]])


class Polar(NamedTuple):
    """The two parts of the deformation in the plane, with one row for each point."""

    angle: Array
    rotation: Array
    stretch: Array

    @classmethod
    def of(cls, gradient: Array) -> Self:
        """From the components of the displacement gradient, which start xx, xy, yx, yy."""
        whole = _in_plane(gradient) + np.eye(2)
        angle = np.arctan2(whole[:, 1, 0] - whole[:, 0, 1], whole[:, 0, 0] + whole[:, 1, 1])
        cosine, sine = np.cos(angle)[:, None, None], np.sin(angle)[:, None, None]
        rotation = cosine * np.eye(2) + sine * _QUARTER_TURN
        return cls(angle, rotation, rotation.swapaxes(1, 2) @ whole)

    def linearised(self, piola: Array) -> tuple[Array, Array]:
        """The gradient and the stress that the linear theory has for this strain and this turn."""
        gradient = self.stretch - np.eye(2) + self.angle[:, None, None] * _QUARTER_TURN
        return gradient, self.rotation.swapaxes(1, 2) @ _in_plane(piola)

    def tangent(self, stress: Array, moduli: Array) -> Array:
        """Of the Piola stress, from the material's own `stress` and tangent `moduli`."""
        turn_rate = _QUARTER_TURN.ravel() / np.trace(self.stretch, axis1=1, axis2=2)[:, None]
        by_turn = -(moduli[:, :, :4] @ (_QUARTER_TURN @ self.stretch).reshape(-1, 4, 1))
        by_turn[:, :4] += (_QUARTER_TURN @ _in_plane(stress)).reshape(-1, 4, 1)
        own = moduli.copy()
        own[:, :, :4] += by_turn * turn_rate[:, None]
        turn = np.tile(np.eye(moduli.shape[1]), (len(moduli), 1, 1))
        turn[:, 0:4:2, 0:4:2] = turn[:, 1:4:2, 1:4:2] = self.rotation
        return np.asarray(turn @ (own + own.swapaxes(1, 2)) @ turn.swapaxes(1, 2) / 2)


def respond(gradient: Array, in_small_strain: Callable[[Array], Stressed]) -> Stressed:
    """The response at each point, from that of its material to a small strain."""
    polar, strain = Polar.of(gradient), gradient.copy()
    strain[:, :4] = (polar.stretch - np.eye(2)).reshape(-1, 4)
    own = in_small_strain(strain)
    stress, piola = _in_plane(own.piola), own.piola.copy()
    # After yield, stress and stretch may have other axes. This keeps the moments in balance.
    moments = stress @ polar.stretch
    skew = (moments[:, 0, 1] - moments[:, 1, 0]) / np.trace(polar.stretch, axis1=1, axis2=2)
    piola[:, :4] = (polar.rotation @ (stress + skew[:, None, None] * _QUARTER_TURN)).reshape(-1, 4)
    tangent = polar.tangent(own.piola, own.tangent) if len(own.tangent) else own.tangent
    return own._replace(piola=piola, tangent=tangent)


def _in_plane(components: Array) -> Array:
    return components[:, :4].reshape(-1, 2, 2)
