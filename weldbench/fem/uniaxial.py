"""Plasticity in one dimension: the fibres of a section, and springs.

A fibre follows its curve σ = F(ε) until its strain first reverses, and then Masing's rule: from a
reversal at (εr, σr) it follows σ = σr + 2 F((ε - εr)/2), until that loop closes and it is back on
the branch that it left. That is kinematic hardening with elastic unloading. A fibre remembers only
its open reversals, so a curve of many knees costs no more than one of few.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from weldbench.core import pipe_section
from weldbench.core.arrays import Array, Indices, Mask
from weldbench.core.curves import Polyline
from weldbench.fem.compiled import kernel

_NEVER = 1e12  # a strain at which to yield
_HINGE_YIELD = 1e-5  # radians
# Share of its stiffness that a level curve or a slipping spring keeps, in the tangent alone.
_RESIDUAL_STIFFNESS = 1e-9


class FibreSection(NamedTuple):
    """A symmetric cross-section, as fibres of one material."""

    height: Array
    """Of each fibre, from the centroid in the plane of bending, in mm."""
    area: Array
    curve: Polyline
    core: float = 0.0
    """An axial rigidity at the centroid that never yields, in N."""

    @classmethod
    def annulus(cls, diameter: float, thickness: float, curve: Polyline, fibres: int) -> Self:
        """Cut a pipe into strips across the plane of bending, with its exact area and stiffness."""
        edges = diameter / 2 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, fibres + 1))
        areas, moments = _strips(diameter / 2, edges) - _strips(diameter / 2 - thickness, edges)
        heights = moments / areas
        heights *= np.sqrt(pipe_section.second_moment(diameter, thickness) / (areas @ heights**2))
        return cls(heights, areas, curve)

    @classmethod
    def flanges(cls, moment: float, rigidity: float, axial_rigidity: float) -> Self:
        """A section that is elastic up to `moment` and then flat, whatever its axial force."""
        height = rigidity / moment  # so far out that the flanges yield at a strain of 1
        flange = rigidity / (2 * height**2)
        curve = Polyline(np.ones(1), np.array([flange]))
        return cls(np.array([-height, height]), np.ones(2), curve, axial_rigidity)

    @classmethod
    def hinge(cls, moment: float, length: float, axial_rigidity: float) -> Self:
        """The section of a short element that acts as a rigid-plastic hinge."""
        return cls.flanges(moment, moment * length / _HINGE_YIELD, axial_rigidity)

    def elastic(self) -> Self:
        """The same section, but never yielding."""
        far = _NEVER / self.curve.strain[0]
        return self._replace(
            curve=Polyline(self.curve.strain[:1] * far, self.curve.stress[:1] * far)
        )


class Sections(NamedTuple):
    """Several sections as the kernel takes them: one row each, padded to one size."""

    height: Array
    area: Array
    lines: Array
    """The strain, stress and slope at the start of each straight line of the curve."""
    rigidity: Array
    """The elastic axial and bending rigidity of the fibres, and the axial rigidity of the core."""

    @classmethod
    def of(cls, sections: Sequence[FibreSection]) -> Self:
        """Stack `sections`."""
        height, area = np.zeros((2, len(sections), max(len(x.height) for x in sections)))
        lines = np.full((len(sections), max(len(x.curve.strain) for x in sections) + 2, 3), np.inf)
        rigidity = np.empty((len(sections), 3))
        for i, x in enumerate(sections):
            height[i, : len(x.height)], area[i, : len(x.area)] = x.height, x.area
            strain, stress = np.append(0.0, x.curve.strain), np.append(0.0, x.curve.stress)
            slope = np.append(np.diff(stress) / np.diff(strain), 0.0)
            lines[i, : len(strain)] = np.column_stack([strain, stress, slope])
            rigidity[i] = slope[0] * x.area.sum(), slope[0] * x.area @ x.height**2, x.core
        return cls(height, area, lines, rigidity)


class Yielding(NamedTuple):
    """What the sections along a beam remember."""

    strains: Array
    """The (axial strain, curvature) of each."""
    has_yielded: Mask
    stress: Array
    """Of each fibre, with one row for each section that has yielded."""
    counts: Indices
    """How many open reversals each of those fibres has."""
    reversals: Array
    """The (strain, stress) of all those reversals in turn, with each fibre's oldest first."""

    @classmethod
    def none(cls, points: int) -> Self:
        """For `points` sections that are unstrained."""
        unstrained, nothing = np.zeros((points, 2)), np.zeros((0, 2))
        return cls(unstrained, np.zeros(points, bool), nothing, nothing.astype(np.int64), nothing)


