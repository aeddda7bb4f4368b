"""Work out the unit of an expression, and write into it the factors that its units need."""

import ast
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from weldbench.core.errors import InputError, require
from weldbench.modelling.expressions.angles import AS_TYPED, SHARES, TO_RADIANS
from weldbench.modelling.expressions.expression import Expression

_EXACTLY = 1e-3
_LEAST_FACTOR = 20  # a smaller number that equals a conversion is likely to be there by chance
_MOST_NUMBERS = 20  # of one product, among which a conversion is looked for


@dataclass(frozen=True)
class Unit:
    """A multiple of a product of powers of base units, such as N and mm."""

    size: float = 1.0
    powers: Mapping[str, float] = field(default_factory=dict)

    def times(self, other: "Unit", power: float = 1) -> "Unit":
        """This one, times `other` to that power."""
        powers = {
            name: self.powers.get(name, 0) + power * other.powers.get(name, 0)
            for name in {**self.powers, **other.powers}
        }
        kept = {name: x for name, x in powers.items() if abs(x) > 1e-9}
        with np.errstate(all="ignore"):
            size = float(self.size * np.power(other.size, float(power)))
        require(0 < size < math.inf, "a power of a unit in it is too large; scale it")
        return Unit(size, kept)

    def factor_to(self, wanted: "Unit") -> float | None:
        """None if `wanted` is of another kind. Radians may pass for a pure number; degrees not."""
        gap = self.times(wanted, -1)
        degrees, radians = gap.powers.get("deg", 0), (x.powers.get("rad", 0) for x in (gap, self))
        if gap.powers.keys() - {"deg", "rad"} or -degrees not in (0, *radians):
            return None
        return float(gap.size * TO_RADIANS**degrees)

    @property
    def kind(self) -> str:
        """In base units, as in "MPa*mm^0.5"."""
        force, length = self.powers.get("N", 0), self.powers.get("mm", 0)
        is_stress = force > 0 and length <= -1.5 * force
        as_stress = Unit(1, {"MPa": 1, "N": -1, "mm": 2})
        powers = self.times(as_stress, force if is_stress else 0).powers
        names = sorted(powers, key=lambda name: (name.islower(), name))
        return "*".join(x if powers[x] == 1 else f"{x}^{powers[x]:g}" for x in names)


PURE, DEGREE, RADIAN = Unit(), Unit(1, {"deg": 1}), Unit(1, {"rad": 1})
WORD = Unit(1, {"word": 1})
"""What an input has whose value is one of its choices of words."""
_DIVIDE = "divide it by a value with that unit"
_TAKES_AND_GIVES = {
    **dict.fromkeys(("sin", "cos", "tan"), (RADIAN, PURE)),
    **dict.fromkeys(("asin", "acos", "atan"), (PURE, RADIAN)),
    **dict.fromkeys(("exp", "log", "log10", "sinh", "cosh", "tanh"), (PURE, PURE)),
    **dict.fromkeys(("floor", "ceil"), (PURE, PURE)),
    "radians": (DEGREE, RADIAN),
    "degrees": (RADIAN, DEGREE),
}


class _Term(NamedTuple):
    """A part of an expression, with its factors written in."""

    tree: ast.expr
    unit: Unit | None
    """None if it rests on a result whose unit nobody has given."""
    typed: ast.expr
    """As the user wrote it, for a message."""
    numbers: tuple[float, ...] = ()
    """The bare numbers that multiply it, among which may be a conversion of the user's own."""

    @property
    def is_zero(self) -> bool:
        return isinstance(self.tree, ast.Constant) and self.tree.value == 0

    def holds(self, factor: float, tolerance: float) -> bool:
        """Whether one or two of its numbers, or all of them, come to `factor`."""
        groups = (*combinations(self.numbers, 1), *combinations(self.numbers, 2), self.numbers)
        return any(math.isclose(math.prod(x), factor, rel_tol=tolerance) for x in groups)

    def __str__(self) -> str:
        text = ast.unparse(self.typed)
        text = text if len(text) <= 40 else f"{text[:37]}..."
        if self.unit is None:
            return text
        like = "like " if self.unit.kind and self.unit.size != 1 else ""
        return f"{text} ({like}{self.unit.kind or 'a pure number'})"


