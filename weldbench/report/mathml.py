"""Expressions as MathML, which a browser typesets with no script.

A browser does not break an equation, so one that is too wide for a printed page is broken here.
"""

import ast
import math
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from html import escape
from typing import Any, NamedTuple

import numpy as np

from weldbench.core.wording import with_unit
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.tracing import Integral, Step

# Widths are in em, for the widest of these fonts. Brackets and roots stretch only in such a font.
_FONTS = "'Cambria Math','STIX Two Math','Latin Modern Math','DejaVu Math TeX Gyre',math"
_LINE, _WIDEST_PIECE = 41.0, 35.0  # an A4 page has 50 at 10 pt, less the equation's number
_SMALL_LETTER, _CHARACTER, _WIDE_LETTER, _SCRIPT = 0.57, 0.65, 1.0, 0.75
_MINUS = "\N{MINUS SIGN}"
_SIGNS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.UAdd: "+",
    ast.Sub: _MINUS,
    ast.USub: _MINUS,
    ast.Lt: "<",
    ast.LtE: "≤",
    ast.Gt: ">",
    ast.GtE: "≥",
    ast.Eq: "=",
    ast.NotEq: "\N{NOT EQUAL TO}",
}
_FUNCTION_NAMES = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}


class _Box(NamedTuple):
    """Some MathML that is not broken."""

    xml: str
    width: float


def typeset(name: str, expression: Expression) -> str:
    """One `math` element for `name` = `expression`. Names are shown as they are, and escaped.

    >>> "<mfrac>" in typeset("half", Expression(ast.parse("width / 2", mode="eval").body))
    True
    """
    setter = _Setter(has_symbols=False)
    return _math([setter.name(name), _sign("="), *setter.number(expression.tree)])


def typeset_step(step: Step, values: Mapping[str, Any], has_symbols: bool) -> str:
    """A step of a working with its value, and with the branches marked that `values` take."""
    setter, statement = _Setter(has_symbols, values), step.statement
    if isinstance(step.value, np.bool_) and isinstance(statement, Expression):
        answer = _words("is true" if step.value else "is false")
        return _math([*setter.condition(statement.tree), answer])
    start = [setter.name(step.name), _sign("=")]
    if isinstance(statement, Integral):
        start += [*setter.integral(statement), _sign("=")]
    elif statement and not isinstance(statement.tree, ast.Constant):
        start += [*setter.number(statement.tree), _sign("=")]
    value = _joined(_value(values[step.name], step.symbol.unit))
    return _math([*start[:-1], _joined([start[-1], value])])


def symbol_text(symbol: str) -> str:
    """A symbol for a table, which has no subscripts.

    >>> symbol_text("sigma_Y"), symbol_text("X_R_BM")
    ('σ_Y', 'X_R,BM')
    """
    letter, *subscripts = map(_greek, symbol.split("_"))
    return f"{letter}_{','.join(subscripts)}" if subscripts else letter


def _greek(name: str) -> str:
    with suppress(KeyError):
        size = "CAPITAL" if name[:1].isupper() else "SMALL"
        return unicodedata.lookup(f"GREEK {size} LETTER {name.upper()}")
    return name


