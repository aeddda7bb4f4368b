"""Kernels of the plane corotational beam element, for a chain of elements.

In a frame that turns with its chord, an element has cubic deflection and quadratic stretch, so
that axial strain and curvature are both linear. With a constant axial strain the neutral axis
could not shift along a yielding element, and peak strains would converge at first order only.

Element e owns the degrees of freedom 4e to 4e + 6: (x, y, rotation) of its first node, its
internal stretching mode, and (x, y, rotation) of its second node. It has two Gauss points.

The soil acts at `SOIL_POINTS` along the chord, each with a spring along the undeformed axis and one
across it. With springs at the nodes alone, the error would depend on where between two nodes the
soil reverses, and so jump from mesh to mesh. The points move with the stretching mode, so that the
soil's drag makes the axial force vary along an element, and not in stairs.
"""

import math

import numpy as np

from weldbench.core.arrays import Array, Mask
from weldbench.fem.compiled import kernel, subroutine

STRIDE = 4
GAUSS = 1 / math.sqrt(3)
DOFS = 7
SOIL_POINTS = 4
_SOIL_XI, _SOIL_WEIGHTS = np.polynomial.legendre.leggauss(SOIL_POINTS)
SOIL_SHARES = _SOIL_WEIGHTS / 2
"""Of an element's length, that each point's springs stand for."""
_PLACES = (1 + _SOIL_XI) / 2  # along the chord, from 0 to 1
_SLIDES = (_SOIL_XI**2 - 1) / 4  # how far each point moves, per unit of the stretching mode


def deformations(chords: Array, u: Array, ground: Array, load: float) -> tuple[Array, Array]:
    """(Axial strain, curvature) at each Gauss point, and each spring's stretch."""
    strains, stretch = np.empty((2 * len(chords), 2)), np.empty((len(chords), 2, SOIL_POINTS))
    _deform(strains, stretch, chords, u, ground, load)
    return strains, stretch.ravel()


@kernel
def _deform(
    strains: Array, stretch: Array, chords: Array, u: Array, ground: Array, load: float
) -> None:
    for e in range(len(chords)):
        i = STRIDE * e
        x, y, length = chords[e, 0], chords[e, 1], chords[e, 2]
        dx, dy = u[i + 4] - u[i], u[i + 5] - u[i + 1]
        # Written so that a small extension is not the difference of two large lengths.
        extension = (dx * (2 * x + dx) + dy * (2 * y + dy)) / (
            math.sqrt((x + dx) ** 2 + (y + dy) ** 2) + length
        )
        turn = math.atan2(x * dy - y * dx, x * (x + dx) + y * (y + dy))
        turn += 2 * math.pi * np.rint(((u[i + 2] + u[i + 6]) / 2 - turn) / (2 * math.pi))
        for end in range(2):
            xi = GAUSS * (2 * end - 1)
            bend = (3 * xi - 1) * (u[i + 2] - turn) + (3 * xi + 1) * (u[i + 6] - turn)
            strains[2 * e + end, 0] = (extension + xi * u[i + 3]) / length
            strains[2 * e + end, 1] = bend / length
        for point in range(SOIL_POINTS):
            place, slide = _PLACES[point], _SLIDES[point] * u[i + 3] / length
            ground_x = (1 - place) * ground[e, 0, 0] + place * ground[e, 1, 0]
            ground_y = (1 - place) * ground[e, 0, 1] + place * ground[e, 1, 1]
            slip_x = u[i] + place * dx + slide * (x + dx) - load * ground_x
            slip_y = u[i + 1] + place * dy + slide * (y + dy) - load * ground_y
            stretch[e, 0, point] = (x * slip_x + y * slip_y) / length
            stretch[e, 1, point] = (x * slip_y - y * slip_x) / length


