"""Catch an angle in degrees that reaches sin, cos or tan, in an expression of plain numbers.

An expression whose values carry their units is converted instead: see `units`.
"""

import ast
import math
from collections.abc import Container

from weldbench.core.errors import InputError
from weldbench.modelling.expressions.expression import Expression

_OF_AN_ANGLE = ("sin", "cos", "tan")
_KEEP_THE_UNIT = ("abs", "min", "max", "floor", "ceil")
_IN_RADIANS = {"pi", "radians", "asin", "acos", "atan", "atan2"}
TO_RADIANS = math.pi / 180
AS_TYPED = 0.03
"""How far from TO_RADIANS a number may be, so that / 57.3 and * 0.017 count as conversions."""
SHARES = (0.25, 0.5, 1, 2, 3, 4)
"""Of an angle, which may be taken in the same step as it is converted."""


def require_radians(tree: ast.expr, angles: Container[str]) -> None:
    """Raise an InputError if the names in `angles`, which are in degrees, are not converted."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name(id=name), args=[angle]) if name in _OF_AN_ANGLE:
                _require_no_degrees(name, angle, angles)


def _require_no_degrees(function: str, angle: ast.expr, angles: Container[str]) -> None:
    terms = _terms(angle)
    in_degrees = [x for x in terms if _is_in_degrees(x, angles) or _is_whole_degrees(x)]
    if not in_degrees:
        return
    names = {x.id for x in ast.walk(angle) if isinstance(x, ast.Name)}
    # Around a sum that is partly in radians already, radians() would spoil that part.
    is_mixed = len(in_degrees) < len(terms) and bool(names & _IN_RADIANS)
    text = ast.unparse(in_degrees[0] if is_mixed else angle)[:40]
    remedy = f"radians({text}) in its place" if is_mixed else f"{function}(radians({text}))"
    raise InputError(f"{text} is in degrees, and {function} takes radians; write {remedy}")


def _terms(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        return _terms(node.left) + _terms(node.right)
    return [node]


def _is_whole_degrees(node: ast.expr) -> bool:
    """A plain number that can only be meant in degrees, as in sin(30)."""
    number = node.value if isinstance(node, ast.Constant) else None
    return number in range(15, 361, 15)


def _is_in_degrees(node: ast.expr, angles: Container[str]) -> bool:
    match node:
        case ast.Name(id=name):
            return name in angles
        case ast.UnaryOp(operand=operand):
            parts = [operand]
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            parts = [node.left, node.right]
        case ast.BinOp(op=ast.Mult() | ast.Div()):
            return _is_multiple_of_degrees(node, angles)
        case ast.IfExp():
            parts = [node.body, node.orelse]
        case ast.Call(func=ast.Name(id=name)) if name in _KEEP_THE_UNIT:
            parts = node.args
        case _:
            return isinstance(node, ast.Call) and ast.unparse(node.func) == "degrees"
    return any(_is_in_degrees(part, angles) for part in parts)


def _is_multiple_of_degrees(product: ast.expr, angles: Container[str]) -> bool:
    """As 2 * angle is. A ratio of angles is not, nor is a product with pi or with 1/57.3."""
    degrees, size = 0, 0.0  # the power of the unit, and the logarithm of the plain numbers
    for factor, power in _factors(product, 1):
        if any(isinstance(x, ast.Name) and x.id == "pi" for x in ast.walk(factor)):
            return False
        if _is_in_degrees(factor, angles):
            degrees += power
        elif not (Expression(factor).names or "'" in ast.unparse(factor)):
            number = abs(float(Expression(factor).evaluate({})))
            size += power * math.log(number) if 0 < number < math.inf else 0.0
    conversions = (math.log(TO_RADIANS * share) for share in SHARES)
    return degrees == 1 and not any(abs(size - x) < AS_TYPED for x in conversions)


def _factors(node: ast.expr, power: int) -> list[tuple[ast.expr, int]]:
    """Each factor of a product, with 1 if it multiplies and -1 if it divides."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        other = power if isinstance(node.op, ast.Mult) else -power
        return _factors(node.left, power) + _factors(node.right, other)
    return [(node, power)]