@dataclass(frozen=True)
class _Setter:
    """Turns a tree into boxes, between which a line may be broken."""

    has_symbols: bool
    values: Mapping[str, Any] | None = None
    """Of the case, unless it does not reach this part of the tree."""

    def name(self, name: str) -> _Box:
        if not self.has_symbols and name != "pi":
            return _token("mi", name)
        letter, _, subscript = symbol_text(name).partition("_")
        base = _token("mi", letter)
        return _scripted("msub", base, _token("mtext", subscript)) if subscript else base

    def number(self, node: ast.expr) -> list[_Box]:
        match node:
            case ast.Constant(value=constant):
                return [_constant(constant)]
            case ast.Name(id=name):
                return [self.name(name)]
            case ast.BinOp():
                return self._operation(node)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                return [
                    _token("mo", _SIGNS[type(node.op)], 'form="prefix"'),
                    *self._term(node.operand),
                ]
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, [self.number(x) for x in node.args])
            case ast.IfExp():
                return self._cases(node)
        return self._cases(ast.IfExp(node, ast.Constant(1), ast.Constant(0)))  # a condition

    def integral(self, integral: Integral) -> list[_Box]:
        limits = "".join(self.name(x).xml for x in (integral.low, integral.high))
        sign = _Box(f"<msubsup><mo>\N{INTEGRAL}</mo>{limits}</msubsup>", 2.5)
        differential = _joined([_THIN, _token("mtext", "d"), self.name(integral.variable)])
        return [sign, *self._term(integral.integrand.tree), differential]

    def _operation(self, node: ast.BinOp) -> list[_Box]:
        if isinstance(node.op, ast.Add | ast.Sub):
            left = self._term(node.left) if _is_cases(node.left) else self.number(node.left)
            return [*left, _sign(_SIGNS[type(node.op)]), *self._term(node.right)]
        if isinstance(node.op, ast.Mult):
            is_bare = not (_is_sum(node.left) or _is_cases(node.left))
            left = self.number(node.left) if is_bare else self._term(node.left)
            is_implied = self.has_symbols and not _needs_times(node.right)
            return [*left, _THIN if is_implied else _sign("×"), *self._term(node.right)]
        if isinstance(node.op, ast.Pow):
            return self._power(node.left, node.right)
        top, bottom = self.number(node.left), self.number(node.right)
        # Without brackets, it would be hard to see which of two bars is the main one.
        over, under = (
            _joined(_bracketed(boxes) if _is_fraction(side) else boxes)
            for side, boxes in ((node.left, top), (node.right, bottom))
        )
        if (width := max(over.width, under.width) + 0.4) <= _WIDEST_PIECE:
            return [_Box(f"<mfrac>{over.xml}{under.xml}</mfrac>", width)]
        return [
            *(_bracketed(top) if _is_loose(node.left) else top),
            _sign("/"),
            *_bracketed(bottom),
        ]

    def _term(self, node: ast.expr) -> list[_Box]:
        """What follows a sign, in brackets if it needs them."""
        return _bracketed(self.number(node)) if _is_loose(node) else self.number(node)

    def _power(self, base: ast.expr, exponent: ast.expr) -> list[_Box]:
        lower = self.number(base) if _is_atom(base) else _bracketed(self.number(base))
        match exponent:
            case ast.BinOp(left=top, op=ast.Div(), right=under) if _is_atom(top) and _is_atom(
                under
            ):
                upper = [*self.number(top), _token("mtext", "/"), *self.number(under)]
            case _:
                upper = self.number(exponent)
        raised = _scripted("msup", lower[-1], _joined(upper))
        if raised.width <= _WIDEST_PIECE + 4:
            return [*lower[:-1], raised]
        return _bracketed([*lower, _sign("^"), *_bracketed(upper)])

    def _call(self, name: str, arguments: list[list[_Box]]) -> list[_Box]:
        inside = [box for x in arguments for box in (_token("mo", ","), *x)][1:]
        whole = _joined(inside)
        if name == "sqrt" and whole.width <= _WIDEST_PIECE:
            return [_Box(f"<msqrt>{whole.xml}</msqrt>", whole.width + 1)]
        if name == "abs" and whole.width <= _WIDEST_PIECE:
            return _bracketed(inside, "||")
        first, *rest = _bracketed(inside)
        return [_joined([_token("mi", _FUNCTION_NAMES.get(name, name)), first]), *rest]

    def _cases(self, node: ast.expr) -> list[_Box]:
        """A row for each branch. The first whose condition holds is the one that applies."""
        rows: list[tuple[list[_Box], list[_Box]]] = []
        setter, unreached = self, replace(self, values=None)
        while isinstance(node, ast.IfExp):
            holds = math.nan
            if setter.values is not None:
                holds = float(Expression(node.test).evaluate(setter.values))
            taken = setter if abs(holds) > 0 else unreached
            condition = [_words("else if" if rows else "if"), *setter.condition(node.test)]
            rows.append((taken._branch(node.body), condition + taken._mark()))
            setter, node = setter if holds == 0 else unreached, node.orelse
        rows.append((setter._branch(node), [_words("otherwise"), *setter._mark()]))
        width = 1 + sum(max(_joined(x).width for x in column) for column in zip(*rows, strict=True))
        if width > _WIDEST_PIECE:
            parts = (part for value, test in rows for part in (value, [_INDENT, *test]))
            lines = [line for part in parts for line in _lines(part, _WIDEST_PIECE)]
            if (width := 1 + max(line.width for line in lines)) > _WIDEST_PIECE + 4:
                return [x for value, test in rows for x in (_token("mo", ";"), *value, *test)][1:]
            table = _table([line] for line in lines)
        else:
            table = _table([_joined(value), _joined(test)] for value, test in rows)
        return [_Box(f"<mrow><mo>{{</mo>{table}</mrow>", width)]

    def _branch(self, node: ast.expr) -> list[_Box]:
        return self._term(node) if _is_cases(node) else self.number(node)

    def _mark(self) -> list[_Box]:
        if self.values is None:
            return []
        style = 'style="font:bold 85% system-ui,sans-serif"'
        return [_joined([_SPACE, _token("mtext", "(this case)", style)])]

    def condition(self, node: ast.expr) -> list[_Box]:
        match node:
            case ast.Compare():
                boxes = self._branch(node.left)
                for sign, side in zip(node.ops, node.comparators, strict=True):
                    boxes += [_sign(_SIGNS[type(sign)]), *self._branch(side)]
            case ast.BoolOp():
                word, boxes = _words("and" if isinstance(node.op, ast.And) else "or"), []
                for part in node.values:
                    inner = self.condition(part)
                    boxes += [word, *(_bracketed(inner) if isinstance(part, ast.BoolOp) else inner)]
                del boxes[0]
            case ast.UnaryOp(op=ast.Not()):
                boxes = [_words("not"), *_bracketed(self.condition(node.operand))]
            case _:
                return self.condition(ast.Compare(node, [ast.NotEq()], [ast.Constant(0)]))
        return boxes


