"""From text to an Expression or a Template, or to one line that says what is wrong with it."""

import ast
import copy
import re
import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from weldbench.core.errors import InputError, require, unknown_name
from weldbench.modelling.expressions.angles import require_radians
from weldbench.modelling.expressions.expression import (
    CONDITIONS,
    CONSTANTS,
    FUNCTIONS,
    OPERATORS,
    Expression,
)
from weldbench.modelling.inputs import InputSpec

_LONGEST = 4000  # characters
_DEEPEST = 80
_MOST_NODES = 10_000
_LONGEST_CHAIN, _GROUP = 40, 20  # terms, factors or branches
_INVERSES = ((ast.Add, ast.Sub), (ast.Mult, ast.Div))
_AS_PRINTED = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}", "--**"
)
_BLANK = re.compile(r"\{\{([^{}]*)\}\}")
_TOO_LARGE = "it is too long, or too deeply nested; write it as a Python function"
_GRAMMAR = "use numbers, names, + - * / **, comparisons, a if c else b, and functions such as sqrt"


@dataclass(frozen=True)
class Scope:
    """The names that an expression may use."""

    inputs: Mapping[str, InputSpec]
    coefficients: Mapping[str, float] = field(default_factory=dict)
    definitions: Mapping[str, Expression] = field(default_factory=dict)
    """Names that stand for other expressions, which are written in their place."""
    angles: frozenset[str] = frozenset()
    """The names whose values are in degrees."""
    has_results: bool = False
    """Whether any other name is a result of the solver. Such a name may have dots."""
    has_units: bool = False
    """Whether its values carry their units. A number may then have one, as in '355 MPa'."""


def parse(text: str, scope: Scope, may_be_text: bool = False) -> Expression:
    """Check `text`. With `may_be_text`, its value may be a word, as in a template.

    >>> parse("2 * pi * r", Scope({}, {"r": 1.0})).evaluate({"r": 0.5}).round(4).item()
    3.1416
    """
    tree = _syntax_tree(text)
    _group_long_chains(tree)
    _require_small(tree)
    tree = _WholeNames().visit(tree)
    checker = _Checker(scope)
    (checker.number_or_word if may_be_text else checker.number)(tree)
    require_radians(tree, scope.angles)
    if scope.definitions:
        _require_small(tree, scope.definitions)
        tree = _Defined(scope.definitions).visit(tree)
        require_radians(tree, scope.angles)  # a name may have stood for an angle
    return Expression(tree)


def _syntax_tree(text: str) -> ast.expr:
    require(len(text) <= _LONGEST, _TOO_LARGE)
    require(bool(text.strip()), "it is empty; write an expression")
    require("#" not in text, "# would hide the rest of it; put the comment outside the quotes")
    require("^" not in re.sub("'.*?'|\".*?\"", "", text), "^ is no power here; write x**2")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(" ".join(text.translate(_AS_PRINTED).split()), mode="eval").body
    except SyntaxError as error:
        rest = (error.text or "")[max((error.offset or 1) - 1, 0) :].strip()
        place = f"at {rest[:20]!r}" if rest and error.offset else "at its end"
        raise InputError(
            f"it cannot be read {place}; check its brackets, write * for a product, and give the "
            "right-hand side alone"
        ) from None
    except (RecursionError, MemoryError):
        raise InputError(_TOO_LARGE) from None
    except ValueError:
        raise InputError("it has a character that cannot be read; retype it") from None


def _group_long_chains(tree: ast.expr) -> None:
    """A flat sum, product or list of branches is as deep as it is long, so bracket its parts."""
    for node in ast.walk(tree):
        if isinstance(node, ast.IfExp):
            _group_branches(node)
        for direct, inverse in _INVERSES:
            chain = _chain(node, direct, inverse)
            if isinstance(node, ast.BinOp) and len(chain) > _LONGEST_CHAIN:
                while len(chain) > 1:
                    groups = (chain[i : i + _GROUP] for i in range(0, len(chain), _GROUP))
                    chain = [(x[0][0], _joined(x, direct, inverse)) for x in groups]
                vars(node).update(vars(chain[0][1]))


