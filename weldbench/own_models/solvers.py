"""The [solver] of a model file: reading it, and exporting its files. Neither runs its code."""

import ast
import os
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.files.writing import Outputs, replacing
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, Template
from weldbench.modelling.inputs import Inputs, InputSpec
from weldbench.modelling.model import FiniteElements, Model
from weldbench.own_models import keys, units
from weldbench.own_models.bundles import Bundle, syntax_tree
from weldbench.own_models.inputs import left_out
from weldbench.own_models.keys import declared_unit
from weldbench.own_models.outside.solver import CASE, RESULT, OutsideSolver
from weldbench.own_models.parameter_names import meant_input
from weldbench.own_models.user_code import split_reference

_SCRIPTS = (".py", ".sh", ".bash", ".js", ".pl", ".rb", ".r", ".jl", ".m", ".bat", ".ps1")
_LEVEL = {"level": InputSpec("the level of refinement, from 0", "")}


def with_solver(
    model: Model[Any],
    table: object,
    scope: Scope,
    outputs: Mapping[str, Expression],
    bundle: Bundle,
) -> Model[Any]:
    """`model` with that FE side, whose files go into `bundle`. `outputs` has the `fe` of each."""
    given = keys.checked(table, keys.SOLVER, "solver")
    require(
        ("python" in given) != ("command" in given),
        'solver: give one of python = "file.py:function" and command = ["program", ...]',
    )
    require(bool(outputs), "solver: every output has fe = false; take that out of one")
    with about("solver.files"):
        for name in given.get("files", ()):
            bundle.add(name)
    in_deck = replace(scope, inputs={**scope.inputs, **_LEVEL}, has_units=False)
    templates = dict(_template(name, in_deck, bundle) for name in given.get("templates", ()))
    is_function = "python" in given
    with about("solver.python" if is_function else "solver.command"):
        if is_function:
            command, taken = _function(given, scope, bundle)
        else:
            command = _command(given["command"], in_deck, bundle)
    for name in {CASE, RESULT} & bundle.files.keys():
        raise InputError(f"solver.files: {name} is written afresh for each solve; leave it out")
    outputs = _in_their_units(outputs, given.get("units", {}), model, scope)
    solver = OutsideSolver(
        command, is_function, bundle.files, templates, given.get("timeout"), outputs
    )
    if not is_function:
        taken = _read_by_program(solver, scope)
    taken = taken.union(*(x.names for x in (*templates.values(), *command)))
    # A parameter that keeps its own default may be an input under another name. An output that
    # is scaled by that input would then move with it, and hide that the solve does not.
    strangers = sorted(taken - {*scope.inputs, *_LEVEL})
    if not strangers:
        taken = taken.union(*(x.names for x in outputs.values()))
    reason = "no template names it"
    if is_function:
        kept = f", and keeps its own {', '.join(strangers)}" if strangers else ""
        reason = f"the solver's function has no such parameter{kept}"
    method = given.get("description") or given.get("python") or " ".join(given["command"])
    return replace(
        model,
        fe=FiniteElements(solver, method, given.get("refinement"), refines_further=False),
        unused=left_out("FE", scope, taken, reason),
    )


def _in_their_units(
    outputs: Mapping[str, Expression], given: Mapping[str, str], model: Model[Any], scope: Scope
) -> dict[str, Expression]:
    """A result has the unit that is `given`, or else that of an output which is just it."""
    declared = {name: model.quantity(name).unit or "" for name in outputs}
    results = {outputs[name].text(): declared[name] for name in reversed(declared)}
    results |= {name: declared[name] for name in declared if outputs[name].text() == name}
    used = {x for expression in outputs.values() for x in expression.names} - scope.inputs.keys()
    for name, text in given.items():
        with about(f"solver.units.{name}"):
            require(name in used, unknown_name("result", name, used, "no output uses it"))
            results[name] = declared_unit(text)
    converted = {}
    for name, expression in outputs.items():
        with about(f"outputs.{name}.fe"):
            converted[name] = units.of_output(expression, scope, results, declared[name])
    return converted


def _template(written: str, scope: Scope, bundle: Bundle) -> tuple[str, Template]:
    with about("solver.templates"):
        name = bundle.add(written)
        require(name in bundle.files, f"{written} is a folder; list each template in it")
        with about(written):
            return name, Template.parsed(
                bundle.files[name].data.decode(errors="surrogateescape"), scope
            )