def _is_loose(node: ast.expr) -> bool:
    """Whether it needs brackets beside a sign."""
    return _is_sum(node) or _is_cases(node) or isinstance(_first(node), ast.UnaryOp)


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _is_fraction(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)


def _is_cases(node: ast.expr) -> bool:
    is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return is_negation or isinstance(node, ast.IfExp | ast.Compare | ast.BoolOp)


def _is_atom(node: ast.expr) -> bool:
    """A name, or a number with no power of ten."""
    is_plain_number = isinstance(node, ast.Constant) and "e" not in repr(node.value)
    return is_plain_number or isinstance(node, ast.Name)


def _first(node: ast.expr) -> ast.expr:
    """The first factor of a product."""
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        node = node.left
    return node


def _needs_times(factor: ast.expr) -> bool:
    """Set side by side, two numbers would read as one, and so would a number and a fraction."""
    match _first(factor):
        case (
            ast.Constant() | ast.BinOp(op=ast.Div()) | ast.BinOp(op=ast.Pow(), left=ast.Constant())
        ):
            return True
    return False


def _constant(constant: object) -> _Box:
    """With every figure that it has."""
    if isinstance(constant, str):
        return _token("mtext", f'"{constant}"')
    return _figures(repr(constant).removesuffix(".0"))


def _figures(text: str) -> _Box:
    digits, _, power = text.partition("e")
    box = _token("mn", digits.replace("-", _MINUS).replace("inf", "\N{INFINITY}"))
    if not power:
        return box
    raised = _scripted("msup", _token("mn", "10"), _figures(str(int(power))))
    return _joined([box, _sign("×"), raised])


def _value(value: float, unit: str) -> list[_Box]:
    if math.isnan(value):
        return [_token("mtext", "no value")]
    figures = _figures(with_unit(value + 0.0, ""))
    return [figures, _THIN, _THIN, _token("mtext", unit)] if unit else [figures]


def _token(tag: str, text: str, attribute: str = "") -> _Box:
    """All text passes through here, and is escaped."""
    opening = f"{tag} {attribute}".strip()
    return _Box(f"<{opening}>{escape(text)}</{tag}>", sum(map(_width, text)))


def _width(character: str) -> float:
    if character in "mwMW" or unicodedata.east_asian_width(character) in "WF":
        return _WIDE_LETTER
    if character.isupper():
        return (_CHARACTER + _WIDE_LETTER) / 2
    return _SMALL_LETTER if character.islower() else _CHARACTER


def _sign(text: str) -> _Box:
    return _token("mo", text, 'form="infix"')._replace(width=1.4)


def _words(text: str) -> _Box:
    return _joined([_SPACE, _token("mtext", text), _SPACE])


def _joined(boxes: list[_Box]) -> _Box:
    if len(boxes) == 1:
        return boxes[0]
    return _Box(f"<mrow>{''.join(x.xml for x in boxes)}</mrow>", sum(x.width for x in boxes))


def _scripted(tag: str, base: _Box, script: _Box) -> _Box:
    return _Box(f"<{tag}>{base.xml}{script.xml}</{tag}>", base.width + _SCRIPT * script.width)


def _bracketed(boxes: list[_Box], pair: str = "()") -> list[_Box]:
    """One box if it fits a line. Otherwise the brackets are loose, and do not stretch."""
    if _joined(boxes).width <= _WIDEST_PIECE:
        return [_joined([_token("mo", pair[0]), _joined(boxes), _token("mo", pair[1])])]
    return [_token("mtext", "["), *boxes, _token("mtext", "]")]


def _lines(boxes: list[_Box], width: float) -> list[_Box]:
    """Each line but the first is indented, and starts with its sign."""
    lines: list[list[_Box]] = [[]]
    for box in boxes:
        line = lines[-1]
        if len(line) > 2 and box is not _THIN and _joined([*line, box]).width > width:
            has_sign = line[-1].xml.startswith('<mo form="infix">') or line[-1] is _THIN
            sign = [line.pop()] if has_sign else []
            lines.append([_INDENT, *(_sign("×") if x is _THIN else x for x in sign)])
        lines[-1].append(box)
    return [_joined(line) for line in lines]


def _table(rows: Iterable[list[_Box]]) -> str:
    cell = '<mtd style="text-align:left;padding:.2em">{}</mtd>'
    lines = ("".join(cell.format(box.xml) for box in row) for row in rows)
    return f'<mtable displaystyle="true">{"".join(f"<mtr>{x}</mtr>" for x in lines)}</mtable>'


def _math(boxes: list[_Box]) -> str:
    lines = _lines(boxes, _LINE)
    body = lines[0].xml if len(lines) == 1 else _table([line] for line in lines)
    return f'<math displaystyle="true" style="font-family:{_FONTS}">{body}</math>'


_THIN, _SPACE, _INDENT = (_Box(f'<mspace width="{x}em"></mspace>', x) for x in (0.17, 0.5, 1.5))
