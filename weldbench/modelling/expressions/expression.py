"""A checked expression: its value for numbers or arrays, and its text."""

import ast
import copy
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError


class Function(NamedTuple):
    """One that an expression may call."""

    apply: Callable[..., Any]
    arguments: int | None = 1
    """None for two or more."""


FUNCTIONS = {
    "min": Function(lambda *values: reduce(np.minimum, values), None),
    "max": Function(lambda *values: reduce(np.maximum, values), None),
    "atan2": Function(np.atan2, 2),
    **{
        name: Function(getattr(np, name))
        for name in (
            *("abs", "sqrt", "exp", "log", "log10", "floor", "ceil", "radians", "degrees"),
            *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
        )
    },
}
CONSTANTS = {"pi": math.pi}
OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}
CONDITIONS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}
_DECK_FIGURES = 13  # so that any number fits the 20 characters that CalculiX reads of a field


@dataclass(frozen=True)
class Expression:
    """Made by `parse`. A condition is 1 or 0, and a value that does not exist is NaN."""

    tree: ast.expr

    @cached_property
    def names(self) -> list[str]:
        """The names whose values it needs, from left to right."""
        called = {id(x.func) for x in ast.walk(self.tree) if isinstance(x, ast.Call)}
        found = (
            x.id for x in _in_order(self.tree) if isinstance(x, ast.Name) and id(x) not in called
        )
        return [name for name in dict.fromkeys(found) if name not in CONSTANTS]

    @property
    def keeps_unit(self) -> bool:
        """Whether it only adds, negates and picks among its names, so that it has their unit."""
        return _keeps_unit(self.tree)

    def evaluate(self, values: Mapping[str, Any]) -> Array:
        """Its value, given a number, a word or an array for each of `names`."""
        with np.errstate(all="ignore"):
            return np.asarray(_value(self.tree, values), float)

    def written(self, values: Mapping[str, Any]) -> str:
        """Its value for one case, as text for a solver's input."""
        node = self.tree
        while isinstance(node, ast.IfExp):
            node = node.body if Expression(node.test)._finite(values) else node.orelse
        with np.errstate(all="ignore"):
            value = _value(node, values)
        if isinstance(value, str):
            return value
        return f"{Expression(node)._finite(values):.{_DECK_FIGURES}g}"

    def text(self, blanks: Collection[str] = ()) -> str:
        """As it would be typed, with the names in `blanks` in braces, to be filled by `format`."""
        tree = copy.deepcopy(self.tree) if blanks else self.tree
        # A negative number that is raised to a power needs its brackets.
        bases = {
            id(x.left) for x in ast.walk(tree) if isinstance(x, ast.BinOp) and type(x.op) is ast.Pow
        }
        for node in ast.walk(tree):
            if isinstance(node, ast.Name) and node.id in blanks:
                node.id = f"({{{node.id}}})" if id(node) in bases else f"{{{node.id}}}"
        return ast.unparse(tree).replace(" ** ", "**").replace("1e309", "inf")

    def _finite(self, values: Mapping[str, Any]) -> float:
        value = float(self.evaluate(values))
        if not math.isfinite(value):
            raise InputError(f"{self.text()} has no finite value for this case")
        return value


def _keeps_unit(node: ast.expr) -> bool:
    match node:
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            return _keeps_unit(node.operand)
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            return _keeps_unit(node.left) and _keeps_unit(node.right)
        case ast.Call(func=ast.Name(id="abs" | "min" | "max")):
            return all(map(_keeps_unit, node.args))
        case ast.Constant(value=0):
            return True
    return isinstance(node, ast.Name)


def _in_order(node: ast.AST) -> list[ast.AST]:
    return [node, *(x for child in ast.iter_child_nodes(node) for x in _in_order(child))]


def _value(node: ast.expr, values: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=constant):
            return _as_operand(constant)
        case ast.Name(id=name):
            return _as_operand(CONSTANTS[name] if name in CONSTANTS else values[name])
        case ast.BinOp(left=left, op=operator, right=right):
            first, second = _value(left, values), _value(right, values)
            return _unless_undefined(OPERATORS[type(operator)](first, second), first, second)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            found = _value(operand, values)
            return _unless_undefined(found == 0, found)
        case ast.UnaryOp(op=sign, operand=operand):
            return OPERATORS[type(sign)](_value(operand, values))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return FUNCTIONS[name].apply(*(_value(x, values) for x in arguments))
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            return _either(_value(test, values), _value(body, values), _value(otherwise, values))
    return _condition(node, values)


def _condition(node: ast.expr, values: Mapping[str, Any]) -> Any:
    if isinstance(node, ast.BoolOp):
        # As in `x > 0 and log(x) < 2`, what comes later counts only where it is reached.
        found = np.float64(isinstance(node.op, ast.And))
        for part in reversed([_value(x, values) for x in node.values]):
            is_and = isinstance(node.op, ast.And)
            found = _either(part, found, 0.0) if is_and else _either(part, 1.0, found)
        return found
    assert isinstance(node, ast.Compare), "`parse` admits nothing else"
    sides = [_value(x, values) for x in (node.left, *node.comparators)]
    holds = (CONDITIONS[type(op)](*sides[i : i + 2]) for i, op in enumerate(node.ops))
    numbers = (x for x in sides if np.asarray(x).dtype.kind == "f")
    return _unless_undefined(reduce(np.logical_and, holds), *numbers)


def _as_operand(value: Any) -> Any:
    """Floating point throughout, so that no power of a whole number can grow without bound."""
    is_text = np.asarray(value).dtype.kind == "U"
    return value if is_text else np.asarray(value, float)


def _either(condition: Any, if_true: Any, if_false: Any) -> Any:
    return _unless_undefined(np.where(condition != 0, if_true, if_false), condition)


def _unless_undefined(result: Any, *operands: Any) -> Any:
    """NaN where an operand is. Left alone, NaN**0 would be 1, and NaN < 1 would pick a branch."""
    for operand in operands:
        result = np.where(np.isnan(operand), np.nan, result)
    return np.asarray(result, float)
