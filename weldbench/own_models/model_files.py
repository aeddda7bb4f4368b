"""From the contents of a model file to the model: its outputs, their formulas and their classes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from weldbench.core.errors import about, require
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.form import Form, evaluated
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import (
    ROUND_OFF,
    Drawings,
    FiniteElements,
    Formula,
    Model,
    Range,
    Sides,
)
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Convergence, Quantity
from weldbench.own_models import keys
from weldbench.own_models.bundles import Bundle
from weldbench.own_models.formulas import (
    answer_by_forms,
    as_form,
    is_python,
    parameters_of,
    python_form,
    require_no_coefficient,
    scope_of,
)
from weldbench.own_models.inputs import left_out, read_inputs
from weldbench.own_models.keys import declared_unit, require_free
from weldbench.own_models.sections import is_strength, with_section
from weldbench.own_models.solvers import with_solver
from weldbench.own_models.user_code import split_reference
from weldbench.own_models.working import working
from weldbench.sections import rating
from weldbench.sections.parametric import SectionSolver
from weldbench.tables.units import is_same_unit

_FE_SIDES = {"solver", "section"}


@dataclass(frozen=True)
class Document:
    """The origin of a model that was read from a file or a dict."""

    reference: str
    digest: str
    contents: dict[str, Any]
    folder: Path
    fe: FiniteElements[Any] | None
    drawings: Drawings[Any]
    quantities: tuple[Quantity, ...]
    """A section says how they converge."""
    needs_worker = False  # its solver is ours, or a process of its own

    def load(self) -> Model[Any]:
        """On a worker, which solves and may not see the files of any Python formula."""
        contents = without_solver(self.contents)
        for entry in contents["outputs"].values():
            if is_python(entry.get("formula", "")):
                del entry["formula"]
        model = _declared(contents, self.reference, Bundle(self.folder))
        return replace(
            model, fe=self.fe, drawings=self.drawings, quantities=self.quantities
        ).read_from(self)


def read_model(contents: dict[str, Any], reference: str, folder: Path, text: str) -> Model[Any]:
    """The model, whose files are in `folder`. Any edit to its `text` gives it another digest."""
    bundle = Bundle(folder)
    model = _declared(contents, reference, bundle)
    _require_used(contents, model)
    origin = Document(
        reference, bundle.digest(text), contents, folder, model.fe, model.drawings, model.quantities
    )
    return model.read_from(origin)


def solving_only(model: Model[Any], output: str) -> Model[Any]:
    """`model`; or, if it has a section, a copy that makes no solve but those for `output`."""
    solver, origin = model.fe and model.fe.solve, model.origin
    if not (model.fe and isinstance(solver, SectionSolver) and isinstance(origin, Document)):
        return model
    if output not in solver.outputs or len(solver.outputs) == 1:
        return model
    solver = replace(solver, outputs={output: solver.outputs[output]})
    fe = replace(model.fe, solve=solver, **solver.hooks)
    drawings = replace(model.drawings, analysis=solver.analysis)
    origin = replace(origin, digest=f"{origin.digest} {output}", fe=fe, drawings=drawings)
    return replace(model, fe=fe, drawings=drawings).read_from(origin)


def without_solver(contents: dict[str, Any]) -> dict[str, Any]:
    """A copy of a model's `contents` with only its inputs, outputs and formulas."""
    outputs = {
        name: {key: value for key, value in entry.items() if key != "fe"}
        for name, entry in contents["outputs"].items()
    }
    kept = {key: x for key, x in contents.items() if key not in {*_FE_SIDES, "schema"}}
    return kept | {"outputs": outputs}


def read_coefficients(table: object, taken: Mapping[str, object]) -> dict[str, float]:
    """A table of [coefficients], none of which has one of the names `taken`."""
    require(isinstance(table, dict), f"coefficients: write {keys.MODEL['coefficients'].example}")
    assert isinstance(table, dict)
    for name, value in table.items():
        with about(f"coefficients.{name}"):
            require_free(name, taken)
            require(keys.is_number(value), f"write a plain number, as in {name} = 1.1")
    return {name: float(value) for name, value in table.items()}