def _command(words: list[str], scope: Scope, bundle: Bundle) -> tuple[Template, ...]:
    """A program or script beside the model goes into the solver's folder without being listed.

    No other file does, since one that is named in a command may be the output of an earlier run.
    """
    require("{{" not in words[0], "a case may not choose the program; write its name")
    placed = []
    for i, word in enumerate(words):
        if i == 0 and os.name == "nt" and bundle.has(f"{word}.exe"):
            word += ".exe"
        path = bundle.folder / word
        is_file = bundle.has(word) and path.is_file()
        if is_file and Path(word).is_absolute():
            bundle.watch(path)
        elif is_file and (i == 0 or path.suffix.lower() in _SCRIPTS):
            word = ("./" if i == 0 else "") + bundle.add(word)
        elif i == 0 and (installed := shutil.which(word)):
            bundle.watch(Path(installed))
        placed.append(Template.parsed(word, scope))
    return tuple(placed)


def _read_by_program(solver: OutsideSolver, scope: Scope) -> set[str]:
    """The inputs that a program may get from case.json. Without templates, it has no other way."""
    texts = [file.data for file in solver.files.values()]
    texts += [x.encode() for word in solver.command for x in word.parts if isinstance(x, str)]
    may_read = not solver.templates or any(CASE.encode() in text for text in texts)
    return set(scope.inputs) if may_read else set()


def _function(
    given: dict[str, Any], scope: Scope, bundle: Bundle
) -> tuple[tuple[Template, ...], set[str]]:
    """The arguments of `call_function.py`, and the inputs that the function takes."""
    written, name = split_reference(given["python"], "it")
    file = bundle.add(written)
    require(file in bundle.files, f"{written} is a folder; name the file")
    words = (file, name, *(["--level"] if "refinement" in given else []))
    command = tuple(Template((word,)) for word in words)
    arguments = _signature(bundle.files[file].data, written, name)
    if arguments is None:
        return command, set(scope.inputs)
    parameters = [x.arg for x in (*arguments.args, *arguments.kwonlyargs)]
    required = parameters[: len(arguments.args) - len(arguments.defaults)]
    for parameter in (x for x in parameters if x not in {*scope.inputs, *_LEVEL}):
        meant = meant_input(parameter, [x for x in scope.inputs if x not in parameters])
        if meant or parameter in required:
            remedy = f"did you mean {meant}?" if meant else "declare it under [inputs]"
            raise InputError(f"{name} takes an unknown input {parameter!r}; {remedy}")
    if arguments.kwarg:
        return command, set(scope.inputs)
    require(
        "level" in parameters or "refinement" not in given or "templates" in given,
        f"{name} takes no level, so it cannot be refined; add that parameter, or drop refinement",
    )
    return command, set(parameters)


def _signature(source: bytes, file: str, name: str) -> ast.arguments | None:
    """The parameters of a plain function. None if only running the file could tell."""
    if (tree := syntax_tree(source)) is None:
        return None
    functions = {x.name: x for x in tree.body if isinstance(x, ast.FunctionDef)}
    if name in functions:
        return None if functions[name].decorator_list else functions[name].args
    if name.encode() not in source and b"import *" not in source:
        raise InputError(f"{file}: {unknown_name('function', name, functions, 'define it there')}")
    return None


def has_outside_solver(model: Model[Any]) -> bool:
    """Whether `model` is from a model file with a [solver]."""
    return model.fe is not None and isinstance(model.fe.solve, OutsideSolver)


def write_solver_files(
    model: Model[Any], case: Inputs, level: int, to: Path, outputs: Outputs
) -> None:
    """Write the solver's whole folder; or, if `to` has a suffix, the template that has it."""
    assert model.fe is not None
    solver = model.fe.solve
    assert isinstance(solver, OutsideSolver)
    files = solver.folder_for(case, level)
    if to.suffix and not to.is_dir():
        filled = [*solver.templates, CASE]
        matching = [x for x in filled if Path(x).name == to.name] or [
            x for x in filled if Path(x).suffix == to.suffix
        ]
        require(
            len(matching) == 1,
            f"{to}: name a folder for all the solver's files, or a file like {' or '.join(filled)}",
        )
        targets = {to: files[matching[0]]}
    else:
        targets = {to / name: file for name, file in files.items()}
    outputs.claim(targets)
    for path, file in targets.items():
        with replacing(outputs.draft(path)) as draft:
            draft.write_bytes(file.data)
            if file.is_executable:
                draft.chmod(0o755)
