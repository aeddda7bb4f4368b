"""What a model hands to a report or an export, beside its sketch and its solid analysis."""

from typing import NamedTuple, TypeAlias

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.views import Chart, DeformedBeam


class AlongPipe(NamedTuple):
    """Columns of values along a buried pipe. "Along" and "across" are of the pipe as laid."""

    position: Array
    ground_along: Array
    ground_across: Array
    pipe_along: Array
    pipe_across: Array
    axial_force: Array
    bending_moment: Array
    tensile_strain: Array
    compressive_strain: Array
    peak_tensile_strain: Array
    peak_compressive_strain: Array

    @property
    def units(self) -> tuple[str, ...]:
        """Of each column."""
        return "mm", "mm", "mm", "mm", "mm", "N", "N*mm", "", "", "", ""

    def with_mirror_image(self, middle: float) -> "AlongPipe":
        """The whole of a line that is symmetric about `middle`, from its first half."""
        image = self._replace(position=2 * middle - self.position, pipe_along=-self.pipe_along)
        return AlongPipe(*(np.concatenate([a, b[::-1]]) for a, b in zip(self, image, strict=True)))


LineView: TypeAlias = Chart | DeformedBeam