@dataclass(frozen=True)
class Converter:
    """Turns an expression that carries its units into one of plain numbers."""

    units: Mapping[str, Unit]
    """Of the names whose unit is known."""
    measure: Callable[[str], tuple[float, Unit]]
    """Reads a number with its unit, such as "355 MPa"."""
    is_strict: bool = True
    """If not, a bare number is in N and mm, so two kinds may meet where no factor is in doubt."""

    def converted(self, expression: Expression, unit: Unit) -> Expression:
        """The one whose value is in `unit`, given each name's value in that name's unit."""
        return Expression(self._in(self._term(expression.tree), unit).tree)

    def of_words(self, expression: Expression) -> Expression:
        """The same for one whose value is a word, so that only its conditions have units."""
        node = expression.tree
        if not isinstance(node, ast.IfExp):
            return expression
        body, otherwise = (self.of_words(Expression(x)).tree for x in (node.body, node.orelse))
        return Expression(ast.IfExp(self._term(node.test).tree, body, otherwise))

    def _term(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value=str(text)):
                value, unit = self.measure(text)
                return _Term(ast.Constant(value), unit, node)
            case ast.Constant() | ast.Name(id="pi"):
                return _Term(node, PURE, node, (float(Expression(node).evaluate({})),))
            case ast.Name(id=name):
                return _Term(node, self.units.get(name), node)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return _as_converted_angle(self._product(node))
            case ast.BinOp(op=ast.Pow()):
                return self._power(node)
            case ast.BinOp():
                (left, right), alike = self._alike(node, [node.left, node.right])
                return alike._replace(tree=ast.BinOp(left, node.op, right))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                inner = self._term(node.operand)
                return inner._replace(tree=ast.UnaryOp(node.op, inner.tree), typed=node)
            case ast.IfExp():
                branches, alike = self._alike(node, [node.body, node.orelse])
                return alike._replace(tree=ast.IfExp(self._term(node.test).tree, *branches))
            case ast.Call(func=ast.Name(id=name)):
                return self._call(node, name)
        return _Term(self._condition(node), PURE, node)

    def _condition(self, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.UnaryOp):
            return ast.UnaryOp(node.op, self._term(node.operand).tree)
        if isinstance(node, ast.BoolOp):
            return ast.BoolOp(node.op, [self._term(x).tree for x in node.values])
        assert isinstance(node, ast.Compare), "`parse` admits nothing else"
        sides = [node.left, *node.comparators]
        if any(isinstance(x, ast.Name) and self.units.get(x.id) is WORD for x in sides):
            return node
        left, *others = self._alike(node, sides)[0]
        return ast.Compare(left, node.ops, others)

    def _product(self, node: ast.expr) -> _Term:
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)):
            return self._term(node)
        left, right = self._product(node.left), self._product(node.right)
        power = 1 if isinstance(node.op, ast.Mult) else -1
        self._require_units([left, right])
        return _Term(
            ast.BinOp(left.tree, node.op, right.tree),
            left.unit and right.unit and left.unit.times(right.unit, power),
            node,
            (*left.numbers, *_raised(right, power, node, node).numbers)[-_MOST_NUMBERS:],
        )

    def _power(self, node: ast.BinOp) -> _Term:
        base, exponent = self._term(node.left), self._in(self._term(node.right), PURE)
        if Expression(exponent.tree).names:
            base = self._in(base, PURE, f"to take a power that varies, {_DIVIDE}")
            return _Term(ast.BinOp(base.tree, node.op, exponent.tree), base.unit and PURE, node)
        power = float(Expression(exponent.tree).evaluate({}))
        return _raised(base, power, ast.BinOp(base.tree, node.op, exponent.tree), node)

    def _call(self, node: ast.Call, name: str) -> _Term:
        if name not in (*_TAKES_AND_GIVES, "sqrt"):
            arguments, alike = self._alike(node, node.args)
            tree = ast.Call(node.func, arguments, [])
            return _Term(tree, RADIAN, node) if name == "atan2" else alike._replace(tree=tree)
        is_in_degrees = name == "radians" and self.is_strict
        given = self._term(_with_degrees(node.args[0]) if is_in_degrees else node.args[0])
        if name == "sqrt":
            return _raised(given, 0.5, ast.Call(node.func, [given.tree], []), node)
        takes, gives = _TAKES_AND_GIVES[name]
        if not (name == "radians" and given.unit == PURE):
            given = self._in(given, takes, f"to take its {name}, {_DIVIDE}")
        return _Term(ast.Call(node.func, [given.tree], []), gives, node)

    def _alike(self, node: ast.expr, parts: Sequence[ast.expr]) -> tuple[list[ast.expr], _Term]:
        """The parts in one unit, and a term that has it. Zero is the same in any."""
        terms = [*map(self._term, parts)]
        self._require_units(terms)
        if any(x.unit is None for x in terms):
            return [x.tree for x in terms], _Term(node, None, node)
        lead = max(terms, key=lambda x: (bool(x.unit and x.unit.powers), not x.is_zero))
        unit = lead.unit or PURE
        if not unit.powers and any(x.unit == PURE and not x.is_zero for x in terms):
            unit = PURE
        terms = [self._in(x, unit, beside=lead) for x in terms]
        numbers = () if unit == PURE else tuple(n for x in terms for n in x.numbers)
        return [x.tree for x in terms], _Term(node, unit, node, numbers[-_MOST_NUMBERS:])

    def _in(self, term: _Term, unit: Unit, remedy: str = "", beside: _Term | None = None) -> _Term:
        if term.unit is None or term.is_zero:
            return term
        factor = term.unit.factor_to(unit)
        if factor is None:
            if not self.is_strict and math.isclose(term.unit.size, unit.size):
                return term
            raise _mismatch(term, unit, remedy, beside)
        if math.isclose(factor, 1):
            return term
        require(
            term.unit.powers != {"K": 1},
            f"{term} is on another scale of temperature, with another zero; use one scale",
        )
        if own := self._own_factor(term, term.unit, unit, factor):
            raise InputError(
                f"{term} would be converted twice, since its units give the factor of {own:.4g} "
                "already; take yours out"
            )
        return _Term(ast.BinOp(term.tree, ast.Mult(), ast.Constant(factor)), unit, term.typed)

    def _own_factor(self, term: _Term, given: Unit, wanted: Unit, factor: float) -> float | None:
        """The conversion, or the part of it, that is among the term's bare numbers."""
        is_angle = given.powers.get("deg") != wanted.powers.get("deg")
        shares, tolerance = (SHARES, AS_TYPED) if is_angle else ((1,), 0.005)
        is_large = not 1 / _LEAST_FACTOR < factor < _LEAST_FACTOR
        if is_large and any(term.holds(factor * x, tolerance) for x in shares):
            return factor
        named = (self.units.get(name, PURE) for name in Expression(term.tree).names)
        for size in filter(_is_telling, (factor, wanted.size, *(x.size for x in named))):
            if any(term.holds(size**x, _EXACTLY) for x in (1, -1)):
                return max(size, 1 / size)
        return None

    def _require_units(self, terms: Sequence[_Term]) -> None:
        """A result of unknown unit may meet only pure numbers, which leave it as it is."""
        unknown = [x for x in terms if x.unit is None]
        if self.is_strict and unknown and any(x.unit not in (None, PURE) for x in terms):
            name = next(x for x in Expression(unknown[0].tree).names if x not in self.units)
            raise InputError(
                f'the unit of {name} is not known; under [solver], write units."{name}" = "MPa", '
                "or whichever it is"
            )


