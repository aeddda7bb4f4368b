"""Numbers that record the arithmetic that is done to them.

A formula that is called on them gives its own steps as expressions, which a report typesets and a
refit's workbook and Python function repeat. So a formula is written once, and must:

- branch with `np.where`, since an `if` on a number would keep one branch for every case;
- name its steps with `core/symbols.py`, and each iterate of a loop, or the tree explodes;
- hand whatever is no arithmetic, such as a search or a table, to `untraced` and then `found`.
"""

import ast
import keyword
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, TypeVar, cast

import numpy as np

from weldbench.core.symbols import Number, Symbol, untraced
from weldbench.modelling.expressions.expression import (
    CONDITIONS,
    CONSTANTS,
    FUNCTIONS,
    OPERATORS,
    Expression,
)

Key = TypeVar("Key")

_SIGNS = {function: sign for sign, function in (OPERATORS | CONDITIONS).items()}
_NAMES = {x.apply: name for name, x in FUNCTIONS.items()} | {np.minimum: "min", np.maximum: "max"}
_LOGIC: dict[Any, Callable[[], ast.boolop]] = {np.bitwise_and: ast.And, np.bitwise_or: ast.Or}
_IN_OTHER_TERMS: dict[Any, Callable[..., Any]] = {
    np.expm1: lambda x: np.exp(x) - 1,
    np.log1p: lambda x: np.log(1 + x),
    np.hypot: lambda x, y: np.sqrt(x**2 + y**2),
    np.sign: lambda x: np.where(x < 0, -1.0, np.where(x > 0, 1.0, 0.0)),
    np.clip: lambda x, low, high: np.minimum(np.maximum(x, low), high),
}
_NO_CHANGE = {np.add: 0, np.subtract: 0, np.multiply: 1, np.divide: 1, np.power: 1}


class Integral(NamedTuple):
    """A definite integral. Its variable and its limits are symbols."""

    integrand: Expression
    variable: str
    low: str
    high: str


@dataclass(frozen=True)
class Step:
    """One value of a calculation."""

    symbol: Symbol
    value: Any
    statement: Expression | Integral | None = None
    """None for a value that is given, or is found in a way that its words tell."""

    @property
    def name(self) -> str:
        """Its symbol's."""
        return self.symbol.name


class _Use(ast.Name):
    """A step's place in a later tree. Its own tree is kept out of the way of `ast.walk`."""

    step: Step
    tree: ast.expr | None
    sources: tuple[ast.expr, ...]
    """Of a step with no tree: what is shown before it. An integral's are its four parts."""
    is_integral: bool


class Traced(np.lib.mixins.NDArrayOperatorsMixin):
    """One number, and how it was reached."""

    ndim = 0

    def __init__(self, value: Any, tree: ast.expr) -> None:
        self.value, self.tree = value, tree

    def as_step(self, symbol: Symbol) -> "Traced":
        """For `core/symbols.py`."""
        use = self.tree
        if not isinstance(use, _Use) or use.step.symbol.origin:
            return _step(Step(symbol, self.value), use)
        old = use.step.symbol
        kept = Symbol(*(new or was for new, was in zip(symbol, old, strict=True)))  # type: ignore[arg-type]
        step = Step(kept._replace(is_iterate=symbol.is_iterate), self.value)
        return _step(step, use.tree, use.sources, use.is_integral)

    def leading_to(self, value: float, symbol: Symbol) -> "Traced":
        """For `core/symbols.py`."""
        return _step(Step(symbol, np.float64(value)), sources=() if symbol.origin else (self.tree,))

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        with np.errstate(all="ignore"):
            value = function(*map(untraced, operands))
        if any(_is_plain(x) and x == math.inf for x in operands):  # a bound that does not apply
            return min(operands, key=untraced) if function is np.minimum else value
        return Traced(value, _applied(function, operands))

    def __array_function__(self, function: Any, _: Any, operands: Any, options: Any) -> Any:
        if function in (np.all, np.any, np.size, np.shape, np.ndim):  # for a check of the domain
            return function(self.value, **options)
        if function is np.where:
            condition, if_true, if_false = operands
            if not isinstance(condition, Traced):
                return np.asarray(x) if _is_plain(x := if_true if condition else if_false) else x
            tree = ast.IfExp(*map(_tree, operands))
            return Traced(untraced(if_true if condition.value else if_false), tree)
        return _IN_OTHER_TERMS[function](*operands) if function is np.clip else NotImplemented

    def __getitem__(self, _: tuple[()]) -> "Traced":
        return self

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula cannot be traced through an `if` on a number; use np.where")


