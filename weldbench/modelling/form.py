"""A formula's functional form, whose coefficients a study can refit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weldbench.core.arrays import Array, Mask, Values
from weldbench.modelling.inputs import Inputs


@dataclass(frozen=True)
class Form:
    """An equation with named coefficients, for a case whose varied inputs are arrays."""

    name: str
    source: str
    evaluate: Callable[..., Values]
    """From the case, and each coefficient by name, to the quantity."""
    quantities: tuple[str, ...]
    equation: tuple[str, ...] = ()
    """Lines of text, with each coefficient's name in braces. With none, `evaluate` is traced."""
    coefficients: Mapping[str, float | str] = field(default_factory=dict)
    """The published value of each, or the input that holds it. Of two that trade off, the later
    keeps its value."""
    unpublished: tuple[str, ...] = ()
    """Coefficients whose value is only a first guess."""
    spans: tuple[str, ...] = ()
    """A study that varies no other inputs takes this form, even where no formula applies."""
    preferred_where: tuple[str, str] | None = None
    """An input and a word, for which such a study takes it though another formula applies."""
    expression: str = ""
    """For a form that is one expression: its text, with each coefficient's name in braces."""
    applies: Callable[[Any], bool | Mask] = lambda case: True
    """Whether a case is of the kind that it is for. Words, too, may be arrays."""

    def published(self, case: Any) -> dict[str, Any]:
        """The coefficients for `case`."""
        return {
            name: getattr(case, value) if isinstance(value, str) else value
            for name, value in self.coefficients.items()
        }


def evaluated(form: Form, case: Inputs, coefficients: dict[str, Any] | None = None) -> Array:
    """The form's values for a case of arrays, by default with its published coefficients."""
    with np.errstate(all="ignore"):
        values = np.asarray(form.evaluate(case, **coefficients or form.published(case)), float)
    return np.where(np.isfinite(values), values, np.nan)