def _group_branches(first: ast.IfExp) -> None:
    """Make one branch of each group, which is taken if any of its conditions holds."""
    branches = [first]
    while isinstance(following := branches[-1].orelse, ast.IfExp):
        branches.append(following)
    if len(branches) <= _LONGEST_CHAIN:
        return
    tree = following
    for start in reversed(range(0, len(branches), _GROUP)):
        *earlier, last = group = branches[start : start + _GROUP]
        inner = last.body
        for branch in reversed(earlier):
            inner = ast.IfExp(branch.test, branch.body, inner)
        tests = [branch.test for branch in group]
        tree = ast.IfExp(ast.BoolOp(ast.Or(), tests) if earlier else last.test, inner, tree)
    vars(first).update(vars(tree))


def _chain(
    node: ast.AST, direct: type[ast.operator], inverse: type[ast.operator]
) -> list[tuple[bool, Any]]:
    """Each operand from left to right, after whether it is subtracted or divided by."""
    operands = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, direct | inverse):
        operands.append((isinstance(node.op, inverse), node.right))
        node = node.left
    return [(False, node), *reversed(operands)]


def _joined(
    chain: list[tuple[bool, Any]], direct: type[ast.operator], inverse: type[ast.operator]
) -> Any:
    """What is in the brackets, which take the sign of the first operand."""
    (is_inverted, tree), *others = chain
    for is_inverse, operand in others:
        tree = ast.BinOp(tree, direct() if is_inverse == is_inverted else inverse(), operand)
    return tree


def _require_small(tree: ast.expr, definitions: Mapping[str, Expression] | None = None) -> None:
    """Everything after this may recurse. A defined name counts as what it stands for."""
    waiting: list[tuple[ast.AST, int]] = [(tree, 1)]
    for _ in range(_MOST_NODES):
        if not waiting:
            return
        node, depth = waiting.pop()
        require(depth <= _DEEPEST, _TOO_LARGE)
        if isinstance(node, ast.Name) and definitions and node.id in definitions:
            node = definitions[node.id].tree
        waiting += [(child, depth + 1) for child in ast.iter_child_nodes(node)]
    raise InputError(_TOO_LARGE)


class _WholeNames(ast.NodeTransformer):
    """Makes one name of `tip1.k1`."""

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        owner = self.visit(node.value)
        return ast.Name(f"{owner.id}.{node.attr}") if isinstance(owner, ast.Name) else node


class _Defined(ast.NodeTransformer):
    """Writes each definition in place of its name."""

    def __init__(self, definitions: Mapping[str, Expression]) -> None:
        self._definitions = definitions

    def visit_Name(self, node: ast.Name) -> ast.AST:
        found = self._definitions.get(node.id)
        return copy.deepcopy(found.tree) if found else node


