"""The [section] of a model file: a drawn section whose numbers are expressions of the inputs."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.core.wording import explain
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.model import Drawings, FiniteElements, Model
from weldbench.modelling.quantity import Quantity
from weldbench.own_models import units
from weldbench.own_models.bundles import Bundle
from weldbench.own_models.formulas import require_no_coefficient
from weldbench.own_models.inputs import left_out
from weldbench.sections.fe_side import ASSUMPTIONS, METHOD
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parametric import Parametric, SectionSolver, filled, leaves
from weldbench.sections.parts import PLACE
from weldbench.sections.reading.drawings import (
    DRAWING_KEYS,
    FILE_KEYS,
    NAME_KEYS,
    listed_names,
    with_drawing,
)
from weldbench.sections.reading.points import read_nested
from weldbench.sections.results import Result, as_limit_load, named
from weldbench.tables.columns import to_input
from weldbench.tables.units import converts, to_number

_ANY_CASE = ("missing", "extra_forbidden", "too_short", "too_long", "tuple_type", "list_type")
_UNITS = {name: spec.unit for name, spec in DrawnSection.specs().items()}


def with_section(
    model: Model[Any],
    table: Mapping[str, Any],
    scope: Scope,
    outputs: Mapping[str, Expression],
    bundle: Bundle,
) -> Model[Any]:
    """`model` with that FE side. `outputs` has the `fe` of each."""
    section = _read_section(table, scope, bundle.folder)
    bundle.note("section", section.digest)
    solved = {
        name: _in_its_unit(name, expression, model.quantity(name).unit or "", section, scope)
        for name, expression in outputs.items()
    }
    require(
        any(set(x.names) - scope.inputs.keys() for x in solved.values()),
        'section: no output uses a result of it; give one, as in fe = "toe.stress" or "tip1.k1"',
    )
    fields = model.inputs.model_fields
    has_defaults = not any(fields[name].is_required() for name in section.inputs)
    usual = {name: fields[name].default for name in section.inputs} if has_defaults else None
    solver = SectionSolver(section, solved, usual)
    taken = {*section.inputs, *(name for x in solved.values() for name in x.names)}
    fe = FiniteElements(solver, METHOD, SPLITS_2D, assumptions=ASSUMPTIONS, **solver.hooks)
    return replace(
        model,
        quantities=tuple(_converging(x, _results(model, solver, x.name)) for x in model.quantities),
        fe=fe,
        drawings=Drawings(analysis=solver.analysis, sketch=solver.sketch),
        unused=left_out("FE", scope, taken, "the section does not use it"),
    )


def is_strength(model: Model[Any], output: str) -> bool:
    """Whether an output is just one of a section's fatigue strengths."""
    solver = model.fe and model.fe.solve
    if not isinstance(solver, SectionSolver) or output not in solver.outputs:
        return False
    whole = _results(model, solver, output).get(solver.outputs[output].text())
    return whole is not None and whole.fatigue == "strength"


def _results(model: Model[Any], solver: SectionSolver, output: str) -> dict[str, Result]:
    """Those of the section that an output uses."""
    names = solver.outputs[output].names if output in solver.outputs else []
    return {
        x: named(solver.section.values, x).result for x in names if x not in model.inputs.specs()
    }


def _converging(quantity: Quantity, results: dict[str, Result]) -> Quantity:
    """A section's coarsest mesh is good to about 2 %, unless the output rests on a limit load."""
    if any(x.solve == "collapse" for x in results.values()):
        return as_limit_load(quantity)
    return quantity.converging(quick_tolerance=0.02)


def _in_its_unit(
    output: str, expression: Expression, unit: str, section: Parametric, scope: Scope
) -> Expression:
    """The `fe` of an output, with the factors that give it in `unit`."""
    try:
        results = {x: section.unit_of(x) for x in expression.names if x not in scope.inputs}
    except InputError as error:
        is_default = expression.text() == output
        remedy = "; write fe = false if the output has no FE value" if is_default else ""
        raise InputError(f"outputs.{output}.fe: {error}{remedy}") from None
    is_plain = expression.keeps_unit and [*results] == expression.names
    with about(f"outputs.{output}.fe"):
        if unit and is_plain and len(set(results.values())) == 1:
            return units.of_results(expression, results, unit)
        return units.of_output(expression, scope, results, unit)