def _is_telling(size: float) -> bool:
    """Whether a number that equals it closely is a conversion: 6.895 and 100 are, but not 10."""
    size = max(size, 1 / size)
    return size >= _LEAST_FACTOR or (size > 2 and not math.isclose(size, round(size)))


def _raised(base: _Term, power: float, tree: ast.expr, typed: ast.expr) -> _Term:
    with np.errstate(all="ignore"):
        numbers = np.power(base.numbers, power).tolist()
    return _Term(tree, base.unit and PURE.times(base.unit, power), typed, (*numbers,))


def _with_degrees(node: ast.expr) -> ast.expr:
    """In radians(90 - angle), the bare number can only be in degrees."""
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            return ast.BinOp(_with_degrees(node.left), node.op, _with_degrees(node.right))
        case ast.Constant(value=int(number) | float(number)):
            return ast.Constant(f"{number} deg")
    return node


def _as_converted_angle(product: _Term) -> _Term:
    """Everyone reads angle * pi / 180 as radians, and atan(x) * 180 / pi as degrees."""
    if product.unit is None or {"deg", "rad"} <= product.unit.powers.keys():
        return product
    powers, to_radians = product.unit.powers, RADIAN.times(DEGREE, -1)
    has_pi = any(math.isclose(x, math.pi, rel_tol=1e-3) for x in product.numbers)
    is_share_of_pi = has_pi and min(product.numbers) < 1 / _LEAST_FACTOR  # as in pi * angle / 360
    if powers.get("deg") == 1 and (is_share_of_pi or product.holds(TO_RADIANS, AS_TYPED)):
        return product._replace(unit=product.unit.times(to_radians), numbers=())
    if powers.get("rad") == 1 and product.holds(1 / TO_RADIANS, AS_TYPED):
        return product._replace(unit=product.unit.times(to_radians, -1), numbers=())
    return product


def _mismatch(term: _Term, wanted: Unit, remedy: str, beside: _Term | None) -> InputError:
    assert term.unit is not None
    lacking = replace(wanted.times(term.unit, -1), size=1)
    if lacking == DEGREE and not beside:
        remedy = "put degrees() around an angle in radians, or write a number as in '90 deg'"
    elif lacking == PURE.times(DEGREE, -1):
        remedy = "put radians() around the angle, or write a number as in '90 deg'"
    elif beside:
        remedy = f"write a number with its unit, as in '2 {wanted.kind}', and give each input one"
    elif not remedy:
        over = PURE.times(lacking, -1).kind
        example = f"/ '1 {over}'" if over.count("^-") < lacking.kind.count("^-") else ""
        example = example or f"* '1 {lacking.kind}'"
        remedy = f"correct the unit, or write a number with its own, as in {example}"
    return InputError(
        f"{term} cannot be converted to "
        f"{f'the unit of {beside}' if beside else wanted.kind or 'a pure number'}; {remedy}"
    )
