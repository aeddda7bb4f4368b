"""A stack: many cases as one, whose numbers are arrays. See `per_case` for how code runs on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Generic, TypeAlias, TypeVar, cast

import numpy as np
from pydantic import Field, WrapValidator, create_model
from pydantic.fields import FieldInfo

from weldbench.core.arrays import Array, Indices, Values
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.per_case import branches, part, per_case

_MOST_COMPUTED = 2000  # cases at a time, so that a formula's arrays stay in the processor's cache

Case = TypeVar("Case", bound=Inputs)
Numbers: TypeAlias = Sequence[float]


@dataclass(frozen=True)
class Stackable(Generic[Case]):
    """A formula's `evaluate` in two steps, which declares that its model can run on a stack."""

    compute: Callable[[Case], Sequence[Values]]
    """The arithmetic. Each input that is a float may be an array, with one entry for each case."""
    describe: Callable[[Case, Numbers], Outcome]
    """The quantities and warnings, from the numbers that `compute` gave."""
    fewest: int = 12
    """Fewer cases than this are faster one by one. An iteration is worth sharing between two."""

    def __call__(self, case: Case) -> Outcome:
        """Both steps, for one case."""
        return self.describe(case, [float(x) for x in self.compute(case)])

    def compute_stack(self, stack: Case, count: int) -> tuple[Indices, tuple[Any, ...]]:
        """The rising places of the cases that the formula answers, and each of its numbers."""
        places: list[Indices] = []
        numbers: list[Array] = []
        for batch in np.array_split(np.arange(count), count // _MOST_COMPUTED + 1):
            arguments = part(stack, batch), batch
            for answered, found in branches(self._on_arrays, arguments, len(batch)):
                places.append(batch[answered])
                numbers.append(found)
        if not places:
            return np.arange(0), ()
        order = np.argsort(unsorted := np.concatenate(places))
        return unsorted[order], tuple(map(per_case, np.hstack(numbers)[:, order]))

    def _on_arrays(self, stack: Case, places: Indices) -> Array:
        """Every float is made an array, since `compute` may add an axis to any one of them."""
        arrays = {
            name: np.full(len(places), value)
            for name in stack.specs()
            if isinstance(value := getattr(stack, name), float | np.ndarray)
        }
        numbers = self.compute(stack.model_copy(update=arrays))
        rows = np.array([np.broadcast_to(x, len(places)) for x in numbers], float)
        return rows.reshape(len(numbers), len(places))


@cache
def stack_class(kind: type[Case]) -> type[Case]:
    """A subclass of `kind` with the same checks and defaults, whose numbers may be `PerCase`."""
    fields: dict[str, Any] = {
        name: _taking_arrays(kind.model_fields[name])
        for name, spec in kind.specs().items()
        if spec.is_one_number and not spec.is_discrete
    }
    return cast(type[Case], create_model(kind.__name__, __base__=(_WithArrays, kind), **fields))


class _WithArrays(Inputs):
    def model_dump(self, **_: Any) -> dict[str, Any]:
        """Arrays stay as they are, where pydantic would refuse them."""
        return {name: x for name in self.specs() if (x := getattr(self, name)) is not None}


def _taking_arrays(field: FieldInfo) -> tuple[Any, Any]:
    kind = Annotated[field.annotation, *field.metadata, WrapValidator(_checked_at_ends)]  # type: ignore[name-defined]
    if field.default_factory:
        return kind, Field(default_factory=field.default_factory, validate_default=True)
    return kind, field.default


def _checked_at_ends(value: Any, check: Callable[[Any], Any]) -> Any:
    """If the least and the largest number are within an input's bounds, all of them are."""
    if not isinstance(value, np.ndarray):
        return check(value)
    for end in (np.min, np.max):
        check(float(end(np.asarray(value))))
    return per_case(value)