def _read_section(table: Mapping[str, Any], scope: Scope, folder: Path) -> Parametric:
    """Any geometry file is found in `folder`, and is read once and for all."""
    specs = DrawnSection.specs()
    values: dict[str, Any] = {}
    read = partial(_expression, scope)
    for key, value in table.items():
        if key not in (*specs, *FILE_KEYS):
            raise InputError(f"section: {unknown_name('key', key, [*specs, *FILE_KEYS])}")
        if key in NAME_KEYS:
            with about("section"):
                values[key] = listed_names(key, value)
        elif key in FILE_KEYS:
            require(isinstance(value, str), f"section.{key}: write it as text, in quotes")
            values[key] = str(folder / value) if key in DRAWING_KEYS else value
        elif specs[key].is_nested:
            with about("section"):
                found = read_nested(key, value, None, read)
            values[key] = found if isinstance(found, dict) else list(found)
        else:
            with about(f"section.{key}"):
                found = read(key, specs[key].unit, value) if isinstance(value, str) else None
                values[key] = to_input(key, value, specs[key]) if found is None else found
    with about("section"):
        values = with_drawing(values, needs_crack=False)
        _require_parts(values)
    return Parametric(values)


def _expression(scope: Scope, key: str, unit: str | None, text: str) -> Expression | None:
    """None for a plain word, or for a number with its unit."""
    if unit is None:
        is_choice = text in scope.inputs and scope.inputs[text].unit is None
        is_expression = key not in ("name", "group") and (is_choice or " if " in text)
        if not is_expression:
            return None
        return units.of_section(parse(text, scope, may_be_text=True), scope, None)
    own = replace(scope, inputs={**scope.inputs, **PLACE}) if key == "pressure" else scope
    try:
        expression = parse(text, own)
    except InputError as as_expression:
        try:
            to_number(key, text, unit)
        except InputError as as_number:
            is_measure = re.fullmatch(r"[\d.eE+-]+ +[^\s*/+-]\S*", text.strip())
            raise (as_number if is_measure else as_expression) from None
        return None
    require_no_coefficient(expression, scope)
    for name in expression.names:
        if expression.keeps_unit and name in scope.inputs:
            _require_same_kind(name, scope.inputs[name].unit, key, unit)
        require(
            key != "pressure" or name not in PLACE.keys() & scope.inputs.keys(),
            f"in a pressure, {name} is the place on the surface; rename the input {name}",
        )
    return units.of_section(expression, own, unit)


def _require_same_kind(name: str, given: str | None, key: str, unit: str) -> None:
    hint = (
        "; divide it by the thickness, or by the circumference" if key == "force" else "; check it"
    )
    require(
        not given or given == unit or converts(given, unit),
        f"{name} is in {given}, but this is in {unit or 'no unit'}{hint}",
    )


def _require_parts(values: dict[str, Any]) -> None:
    """Refuse what is wrong for any case. The numbers are judged when there is one."""
    require(bool(values.get("outline")), "it has no outline; give its corners, or a geometry file")
    require(bool(values.get("supports")), "it has no supports; add some, to hold it still")
    try:
        DrawnSection.model_validate(filled(values, lambda key, expression: 1.0))
    except ValidationError as error:
        lasting = [
            problem
            for problem in error.errors()
            if not any(leaves(_part_at(values, problem["loc"]))) or problem["type"] in _ANY_CASE
        ]
        if lasting:
            raise InputError(explain(lasting, "key", _UNITS, {})) from None


def _part_at(value: Any, place: tuple[int | str, ...]) -> Any:
    """The smallest part of `value` that holds the place of a fault."""
    for step in place:
        if (isinstance(value, dict) and step in value) or (
            isinstance(value, list) and isinstance(step, int) and step < len(value)
        ):
            value = value[step]  # type: ignore[index]
    return value