def _strips(radius: float, edges: Array) -> Array:
    """Area and first moment of a disc between each pair of `edges`."""
    height = np.clip(edges, -radius, radius)
    half_chord = np.sqrt((radius - height) * (radius + height))
    area = height * half_chord + radius**2 * np.arctan2(height, half_chord)
    return np.diff([area, -2 / 3 * half_chord**3])


def section_response(
    strains: Array, before: Yielding, sections: Sections, kinds: Indices
) -> tuple[Array, Array, Yielding]:
    """Map each point's (axial strain, curvature) and its history to its response.

    `kinds` says which of `sections` each point has. Returns (force, moment), the tangent as
    (axial, coupling, bending), and the new history.
    """
    height, _, lines, _ = sections
    yielded = before.has_yielded.copy()
    fibres = _mark_yielded(yielded, strains, kinds, height, lines), height.shape[1]
    counts, stress = np.empty(fibres, dtype=np.int64), np.empty(fibres)
    reversals = np.empty((len(before.reversals) + counts.size, 2))
    forces, tangents = np.empty((len(strains), 2)), np.empty((len(strains), 3))
    still_open = _reverse(counts, reversals, strains, yielded, kinds, height, lines, *before)
    _integrate(forces, tangents, stress, strains, yielded, kinds, counts, reversals, *sections)
    return forces, tangents, Yielding(strains, yielded, stress, counts, reversals[:still_open])


@kernel
def _mark_yielded(
    yielded: Mask, strains: Array, kinds: Indices, height: Array, lines: Array
) -> int:
    """Add the sections that yield at `strains`, and count all that have."""
    count = 0
    for point in range(len(kinds)):
        outermost = abs(strains[point, 0]) + abs(strains[point, 1] * height[kinds[point], 0])
        yielded[point] |= outermost > lines[kinds[point], 1, 0]
        count += yielded[point]
    return count


@kernel
def _reverse(
    counts: Indices,
    reversals: Array,
    strains: Array,
    yielded: Mask,
    kinds: Indices,
    height: Array,
    lines: Array,
    old_strains: Array,
    old_yielded: Mask,
    old_stress: Array,
    old_counts: Indices,
    old_reversals: Array,
) -> int:
    """Open a reversal in each fibre that turns back, and drop those whose loops close.

    A branch closes at the reversal before its own, and the first at its own mirror image.
    Fills `counts` and `reversals`, and returns how many are open.
    """
    row = old_row = old_first = first = 0
    for point in range(len(yielded)):
        if not yielded[point]:
            continue
        kind, is_old = kinds[point], old_yielded[point]
        old_axial, old_curvature = old_strains[point, 0], old_strains[point, 1]
        axial, curvature = strains[point, 0], strains[point, 1]
        for i in range(np.uint64(height.shape[1])):
            count, y = old_counts[old_row, i] if is_old else 0, height[kind, i]
            was, now, last = old_axial + old_curvature * y, axial + curvature * y, 0.0
            for _ in range(count):
                source, target = np.uint64(old_first), np.uint64(first)
                reversals[target, 0] = last = old_reversals[source, 0]
                reversals[target, 1] = old_reversals[source, 1]
                old_first, first = old_first + 1, first + 1
            if (now - was) * (was - last) < 0:
                stress = old_stress[old_row, i] if is_old else lines[kind, 0, 2] * was
                reversals[first, 0], reversals[first, 1] = was, stress
                count, first, last = count + 1, first + 1, was
            while count:
                closing = reversals[np.uint64(first - 2), 0] if count > 1 else -last
                if abs(now - last) <= abs(closing - last):
                    break
                closed = min(count, 2)
                count, first = count - closed, first - closed
                last = reversals[first - 1, 0] if count else 0.0
            counts[row, i] = count
        row, old_row = row + 1, old_row + is_old
    return first