class _Checker:
    """Admits only what an Expression can evaluate."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def number(self, node: ast.expr) -> None:
        parts: list[ast.expr] = []
        match node:
            case ast.Constant():
                _require_number(node.value, self._scope.has_units)
            case ast.Name():
                self._name(node.id)
            case ast.BinOp() if type(node.op) in OPERATORS:
                parts = [node.left, node.right]
            case ast.UnaryOp(op=ast.UAdd() | ast.USub() | ast.Not()):
                parts = [node.operand]
            case ast.BoolOp():
                parts = node.values
            case ast.IfExp():
                parts = [node.test, node.body, node.orelse]
            case ast.Compare():
                parts = self._compared(node)
            case ast.Call():
                parts = self._arguments(node)
            case _:
                raise _not_arithmetic(node)
        for part in parts:
            self.number(part)

    def number_or_word(self, node: ast.expr) -> None:
        if isinstance(node, ast.IfExp):
            self.number(node.test)
            self.number_or_word(node.body)
            self.number_or_word(node.orelse)
        elif not (_is_word(node) or self._choice(node)):
            self.number(node)

    def _name(self, name: str) -> None:
        scope = self._scope
        if (spec := scope.inputs.get(name)) and not spec.is_one_number:
            remedy = (
                f"test it, as in {name} == '{spec.choices[0]}'" if spec.choices else "use another"
            )
            raise InputError(f"{name} is not a number; {remedy}")
        require(name not in FUNCTIONS, f"{name} is a function; write {name}(x)")
        known = [*scope.inputs, *scope.coefficients, *scope.definitions, *CONSTANTS]
        if name not in known and not scope.has_results:
            raise InputError(
                unknown_name("name", name, known, "declare it as an input or a coefficient")
            )

    def _choice(self, node: ast.expr) -> InputSpec | None:
        spec = self._scope.inputs.get(node.id) if isinstance(node, ast.Name) else None
        return spec if spec and spec.unit is None else None

    def _compared(self, node: ast.Compare) -> list[ast.expr]:
        """The sides that must be numbers. A word is held to its input's choices."""
        require(
            all(type(op) in CONDITIONS for op in node.ops),
            "compare with <, <=, >, >=, == or !=, and join comparisons with `and` or `or`",
        )
        sides = [node.left, *node.comparators]
        if len(sides) == 2 and isinstance(node.ops[0], ast.Eq | ast.NotEq):
            for name, word in (sides, sides[::-1]):
                if (spec := self._choice(name)) and isinstance(word, ast.Constant):
                    word.value = spec.choice_named(ast.unparse(name), word.value)
                    return []
        return sides

    def _arguments(self, node: ast.Call) -> list[ast.expr]:
        name = node.func.id if isinstance(node.func, ast.Name) else None
        if name is None or name in {*self._scope.inputs, *self._scope.coefficients, *CONSTANTS}:
            raise InputError(f"{_shown(node.func)} is no function; write * before the bracket")
        require(name != "ln", "write log for the natural logarithm, and log10 for the common one")
        if name not in FUNCTIONS:
            raise InputError(unknown_name("function", name, FUNCTIONS))
        count = FUNCTIONS[name].arguments
        fits = len(node.args) == count if count else len(node.args) >= 2
        wanted = {1: "one number", 2: "two numbers", None: "two numbers or more"}[count]
        require(fits and not node.keywords, f"{name} takes {wanted}; check its commas")
        return node.args


def _is_word(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _require_number(value: object, may_have_unit: bool) -> None:
    if isinstance(value, str) and may_have_unit:
        return  # it is read with the other units
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(
            f"{value!r:.30} is not a number; a word may only be compared with an input that has "
            "choices, and a number may have a unit only in an fe or a section, with schema = 2"
        )
    require(abs(value) <= sys.float_info.max, "a number in it is too large; scale it")


def _not_arithmetic(node: ast.expr) -> InputError:
    if isinstance(node, ast.Tuple):
        return InputError("it has a stray comma; write decimals with a point, as in 1.5")
    return InputError(f"{_shown(node)} is not allowed; {_GRAMMAR}")


def _shown(node: ast.expr) -> str:
    try:
        return repr(ast.unparse(node)[:30])
    except ValueError:  # text that Python itself cannot write back
        return "a part of it"


@dataclass(frozen=True)
class Template:
    """Text with {{ expressions }} in it, such as a solver's deck.

    Only numbers, declared choices and the template's own words can be filled in.
    """

    parts: tuple[str | Expression, ...]

    @classmethod
    def parsed(cls, text: str, scope: Scope) -> Self:
        """The template in `text`, or an InputError that gives the line."""
        parts: list[str | Expression] = []
        line = 1
        for i, piece in enumerate(_BLANK.split(text)):
            is_blank = i % 2 == 1
            line_of_fault = line if is_blank else line + piece.partition("{{")[0].count("\n")
            try:
                require("{{" not in piece, "{{ is not closed; end it with }}")
                parts.append(parse(piece, scope, may_be_text=True) if is_blank else piece)
            except InputError as error:
                place = f"line {line_of_fault}: " if "\n" in text else ""
                raise InputError(f"{place}{error}") from None
            line += piece.count("\n")
        return cls(tuple(parts))

    @property
    def names(self) -> set[str]:
        """The names that it uses."""
        return {name for x in self.parts if isinstance(x, Expression) for name in x.names}

    def filled(self, values: Mapping[str, Any]) -> str:
        """The text for one case."""
        return "".join(x if isinstance(x, str) else x.written(values) for x in self.parts)
