"""The maximum of a smooth function that is known only at samples."""

import numpy as np

from weldbench.core.arrays import Array


def _concavity(positions: Array, values: Array, i: int) -> float:
    """Minus half the second derivative of the parabola through samples i - 1, i and i + 1."""
    rise = (values[i] - values[i - 1]) / (positions[i] - positions[i - 1])
    fall = (values[i] - values[i + 1]) / (positions[i + 1] - positions[i])
    return float((rise + fall) / (positions[i + 1] - positions[i - 1]))


def parabolic_peak(positions: Array, values: Array) -> tuple[float, float]:
    """The place and height of the top of a parabola through the largest two neighbouring samples.

    The largest sample alone jumps about as a mesh or a step is refined, which would hide the
    order of convergence. The parabola takes the gentler of the bends at those two samples, so it
    does not overshoot a kink or a plateau.
    """
    best = int(values.argmax())
    if best == 0 or best == len(values) - 1:
        return float(positions[best]), float(values[best])
    left = best - 1 if values[best - 1] > values[best + 1] else best
    bend = np.inf
    for i in range(max(left, 1), min(left + 2, len(values) - 1)):
        bend = min(bend, _concavity(positions, values, i))
    width, climb = positions[left + 1] - positions[left], abs(values[left + 1] - values[left])
    if bend * width**2 <= climb:
        return float(positions[best]), float(values[best])
    offset = (bend * width**2 - climb) / (2 * bend * width)
    place = positions[best] + (offset if left == best else -offset)
    return float(place), float(values[best] + bend * offset**2)


def peak(positions: Array, values: Array) -> float:
    """The height of the `parabolic_peak` of the samples."""
    return parabolic_peak(positions, values)[1]
