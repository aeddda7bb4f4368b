"""An expression as the formula of a spreadsheet's cell."""

import ast
import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from weldbench.calibration.steps import expression_of
from weldbench.core.symbols import Symbol
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.tracing import Step

_SIGNS: dict[type[ast.AST], str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "=", ast.NotEq: "<>"},
}
_BINDING: dict[type[ast.AST], int] = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2, ast.Pow: 3}
_UNLIKE = {
    "log": "LN({0})",
    "floor": "INT({0})",
    "ceil": "(-INT(-({0})))",
    "atan2": "ATAN2({1},{0})",
}
# Excel allows a formula 64 nested functions, 255 arguments in each, and 8192 characters.
_MOST_NAMES = 100  # and numbers, in one cell
_DEEPEST = 24  # a level may take two functions
_MOST_ARGUMENTS = 8
_VAST = "1E+100"  # a spreadsheet has no infinity, and must still be able to square this


def in_short_steps(steps: Sequence[Step]) -> list[Step]:
    """The same calculation, with a step of its own for each part that is too much for one cell."""
    shortener = _Shortener()
    for step in steps:
        shortener.name = step.name
        tree = shortener.visit(copy.deepcopy(expression_of(step).tree))
        shortener.steps.append(replace(step, statement=Expression(tree)))
    return shortener.steps


class _Shortener(ast.NodeTransformer):
    """A part that has no value does no harm in a cell of its own, unless an IF picks it."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.name = ""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.BoolOp | ast.Call):
            _group_arguments(node)
        super().generic_visit(node)
        parts = [x for x in ast.iter_child_nodes(node) if isinstance(x, ast.expr)]
        if _depth(node) > _DEEPEST or sum(map(_names, parts)) > _MOST_NAMES:
            for key, value in ast.iter_fields(node):
                is_list = isinstance(value, list)
                setattr(node, key, [*map(self._moved, value)] if is_list else self._moved(value))
        return node

    def _moved(self, part: object) -> object:
        if not isinstance(part, ast.expr) or isinstance(part, ast.Name | ast.Constant):
            return part
        symbol = Symbol(f"{self.name} (part {len(self.steps) + 1})")
        self.steps.append(Step(symbol, None, Expression(part)))
        return ast.Name(self.steps[-1].name)


def _group_arguments(node: ast.BoolOp | ast.Call) -> None:
    """Of `and`, `or`, `min` or `max`, whose value is the same with brackets anywhere."""
    parts = node.values if isinstance(node, ast.BoolOp) else node.args
    if len(parts) > _MOST_ARGUMENTS:
        halves = parts[: len(parts) // 2], parts[len(parts) // 2 :]
        parts[:] = (
            ast.BoolOp(node.op, x) if isinstance(node, ast.BoolOp) else ast.Call(node.func, x, [])
            for x in halves
        )


def _depth(node: ast.AST) -> int:
    own = len(node.values) if isinstance(node, ast.BoolOp) else not isinstance(node, ast.BinOp)
    return own + max(map(_depth, ast.iter_child_nodes(node)), default=0)


def _names(node: ast.AST) -> int:
    return sum(isinstance(x, ast.Name | ast.Constant) for x in ast.walk(node))


def joined(function: str, parts: Sequence[str]) -> str:
    """A call of AND or OR, on any number of `parts`."""
    if len(parts) > _MOST_NAMES:
        parts = [joined(function, x) for x in (parts[: len(parts) // 2], parts[len(parts) // 2 :])]
    return f"{function}({','.join(parts)})"


def cell_formula(expression: Expression, cells: Mapping[str, str]) -> str:
    """`cells` has the address of each name.

    A spreadsheet takes -x^2 as (-x)^2 and a^b^c as (a^b)^c, so those get brackets.

    >>> cell_formula(Expression(ast.parse("-x**2 + log(x)", mode="eval").body), {"x": "B2"})
    '=(-(B2^2))+LN(B2)'
    """
    return f"={_number(expression.tree, cells)}"


def quoted(text: str) -> str:
    """Text inside a formula."""
    return '"' + text.replace('"', '""') + '"'


def _number(node: ast.expr, cells: Mapping[str, str], binding: int = 0) -> str:
    """In brackets if it binds less tightly than `binding`."""
    match node:
        case ast.Constant(value=math.inf):
            return _VAST
        case ast.Constant(value=constant):
            return quoted(constant) if isinstance(constant, str) else repr(constant).upper()
        case ast.Name(id=name):
            return cells.get(name) or {"pi": "PI()"}[name]
        case ast.BinOp(left=left, op=operator, right=right):
            own = _BINDING[type(operator)]
            first = _number(left, cells, own + isinstance(operator, ast.Pow))
            text = f"{first}{_SIGNS[type(operator)]}{_number(right, cells, own + 1)}"
            return f"({text})" if own < binding else text
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return f"({'-' if isinstance(sign, ast.USub) else ''}{_number(operand, cells, 4)})"
        case ast.Call(func=ast.Name(id=name), args=arguments):
            parts = [_number(x, cells) for x in arguments]
            usual = f"{name.upper()}({','.join(parts)})"
            return _UNLIKE[name].format(*parts) if name in _UNLIKE else usual
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            return f"IF({_truth(test, cells)},{_number(body, cells)},{_number(otherwise, cells)})"
    return f"IF({_truth(node, cells)},1,0)"


def _truth(node: ast.expr, cells: Mapping[str, str]) -> str:
    match node:
        case ast.Compare(left=left, ops=operators, comparators=others):
            sides = [_number(x, cells) for x in (left, *others)]
            parts = [f"{sides[i]}{_SIGNS[type(x)]}{sides[i + 1]}" for i, x in enumerate(operators)]
            return parts[0] if len(parts) == 1 else f"AND({','.join(parts)})"
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return f"NOT({_truth(operand, cells)})"
        case ast.BoolOp(op=operator, values=[*earlier, last]):
            # AND and OR work out every part, though an earlier one may guard a later.
            text = _truth(last, cells)
            for part in reversed(earlier):
                rest = f"{text},FALSE" if isinstance(operator, ast.And) else f"TRUE,{text}"
                text = f"IF({_truth(part, cells)},{rest})"
            return text
    return f"{_number(node, cells)}<>0"
