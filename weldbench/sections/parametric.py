"""A drawn section whose numbers depend on a model's inputs, as that model's FE side."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, cast

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, about, require
from weldbench.fem.analysis import Analysis
from weldbench.fem.meshing.places import spell
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Method, Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.sketch import Sketch
from weldbench.sections.fe_side import details, require_level, sketch_of, solution_of
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import PLACE, WORDS
from weldbench.sections.results import Named, named

_WORDS = ("idealisation", "kinematics", "crack_faces", *WORDS)


def filled(value: Any, fill: Callable[[str, Expression], Any], key: str = "") -> Any:
    """Lists and tables, with `fill` of the key and the expression in place of each expression."""
    if isinstance(value, dict):
        return {name: filled(part, fill, name) for name, part in value.items()}
    if isinstance(value, list):
        return [filled(part, fill, key) for part in value]
    return fill(key, value) if isinstance(value, Expression) else value


def leaves(value: Any) -> list[tuple[str, Expression]]:
    """The expressions in lists and tables, with their keys."""
    found: list[tuple[str, Expression]] = []
    filled(value, lambda *leaf: found.append(leaf))
    return found


@dataclass(frozen=True)
class Parametric:
    """The keys of a `DrawnSection`, with expressions among their values."""

    values: dict[str, Any]

    @property
    def inputs(self) -> list[str]:
        """Those that it depends on."""
        names = (
            name
            for key, expression in leaves(self.values)
            for name in expression.names
            if key != "pressure" or name not in PLACE
        )
        return list(dict.fromkeys(names))

    @property
    def digest(self) -> str:
        """All of it as text, with what its geometry file gave."""
        return repr(filled(self.values, lambda key, expression: expression.text()))

    def for_case(self, case: Mapping[str, Any], grows: bool = True) -> DrawnSection:
        """With the inputs of one case."""
        values = {key: x for key, x in self.values.items() if grows or key != "growth"}
        with about("section"):
            return DrawnSection.parse(filled(values, partial(_value, case)))

    def unit_of(self, name: str) -> str:
        """That of the result `name`, or an InputError if the section has no such result."""
        result = named(self.values, name).result
        is_round = self.values.get("idealisation") == "axisymmetric"
        return (is_round and result.unit_about_axis) or result.unit


def _value(case: Mapping[str, Any], key: str, expression: Expression) -> Any:
    if key in _WORDS:
        return expression.written(case)
    if key == "pressure" and not PLACE.keys().isdisjoint(expression.names):
        return partial(_pressure, expression, case)
    value = float(expression.evaluate(case))
    if not math.isfinite(value):
        raise InputError(f"{expression.text()} has no finite value for this case")
    return value


def _pressure(expression: Expression, case: Mapping[str, Any], x: Array, y: Array) -> Array:
    return expression.evaluate({**case, "x": x, "y": y})


@dataclass(frozen=True)
class SectionSolver:
    """From a case of the model to its outputs."""

    section: Parametric
    outputs: Mapping[str, Expression]
    """Each in its own unit, from the inputs and the section's results."""
    usual: Mapping[str, Any] | None
    """The case of the defaults, if every input has one."""

    def __call__(self, case: Inputs, level: int) -> Outcome:
        """Solve at a level of refinement."""
        known, section = dict(case), self._for_case(case)
        self._require_same_tips(section, case)
        self._require_known_unit(section, case)
        results, values, scales, orders = solution_of(section, level), {}, {}, {}
        for name, expression in self.outputs.items():
            used = {x: known[x] if x in known else results.find(x) for x in expression.names}
            if any(x is None for x in used.values()):
                continue
            values[name] = float(expression.evaluate(used))
            if not math.isfinite(values[name]):
                where = ", ".join(f"{x} is {y:.4g}" for x, y in used.items() if x not in known)
                raise InputError(f"{name}: {expression.text()} has no finite value, where {where}")
            if order := results.order_of(used.keys() - known.keys()):
                orders[name] = order
            # If each result had the size that its error is judged against.
            sized = float(expression.evaluate(used | results.scales))
            is_alone = len(used.keys() - known.keys()) == 1
            if is_alone and used.keys() & results.scales.keys() and math.isfinite(sized):
                scales[name] = abs(sized)
        warnings = dict.fromkeys([*section.warnings(), *results.warnings])
        return Outcome(
            cast(dict[str, Value], values),
            tuple(warnings),
            results.failure,
            is_costly=results.is_costly,
            scales=scales,
            orders=orders,
            views=lambda: results.views(self._wanted(case)),
        )

    @property
    def hooks(self) -> dict[str, Any]:
        """The other fields of `FiniteElements` that depend on which outputs it has."""
        return {x.__name__: x for x in (self.quick_meshes, self.require_level, self.details)}

    def _require_known_unit(self, section: DrawnSection, case: Inputs) -> None:
        """An output's unit is declared before any case is known, as that of a plane section."""
        if section.is_axisymmetric and isinstance(self.section.values["idealisation"], Expression):
            for name, (result, _) in self._wanted(case).items():
                require(
                    result.unit_about_axis is None,
                    f"{name} is in {result.unit_about_axis} about an axis, and in {result.unit} in "
                    "a plane, so idealisation cannot depend on an input; write idealisation = "
                    '"axisymmetric"',
                )

    def require_level(self, case: Inputs, level: int) -> None:
        """Refuse one whose mesh would be too large."""
        section = self._for_case(case)
        self._require_same_tips(section, case)
        require_level(section, level, self._wanted(case))

    def quick_meshes(self, case: Inputs) -> int:
        """Without a crack, level 0 is of the second order, which is too stiff to stand alone."""
        section = self.section_for(case)
        solves = {x.result.solve_in(section) for x in self._wanted(case).values()}
        return 1 if section.cracks or solves != {"elastic"} else 2

    def analysis(self, case: Inputs, level: int) -> Analysis:
        """The solve, for an export."""
        results = solution_of(self._for_case(case), level)
        return results.exported(self._wanted(case))

    def details(self, case: Inputs) -> Method:
        """It describes only the solves that the outputs need."""
        method = details(self.section_for(case), self._wanted(case))
        texts = {name: x.text() for name, x in self.outputs.items()}
        read = [f"The FE's {name} is {_short(x)}." for name, x in texts.items() if x != name]
        return method | {"Result": " ".join([*read, method["Result"]])}

    def sketch(self, case: Inputs) -> Sketch:
        """The drawing of a case."""
        try:
            return sketch_of(self.section.for_case(dict(case)))
        except InputError as error:
            drawn = sketch_of(self.section.for_case(dict(case), grows=False))
            return drawn._replace(fault=drawn.fault or str(error))

    def section_for(self, case: Inputs) -> DrawnSection:
        """Without its growth, unless an output needs that."""
        return self.section.for_case(dict(case), self._grows(case))

    def _for_case(self, case: Inputs) -> DrawnSection:
        """A fault of the geometry is named before one of the growth that follows from it."""
        if self._grows(case):
            _ends(self.section.for_case(dict(case), grows=False))
        return self.section_for(case)

    def _wanted(self, case: Inputs) -> dict[str, Named]:
        """The results that the outputs use."""
        names = (x for expression in self.outputs.values() for x in expression.names)
        return {x: named(self.section.values, x) for x in names if x not in type(case).model_fields}

    def _grows(self, case: Inputs) -> bool:
        return "growth" in self.section.values and any(
            x.result.needs == "growth" for x in self._wanted(case).values()
        )

    @cached_property
    def _usual_ends(self) -> list[tuple[int, int]]:
        """None of them if the defaults make no valid section."""
        with suppress(InputError):
            return _ends(self.section.for_case(self.usual, grows=False)) if self.usual else []
        return []

    def _require_same_tips(self, section: DrawnSection, case: Inputs) -> None:
        """A crack's end that leaves the body, or enters it, would give its number to another."""
        wanted = self._wanted(case).values()
        numbers = {x.number for x in wanted if x.number and x.result.needs == "cracks"}
        numbers |= {int(x) for x in (section.tip, section.growth and section.growth.tip) if x}
        if not (numbers and self._usual_ends):
            return
        ends = _ends(section)
        for number in sorted(x for x in numbers if x <= len(self._usual_ends)):
            crack, end = usual = self._usual_ends[number - 1]
            place = spell((section.cracks or [])[crack][end])
            fault = "is numbered otherwise" if usual in ends else "has left the body"
            require(
                usual in ends[number - 1 : number],
                f"tip {number} of the default case is the end of crack {crack + 1}, which here "
                f"is at {place} and {fault}; keep each end inside the material or outside it",
            )


def is_drawn_section(model: Model[Any]) -> bool:
    """Whether its user draws what it solves, in a model file's [section] or in its inputs."""
    is_in_file = model.fe is not None and isinstance(model.fe.solve, SectionSolver)
    return is_in_file or issubclass(model.inputs, DrawnSection)


def section_of(model: Model[Any], case: Inputs) -> DrawnSection | None:
    """The section of a model file, with its expressions worked out for `case`."""
    solver = model.fe.solve if model.fe else None
    return solver.section_for(case) if isinstance(solver, SectionSolver) else None


def _short(expression: str) -> str:
    """With the factors that convert its units to six figures."""
    return re.sub(r"\d*\.\d{10,}", lambda number: f"{float(number[0]):.6g}", expression)


def _ends(section: DrawnSection) -> list[tuple[int, int]]:
    from weldbench.sections.fe.geometry import end_of, shape_of  # slow to import

    return [end_of(section, tip) for tip in shape_of(section).tips]
