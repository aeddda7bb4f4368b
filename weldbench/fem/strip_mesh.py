"""A structured mesh of a strip along y, made of four-sided blocks end to end."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from weldbench.core.analysis import Mesh
from weldbench.core.arrays import Array
from weldbench.fem.gmsh_session import gmsh_model, read_mesh


class Block(NamedTuple):
    """The part of the strip between two cuts across it."""

    zone: str
    elements: int
    """Along the strip, at level 0."""
    growth: float = 1.0
    """Length of each element over that of the one before it, at level 0."""

    def shares(self, split: float) -> Array:
        """From 0 to 1, the ends of elements that are `split` times shorter than at level 0."""
        count = round(self.elements * split)
        ends = np.cumsum(self.growth ** (np.arange(count) * self.elements / count))
        return np.concatenate([[0.0], ends / ends[-1]])


def strip_mesh(
    sides: tuple[float, float],
    cuts: Sequence[tuple[float, float]],
    blocks: Sequence[Block],
    across: int,
    level: int,
) -> Mesh:
    """Mesh between the two x of `sides`. Each cut gives its y on both, and each level halves cells.

    The boundaries are "inner" and "outer" along the sides, and "start" and "end" across them.
    """
    split = 2**level
    with gmsh_model() as model:
        geometry = model.geo
        ends = [
            [geometry.addPoint(x, y, 0) for x, y in zip(sides, cut, strict=True)] for cut in cuts
        ]
        rungs = [_line(geometry, pair, across * split) for pair in ends]
        zones: dict[str, list[int]] = {}
        boundaries = {"start": rungs[:1], "end": rungs[-1:], "inner": [], "outer": []}
        for block, (near, far), (first, last) in zip(
            blocks, pairwise(ends), pairwise(rungs), strict=True
        ):
            spacing = block.elements * split, block.growth ** (1 / split)
            inner, outer = (_line(geometry, pair, *spacing) for pair in zip(near, far, strict=True))
            surface = geometry.addPlaneSurface(
                [geometry.addCurveLoop([first, outer, -last, -inner])]
            )
            geometry.mesh.setTransfiniteSurface(surface)
            geometry.mesh.setRecombine(2, surface)
            zones.setdefault(block.zone, []).append(surface)
            boundaries["inner"].append(inner)
            boundaries["outer"].append(outer)
        geometry.synchronize()
        model.mesh.generate(2)
        return read_mesh(model, zones, boundaries)


def _line(geometry: Any, ends: Sequence[int], elements: int, growth: float = 1.0) -> int:
    line: int = geometry.addLine(*ends)
    geometry.mesh.setTransfiniteCurve(line, elements + 1, coef=growth)
    return line