def given(value: float, symbol: Symbol) -> Any:
    """A number from which a trace starts."""
    return _step(Step(symbol, np.float64(value)))


def integral(value: Number, integrand: object, *over: object) -> Number:
    """`value`, shown as an integral `over` a variable and its two limits, which are steps."""
    if not isinstance(integrand, Traced):
        return value
    step = Step(Symbol("I"), np.float64(cast(float, value)))
    return cast(Number, _step(step, None, tuple(map(_tree, (integrand, *over))), is_integral=True))


def steps_to(
    results: Mapping[Key, Any], taken: Collection[str] = ()
) -> tuple[list[Step], dict[Key, str]]:
    """The steps that the traced `results` need, in order, and the symbol of each result.

    A step that was reached twice stands once. Two that differ get different symbols, and only a
    given one may have a name in `taken`.
    """
    trees = {
        key: (x if isinstance(x.tree, _Use) else x.as_step(Symbol(str(key)))).tree
        for key, x in results.items()
        if isinstance(x, Traced)
    }
    draft = _Sheet(())
    draft.resolved([*trees.values()])
    sheet = _Sheet({*taken, *(x.name for x in draft.steps.values() if x.symbol.origin)})
    symbols = {key: sheet.resolved(tree).id for key, tree in trees.items()}
    return list(sheet.steps.values()), symbols


class _Sheet:
    """Collects steps, and turns their trees into plain ones."""

    def __init__(self, taken: Collection[str]) -> None:
        self.steps: dict[object, Step] = {}
        self._taken = {*taken, *CONSTANTS, *FUNCTIONS, *keyword.kwlist}
        self._seen: dict[_Use, str] = {}

    def resolved(self, node: Any) -> Any:
        if isinstance(node, _Use):
            if node not in self._seen:
                self._seen[node] = self._added(node).name
            return ast.Name(self._seen[node])
        if isinstance(node, ast.expr):
            return type(node)(**{key: self.resolved(x) for key, x in ast.iter_fields(node)})
        return [*map(self.resolved, node)] if isinstance(node, list) else node

    def _added(self, use: _Use) -> Step:
        step, tree, sources = use.step, self.resolved(use.tree), self.resolved([*use.sources])
        key = step.name, step.symbol.origin or (ast.dump(tree) if tree else float(step.value))
        if key not in self.steps:
            statement: Expression | Integral | None = Expression(tree) if tree else None
            if use.is_integral:
                statement = Integral(Expression(sources[0]), *(x.id for x in sources[1:]))
            name = step.name if step.symbol.origin else self._free(step.name)
            self._taken.add(name)
            symbol = step.symbol._replace(name=name)
            self.steps[key] = replace(step, symbol=symbol, statement=statement)
        return self.steps[key]

    def _free(self, name: str) -> str:
        names = (f"{name}_{i}" if i > 1 else name for i in range(1, len(self._taken) + 2))
        return next(x for x in names if x not in self._taken)


def _step(
    step: Step,
    tree: ast.expr | None = None,
    sources: tuple[ast.expr, ...] = (),
    is_integral: bool = False,
) -> Traced:
    use = _Use(step.name)
    use.step, use.tree, use.sources, use.is_integral = step, tree, sources, is_integral
    return Traced(step.value, use)