@kernel
def _integrate(
    forces: Array,
    tangents: Array,
    stresses: Array,
    strains: Array,
    yielded: Mask,
    kinds: Indices,
    counts: Indices,
    reversals: Array,
    height: Array,
    area: Array,
    lines: Array,
    rigidity: Array,
) -> None:
    """Fill the first three from the fibres, each on the branch from its last reversal."""
    row = end = 0
    for point in range(len(kinds)):
        kind = kinds[point]
        axial, coupling, bending = rigidity[kind, 2], 0.0, 0.0
        if not yielded[point]:
            axial, bending = axial + rigidity[kind, 0], rigidity[kind, 1]
        stretch, curvature = strains[point, 0], strains[point, 1]
        force, moment = axial * stretch, bending * curvature
        least_slope = _RESIDUAL_STIFFNESS * lines[kind, 0, 2]
        # The line of the fibre before, which most fibres are on too.
        line, low, high, base, slope = 0, 0.0, lines[kind, 1, 0], 0.0, lines[kind, 0, 2]
        for i in range(np.uint64(height.shape[1] if yielded[point] else 0)):
            y, start, scale = height[kind, i], 0.0, 1.0
            strain = stretch + curvature * y
            if counts[row, i]:
                end += counts[row, i]
                last = np.uint64(end - 1)
                strain, start, scale = (strain - reversals[last, 0]) / 2, reversals[last, 1], 2.0
            size = abs(strain)
            if not low < size <= high:
                while size > lines[kind, line + 1, 0]:
                    line += 1
                while line and size <= lines[kind, line, 0]:
                    line -= 1
                low, high = lines[kind, line, 0], lines[kind, line + 1, 0]
                base, slope = lines[kind, line, 1], lines[kind, line, 2]
            stress = start + scale * math.copysign(base + slope * (size - low), strain)
            pull, stiffness = area[kind, i] * stress, area[kind, i] * max(slope, least_slope)
            stresses[row, i] = stress
            force, moment = force + pull, moment + pull * y
            axial, coupling = axial + stiffness, coupling + stiffness * y
            bending += stiffness * y * y
        row += yielded[point]
        forces[point, 0], forces[point, 1] = force, moment
        tangents[point, 0], tangents[point, 1], tangents[point, 2] = axial, coupling, bending


def spring_response(
    stretch: Array, slip: Array, stiffness: Array, yield_stretch: Array
) -> tuple[Array, Array, Array]:
    """Map each spring's stretch and old slip to its force, tangent and new slip.

    `stiffness` and `yield_stretch` have two columns: for a pull, and for a push. One slip serves
    both, so a spring that is unloaded bears the other way at once, with no gap.
    """
    force, tangent, updated = np.empty(len(slip)), np.empty(len(slip)), np.empty(len(slip))
    _slide(force, tangent, updated, stretch, slip, stiffness, yield_stretch)
    return force, tangent, updated


@kernel
def _slide(
    force: Array,
    tangent: Array,
    updated: Array,
    stretch: Array,
    slip: Array,
    stiffness: Array,
    yield_stretch: Array,
) -> None:
    for i in range(len(slip)):
        way = 0 if stretch[i] >= slip[i] else 1
        trial, limit = stretch[i] - slip[i], yield_stretch[i, way]
        elastic = min(max(trial, -limit), limit)
        share = 1.0 if abs(trial) <= limit else _RESIDUAL_STIFFNESS
        updated[i] = slip[i] + (trial - elastic)
        force[i], tangent[i] = stiffness[i, way] * elastic, stiffness[i, way] * share
