"""How finely a buried pipe is solved."""

from typing import NamedTuple


class Resolution(NamedTuple):
    """How many times the elements are halved, and how many times the load steps and the fibres."""

    mesh: int
    detail: int = 0

    @property
    def split(self) -> int:
        """Into how many each of a model's load steps is divided."""
        return 1 << self.detail

    @property
    def fibres(self) -> int:
        """Across the pipe. With 96, a hinge's strain scatters by 0.05 %, and with 24 by 0.5 %."""
        return 96 << self.detail