def _is_plain(operand: object) -> bool:
    return not isinstance(operand, Traced)


def _applied(function: Any, operands: Iterable[Any]) -> ast.expr:
    first, *others = operands
    if function in _IN_OTHER_TERMS:
        return _tree(_IN_OTHER_TERMS[function](first, *others))
    if function in _NO_CHANGE:
        return _arithmetic(function, first, *others)
    left, rest = _tree(first), [*map(_tree, others)]
    if function in _NAMES:
        return ast.Call(ast.Name(_NAMES[function]), [left, *rest], [])
    if function in _LOGIC:
        return ast.BoolOp(_LOGIC[function](), [left, *rest])
    sign: Any = ast.Not() if function is np.invert else _SIGNS[function]()
    return ast.Compare(left, [sign], rest) if rest else ast.UnaryOp(sign, left)


def _arithmetic(function: Any, first: Any, second: Any) -> ast.expr:
    """As it would be written by hand: with no factor of 1, no `+ -` and no needless brackets."""
    left, right = _tree(first), _tree(second)
    if _is_plain(second) and second == _NO_CHANGE[function]:
        return left
    if _is_plain(first) and first == _NO_CHANGE[function] and function in (np.add, np.multiply):
        return right
    if function is np.add and (positive := _without_minus(right)):
        return ast.BinOp(left, ast.Sub(), positive)
    if function is np.multiply:
        return _product(left, right)
    if function is np.divide and isinstance(right, ast.BinOp) and isinstance(right.op, ast.Div):
        turned = _arithmetic(np.multiply, first, Traced(None, right.right))
        return _arithmetic(np.divide, Traced(None, turned), Traced(None, right.left))
    return ast.BinOp(left, cast(ast.operator, _SIGNS[function]()), right)


def _product(left: ast.expr, right: ast.expr) -> ast.expr:
    if isinstance(right, ast.BinOp) and isinstance(right.op, ast.Mult | ast.Div):
        return ast.BinOp(_product(left, right.left), right.op, right.right)
    return ast.BinOp(left, ast.Mult(), right)


def _without_minus(term: ast.expr) -> ast.expr | None:
    """None unless the term starts with a minus sign."""
    match term:
        case ast.UnaryOp(op=ast.USub()):
            return term.operand
        case ast.BinOp(op=ast.Mult() | ast.Div()) if left := _without_minus(term.left):
            return ast.BinOp(left, term.op, term.right)
    return None


def _tree(operand: Any) -> ast.expr:
    return operand.tree if isinstance(operand, Traced) else _literal(float(operand))


def _literal(number: float) -> ast.expr:
    """A constant as its source has it. Python works out 2/3 or pi/2 before a trace sees it."""
    if number < 0:
        return ast.UnaryOp(ast.USub(), _literal(-number))
    if not math.isfinite(number) or _is_short(number):
        return ast.Constant(int(number) if number.is_integer() and number < 1e6 else number)
    of_pi, ratio = (Fraction(x).limit_denominator(360) for x in (number / math.pi, number))
    if math.isclose(of_pi * math.pi, number, rel_tol=1e-15):
        pi = Traced(math.pi, ast.Name("pi"))
        return _tree(of_pi.numerator * pi / of_pi.denominator)
    if math.sqrt(square := round(min(number, 100) ** 2)) == number:
        return ast.Call(ast.Name("sqrt"), [ast.Constant(square)], [])
    if math.isclose(ratio, number, rel_tol=1e-15) and ratio.denominator < 10:
        return ast.BinOp(ast.Constant(ratio.numerator), ast.Div(), ast.Constant(ratio.denominator))
    if _is_short(1 / number):
        return ast.BinOp(ast.Constant(1), ast.Div(), _literal(1 / number))
    return ast.Constant(number)


def _is_short(number: float) -> bool:
    return float(f"{number:.12g}") == number
