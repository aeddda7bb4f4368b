"""What one evaluation of a formula, or one FE solve, hands back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from weldbench.fem.views import View

Value: TypeAlias = float | bool | str | list[Any] | dict[str, Any] | None


@dataclass(frozen=True)
class Outcome:
    """Quantities by name, and what the user should know before trusting them."""

    values: dict[str, Value]
    warnings: tuple[str, ...] = ()
    failure: str | None = None
    """How the structure gave way before the full load, so that its demands have no value."""
    alert: str | None = None
    """What the user must read before anything else."""
    is_costly: bool = False
    """Whether a finer solve would take minutes, so that none is added to those asked for."""
    scales: dict[str, float] = field(default_factory=dict)
    """For a value that may vanish, the size that says whether its error is large."""
    orders: dict[str, int] = field(default_factory=dict)
    """For a value whose levels raise the order of the cells and keep their size, that order."""
    views: Callable[[], Sequence[View]] | None = field(default=None, repr=False, compare=False)
    """What a report draws of this solve. It is called once at most, for the mesh of the result,
    and only if a store or a report wants it. It should read what is solved, and solve nothing."""