def _declared(contents: dict[str, Any], reference: str, bundle: Bundle) -> Model[Any]:
    keys.checked(contents, keys.MODEL)
    outputs = contents.get("outputs", {})
    inputs, ranges = read_inputs(contents.get("inputs", {}), outputs)
    scope = scope_of(inputs, read_coefficients(contents.get("coefficients", {}), inputs.specs()))
    scope = _with_derived(contents.get("derived", {}), scope)
    require(bool(outputs), "outputs: there are none; add a table such as [outputs.stress]")
    quantities = tuple(_quantity(name, entry, scope) for name, entry in outputs.items())
    model = Model(
        contents["name"],
        " ".join(contents.get("summary", "a model of your own").split()),
        inputs,
        quantities,
    )
    source = contents.get("source") or Path(reference).name
    forms, named = _forms(model, outputs, scope, source, bundle)
    model = _with_fe(model, contents, scope, bundle)
    equations = (line.format(**form.coefficients) for form in forms for line in form.equation)
    formula: Formula[Any] = Formula(
        name=", ".join(form.quantities[0] for form in forms),
        source=f"{source}: {'; '.join(equations)}",
        evaluate=partial(answer_by_forms, forms),
        ranges=(*ranges, *_ranges(contents.get("ranges", {}), scope)),
        working=partial(working, contents, source),
    )
    unused = left_out("formula", scope, named, "it is in no output's formula") + model.unused
    model = replace(model, formulas=(formula,) if forms else (), forms=forms, unused=unused)
    return _with_classes(model, [x for x, entry in outputs.items() if _is_rated(model, x, entry)])


def _is_rated(model: Model[Any], name: str, entry: dict[str, Any]) -> bool:
    """Whether an output is a fatigue strength, as it is if it is just one of a section's."""
    is_in_mpa = is_same_unit(model.quantity(name).unit or "", "MPa")
    require(
        is_in_mpa or not entry.get("classes"),
        f'outputs.{name}.classes: they are for a strength in MPa; write unit = "MPa"',
    )
    return bool(entry.get("classes", is_in_mpa and is_strength(model, name)))


def _with_derived(table: dict[str, Any], scope: Scope) -> Scope:
    """Each name stands for its expression, which may use those above it."""
    for name, text in table.items():
        with about(f"derived.{name}"):
            require_free(name, {*scope.inputs, *scope.coefficients})
            require(isinstance(text, str) or keys.is_number(text), 'write it as "thickness / 2"')
            found = parse(str(text), replace(scope, coefficients={}))
        scope = replace(scope, definitions={**scope.definitions, name: found})
    return scope


def _ranges(table: dict[str, Any], scope: Scope) -> Iterator[Range[Any]]:
    """A paper's range of validity is often on a ratio, so each key is an expression."""
    for text, ends in table.items():
        with about(f"ranges.{text}"):
            is_pair = isinstance(ends, list) and len(ends) == 2 and all(map(keys.is_number, ends))
            require(is_pair and ends[0] <= ends[1], "write two plain numbers, as [low, high]")
            form = as_form(parse(text, replace(scope, coefficients={})), text, "", {})
        yield Range(text, ends[0], ends[1], value=partial(_value_of, form))


def _value_of(form: Form, case: Inputs) -> float:
    return float(evaluated(form, case))


def _quantity(name: str, entry: object, scope: Scope) -> Quantity:
    with about(f"outputs.{name}"):
        require_free(name, {*scope.inputs, *scope.coefficients, *scope.definitions})
    given = keys.checked(entry, keys.OUTPUT, f"outputs.{name}")
    with about(f"outputs.{name}.unit"):
        unit = declared_unit(given.get("unit", ""))
    # Nothing is known of how good the solver's first level is, so no gap is put down to it.
    description, role = given.get("description", ""), given.get("role")
    return Quantity(
        name, unit, description, role, convergence=Convergence(quick_tolerance=ROUND_OFF)
    )