@kernel
def add_pipe(
    end_forces: Array, band: Array, chords: Array, u: Array, resultants: Array, tangents: Array
) -> None:
    """Add the pipe to each element's end forces, and to the banded stiffness of the whole chain."""
    for e in range(len(chords)):
        first, weight = STRIDE * e, 1 / (2 * chords[e, 2])
        x, y = chords[e, 0] + u[first + 4] - u[first], chords[e, 1] + u[first + 5] - u[first + 1]
        span = math.sqrt(x * x + y * y)
        cos, sin = x / span, y / span
        for end in range(2):
            point, xi = 2 * e + end, GAUSS * (2 * end - 1)
            lever = 6 * xi / span
            sway_x, sway_y = lever * sin, -lever * cos
            # Gradients of axial strain and curvature (times the length), and of the chord's two
            # ends moving apart along it and across it.
            stretch = (-cos, -sin, 0.0, xi, cos, sin, 0.0)
            bend = (-sway_x, -sway_y, 3 * xi - 1, 0.0, sway_x, sway_y, 3 * xi + 1)
            along = (-cos, -sin, 0.0, 0.0, cos, sin, 0.0)
            across = (sin, -cos, 0.0, 0.0, -sin, cos, 0.0)
            force, moment = resultants[point, 0] / 2, resultants[point, 1] / 2
            axial, coupling, bending = tangents[point, 0], tangents[point, 1], tangents[point, 2]
            string, shear = force / span, moment * lever / span
            for i in range(DOFS):
                end_forces[e, i] += force * stretch[i] + moment * bend[i]
                on_stretch = weight * (axial * stretch[i] + coupling * bend[i])
                on_bend = weight * (coupling * stretch[i] + bending * bend[i])
                on_across, on_along = string * across[i] + shear * along[i], shear * across[i]
                for j in range(DOFS):  # loops of fixed length are unrolled
                    if j >= i:
                        material = on_stretch * stretch[j] + on_bend * bend[j]
                        turning = on_across * across[j] + on_along * along[j]
                        band[np.uint64(first + i), j - i] += material + turning


@kernel
def add_springs(
    end_forces: Array, band: Array, chords: Array, u: Array, pull: Array, stiffness: Array
) -> None:
    """Add the springs, whose axes stay fixed in space, to the same."""
    # The degrees of freedom that move a spring, and which of its three shapes each has.
    dofs, shapes = (0, 1, 3, 4, 5), (0, 0, 1, 2, 2)
    for row in range(2 * len(chords)):
        e, first = row // 2, STRIDE * (row // 2)
        x, y, length = chords[e, 0], chords[e, 1], chords[e, 2]
        cos, sin = (-y / length, x / length) if row % 2 else (x / length, y / length)
        chord = cos * (x + u[first + 4] - u[first]) + sin * (y + u[first + 5] - u[first + 1])
        factors, mode = (cos, sin, chord / length, cos, sin), u[first + 3] / length
        forces = _shaped(pull, row, mode, -1)
        tangent = (
            _shaped(stiffness, row, mode, 0),
            _shaped(stiffness, row, mode, 1),
            _shaped(stiffness, row, mode, 2),
        )
        for i in range(5):
            end_forces[e, dofs[i]] += factors[i] * forces[shapes[i]]
            for j in range(5):
                if j >= i:
                    entry = factors[i] * factors[j] * tangent[shapes[i]][shapes[j]]
                    band[np.uint64(first + dofs[i]), dofs[j] - dofs[i]] += entry
        for i in range(2):  # the stretching mode slides the springs along a chord that moves
            band[first + i, 3 - i] -= factors[i] * forces[1] / length
            band[first + 3, 1 + i] += factors[i] * forces[1] / length


@subroutine
def _shaped(values: Array, row: int, mode: float, times: int) -> tuple[float, float, float]:
    """The sums over a row of springs of `values` by each shape, and by shape `times` unless -1."""
    start = middle = end = 0.0
    for point in range(SOIL_POINTS):
        place = _PLACES[point] + _SLIDES[point] * mode
        shape = (1 - place, _SLIDES[point], place)
        value = values[np.uint64(SOIL_POINTS * row + point)] * (shape[times] if times >= 0 else 1.0)
        start += value * shape[0]
        middle += value * shape[1]
        end += value * shape[2]
    return start, middle, end


@kernel
def constrain(residual: Array, end_forces: Array, band: Array, held: Mask) -> None:
    """Sum the end forces into `residual`, and cut the `held` rows out of it and of `band`."""
    for e in range(len(end_forces)):
        for i in range(DOFS):
            residual[STRIDE * e + i] += end_forces[e, i]
    for row in range(len(held)):
        if held[row]:
            for offset in range(DOFS):
                band[row, offset] = 0.0
                if offset <= row:
                    band[row - offset, offset] = 0.0
            residual[row], band[row, 0] = 0.0, 1.0


@kernel
def section_work(chords: Array, strains: Array, resultants: Array) -> float:
    """The integral of force times strain, and of moment times curvature, along the chain."""
    work = 0.0
    for point in range(len(strains)):
        for mode in range(2):
            work += abs(resultants[point, mode] * strains[point, mode]) * chords[point // 2, 2] / 2
    return work
