"""The cases of a study: what is fixed, and how a point of its ranges becomes inputs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from weldbench.benchmarks.runner import Row, complete
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, unknown_name
from weldbench.modelling.form import Form
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.surrogates.box import Axis, Box


@dataclass(frozen=True)
class Space:
    """An axis is an input, or a ratio of inputs such as "width/thickness"."""

    model: Model[Any]
    fixed: dict[str, Any]
    box: Box
    unmodelled: tuple[str, ...] = ()
    """Inputs that differ between a table's rows but are no axis. `fixed` has the first row's."""

    @cached_property
    def varied(self) -> dict[str, Axis]:
        """Each input that varies, with the axis that sets it. A ratio sets its one unknown."""
        setting = {axis.name: axis for axis in self.box if "/" not in axis.name}
        for axis in (axis for axis in self.box if "/" in axis.name):
            unknown = [name for name in axis.name.split("/") if name not in self.fixed | setting]
            if len(unknown) != 1:
                raise InputError(
                    f"all but one of the inputs in {axis.name} must be in [fixed], or varied "
                    "above it"
                )
            if self.model.inputs.specs()[unknown[0]].is_discrete:
                raise InputError(
                    f"{axis.name} would set {unknown[0]}, which cannot take every value; "
                    "vary that itself"
                )
            setting[unknown[0]] = axis
        return setting

    def columns(self, points: Array) -> dict[str, Any]:
        """The varied inputs at `points`, as arrays of numbers, whole numbers or words."""
        known, specs = dict(self.fixed), self.model.inputs.specs()
        for name, axis in self.varied.items():
            top, *below = axis.name.split("/")
            value = points[:, self.box.index(axis)]
            others = _product([known[other] for other in below if other != name])
            known[name] = value * others if name == top else known[top] / (value * others)
            if axis.choices:
                known[name] = np.take(axis.choices, value.astype(int))
            elif specs[name].is_whole:
                known[name] = value.round().astype(int)
        return {name: known[name] for name in self.varied}

    def points(self, columns: Mapping[str, Any]) -> Array:
        """The points at which the varied inputs have the values in `columns`."""
        known = self.fixed | dict(columns)
        for axis in (axis for axis in self.box if axis.choices):
            known[axis.name] = self._places(axis, known[axis.name])
        ratios = (axis.name.split("/") for axis in self.box)
        return np.column_stack(
            [known[top] / _product([known[name] for name in below]) for top, *below in ratios]
        )

    def _places(self, axis: Axis, words: Any) -> Array:
        """The place of each word among the choices of `axis`, or an InputError."""
        distinct, inverse = np.unique(np.asarray(words, str), return_inverse=True)
        return np.array([self._place(axis, word) for word in distinct.tolist()], float)[inverse]

    def _place(self, axis: Axis, text: object) -> int:
        word = self.model.inputs.specs()[axis.name].choice_named(axis.name, text)
        if word not in axis.choices:
            raise InputError(
                f"{axis.name} {word} was not in the study; choose {axis.in_words('')}, or "
                "calibrate again"
            )
        return axis.choices.index(word)

    def require_choices(self, case: Mapping[str, Any]) -> None:
        """Refuse a choice that the study did not have."""
        for axis in self.box:
            if axis.choices:
                self._place(axis, case[axis.name])

    def points_of(self, cases: Sequence[Mapping[str, Any]]) -> Array:
        """The point of each case."""
        return self.points({name: np.array([case[name] for case in cases]) for name in self.varied})

    def cases(self, points: Array, figures: int = 17) -> list[dict[str, Any]]:
        """The inputs at each point, with the varied ones rounded."""
        columns = self.columns(points)
        rounded = [
            name for name, axis in self.varied.items() if not axis.levels or "/" in axis.name
        ]
        return [
            self.case(
                {
                    name: float(f"{x:.{figures}g}") if name in rounded else x
                    for name, x in zip(columns, row, strict=True)
                }
            )
            for row in zip(*(x.tolist() for x in columns.values()), strict=True)
        ]

    def case(self, varied: dict[str, Any]) -> dict[str, Any]:
        """With the inputs that do not vary."""
        return self.fixed | varied

    def completed(self, case: dict[str, Any]) -> Inputs:
        """`case` with its defaults and its derived inputs, or an InputError."""
        return complete(self.model, Row("", case))[0]

    def admits(self, case: dict[str, Any]) -> bool:
        """Whether the model takes `case` as valid."""
        try:
            self.completed(case)
        except (InputError, ArithmeticError):
            return False
        return True

    def unit(self, axis: Axis) -> str:
        """The unit of an axis."""
        return axis_unit(self.model, axis.name)


def axis_unit(model: Model[Any], name: str) -> str:
    """The unit of an input, or of a ratio of inputs."""
    top, *below = (model.inputs.specs()[part].unit or "" for part in name.split("/"))
    if top in below:
        below.remove(top)
        top = ""
    return "/".join([top or "1", *filter(None, below)]) if any(below) else top


def named_form(model: Model[Any], name: str, target: str) -> Form:
    """The model's form of that name for `target`, or an InputError."""
    forms = {form.name: form for form in model.forms if target in form.quantities}
    if name not in forms:
        raise InputError(unknown_name("form", name, forms, "" if forms else f"{target} has none"))
    return forms[name]


def _product(factors: list[Any]) -> Any:
    return math.prod(factors, start=1.0)