def _forms(
    model: Model[Any], outputs: dict[str, Any], scope: Scope, source: str, bundle: Bundle
) -> tuple[tuple[Form, ...], set[str]]:
    """Each output's formula, which may use those above it; and the names that they use."""
    forms, named = [], set()
    for name, text in ((x, entry["formula"]) for x, entry in outputs.items() if "formula" in entry):
        with about(f"outputs.{name}.formula"):
            if is_python(text):
                form = python_form(text, bundle.folder, model, name, scope.coefficients)
                named |= set(parameters_of(form))
                bundle.watch(bundle.folder / split_reference(text)[0])
            else:
                expression = parse(text, scope)
                form = as_form(expression, name, source, scope.coefficients)
                named |= set(expression.names)
                is_angle = is_same_unit(model.quantity(name).unit or "", "deg")
                scope = replace(
                    scope,
                    definitions={**scope.definitions, name: expression},
                    angles=scope.angles | {name} if is_angle else scope.angles,
                )
        forms.append(form)
    return tuple(forms), named


def _with_fe(
    model: Model[Any], contents: dict[str, Any], scope: Scope, bundle: Bundle
) -> Model[Any]:
    """`model`, with the file's [solver] or [section] if it has one."""
    sides = contents.keys() & _FE_SIDES
    require(len(sides) < 2, "section: there is a [solver] too; keep one of them")
    scope = replace(scope, has_units=contents.get("schema", 1) >= 2)
    # With its unit, an angle in degrees may go straight into sin.
    of_results = replace(scope, has_results=True)
    if scope.has_units:
        of_results = replace(of_results, angles=frozenset())
    outputs: dict[str, Expression] = {}
    for name, entry in contents["outputs"].items():
        if (text := entry.get("fe", name)) is not False:
            with about(f"outputs.{name}.fe"):
                require(
                    bool(sides) or "fe" not in entry, "there is no [solver] or [section]; add one"
                )
                outputs[name] = parse(text, of_results)
                require_no_coefficient(outputs[name], scope)
    if "section" in contents:
        return with_section(model, contents["section"], scope, outputs, bundle)
    if "solver" in contents:
        scope = replace(scope, coefficients={})
        return with_solver(model, contents["solver"], scope, outputs, bundle)
    return model


def _require_used(contents: dict[str, Any], model: Model[Any]) -> None:
    """A coefficient that no formula names is a slip, and would seem to have been refitted."""
    used = {name for form in model.forms for name in form.coefficients}
    for name in contents.get("coefficients", {}):
        require(name in used, f"coefficients.{name}: no formula uses it; use it, or take it out")


def _with_classes(model: Model[Any], rated: Sequence[str]) -> Model[Any]:
    """The model, with the JSSC and the IIW class of each of those outputs, on both sides."""
    if not rated:
        return model
    added = (
        quantity for name in rated for quantity in rating.class_quantities(*_class_names(name))
    )
    return replace(
        model,
        quantities=(*model.quantities, *added),
        formulas=tuple(
            replace(x, evaluate=partial(_rated_formula, x.evaluate, rated)) for x in model.formulas
        ),
        fe=model.fe and replace(model.fe, review=partial(_rated_fe, rated)),
    )


def _class_names(output: str) -> tuple[str, str]:
    return f"{output}_jssc_class", f"{output}_iiw_class"


def _classes(rated: Sequence[str], values: dict[str, Value]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for name in rated:
        if isinstance(strength := values.get(name), float):
            found |= rating.classes(strength, _class_names(name))
    return found


def _rated_formula(
    evaluate: Callable[[Any], Outcome], rated: Sequence[str], case: Inputs
) -> Outcome:
    found = evaluate(case)
    return replace(found, values=found.values | _classes(rated, found.values))


def _rated_fe(rated: Sequence[str], case: Inputs, sides: Sides) -> Outcome:
    warnings = (
        f"{name}: {text}"
        for name in rated
        if isinstance(strength := sides.fe.get(name), float)
        for text in rating.borderline(strength, sides.fe_error.get(name, 0.0))
    )
    return Outcome(_classes(rated, sides.fe), tuple(warnings))
