"""The units in the expressions of a model file's FE side, by the version of the file."""

import math
from collections.abc import Mapping
from functools import lru_cache

from weldbench.core.errors import InputError, require
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope
from weldbench.modelling.expressions.units import DEGREE, PURE, RADIAN, WORD, Converter, Unit
from weldbench.tables.units import NUMBER, is_unit, parse_unit, tidy

_BASES = {"length": "mm", "force": "N", "angle": "deg", "temperature": "K", "mass": "kg"}
_BASES |= {"time": "s", "current": "A", "hardness": "HV"}
_UPGRADE = (
    "it has one value in plain numbers, as this file's schema reads it, and another with its "
    "units; write schema = 2 at the top, and take out any factor of your own that converts units"
)


def of_output(
    expression: Expression, scope: Scope, results: Mapping[str, str], unit: str
) -> Expression:
    """An output's `fe` in plain numbers, to give its `unit`. `results` has the known units."""
    if scope.has_units:
        return _converter(scope, results, is_strict=True).converted(expression, _unit(unit))
    return _as_before(expression, scope, results, unit)


def of_results(expression: Expression, results: Mapping[str, str], unit: str) -> Expression:
    """The same for one that has only results, which a file of any version converts."""
    converter = _converter(Scope({}), results, is_strict=True)
    return converter.converted(expression, _unit(unit))


def of_section(expression: Expression, scope: Scope, unit: str | None) -> Expression:
    """A value of a section in plain numbers, to give `unit`, which is None for a word."""
    if scope.has_units:
        return _loosely(expression, scope, {}, unit)
    return _as_before(expression, scope, {}, unit)


def _as_before(
    expression: Expression, scope: Scope, results: Mapping[str, str], unit: str | None
) -> Expression:
    """An older file may hold its own factor, so it is taken only if its units need none."""
    try:
        converted = _loosely(expression, scope, results, unit)
    except InputError:
        raise InputError(_UPGRADE) from None
    require(converted.text() == expression.text(), _UPGRADE)
    return expression


def _loosely(
    expression: Expression, scope: Scope, results: Mapping[str, str], unit: str | None
) -> Expression:
    converter = _converter(scope, results, is_strict=False)
    if unit is None:
        return converter.of_words(expression)
    return converter.converted(expression, _unit(unit))


def _converter(scope: Scope, results: Mapping[str, str], is_strict: bool) -> Converter:
    units = {name: _unit(text) for name, text in results.items()}
    units |= {name: WORD if x.unit is None else _unit(x.unit) for name, x in scope.inputs.items()}
    return Converter(units, _measure, is_strict)


@lru_cache(maxsize=256)
def _unit(text: str) -> Unit:
    if not text:
        return PURE
    found = parse_unit(text, is_own=not is_unit(text)).to_root_units()
    powers = {_BASES[kind.strip("[]")]: float(x) for kind, x in found.dimensionality.items()}
    unit = Unit(float(found.magnitude), powers)
    if "rad" in text.lower():
        return unit.times(Unit(math.pi / 180).times(RADIAN).times(DEGREE, -1), powers.get("deg", 0))
    return unit


def _measure(text: str) -> tuple[float, Unit]:
    match = NUMBER.fullmatch(tidy(text))
    if not match or not math.isfinite(float(match[1])):
        raise InputError(f"{text!r:.30} is not a number with its unit; write it as in '355 MPa'")
    return float(match[1]), _unit(match[2].removeprefix("1") if match[2][:2] == "1/" else match[2])
