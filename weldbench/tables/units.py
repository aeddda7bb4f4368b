"""Numbers with units, as people type them or as pint holds them. A new unit goes in here."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, lru_cache
from numbers import Real
from typing import Any

import numpy as np

from weldbench.core.errors import InputError
from weldbench.core.wording import between
from weldbench.modelling.inputs import InputSpec, has_unit

# pint's own table would read "mPa" as millipascals, "mil" as an angle and degrees as a pure
# number. With only the units of this field, such slips are errors, and loading is quick.
_DEFINITIONS = (
    "mm = [length] = _ = millimetre = millimeter",
    "N = [force] = _ = newton",
    "deg = [angle] = _ = degree",
    "K = [temperature] = _ = kelvin = degC = degK",  # as changes; `factor` guards a level
    "degF = 5 / 9 * K",
    "um = 1e-3 mm = _ = μm = micron",
    "cm = 10 mm",
    "m = 1e3 mm = _ = metre = meter",
    "km = 1e6 mm",
    "inch = 25.4 mm = in = inches",
    "ft = 12 inch = _ = foot = feet",
    "yd = 3 ft = _ = yard",
    "kN = 1e3 N",
    "MN = 1e6 N",
    "kgf = 9.80665 N",
    "tf = 1e3 kgf",
    "lbf = 4.4482216152605 N = _ = lb",
    "kip = 1e3 lbf",
    "Nmm = N * mm",
    "Nm = N * m",
    "kNm = kN * m",
    "MPa = N / mm ** 2",
    "Pa = 1e-6 MPa",
    "kPa = 1e-3 MPa = _ = KPa",
    "GPa = 1e3 MPa",
    "bar = 0.1 MPa = _ = barg",
    "psi = lbf / inch ** 2 = _ = psig",
    "ksi = 1e3 psi",
    "psf = lbf / ft ** 2",
    "ksf = 1e3 psf",
    "pcf = lbf / ft ** 3",
    "pci = lbf / inch ** 3",
    "J = N * m",
    "kJ = 1e3 J",
    f"rad = {180 / math.pi!r} deg = _ = radian",
    "percent = 0.01",
    "permille = 1e-3",
    "microstrain = 1e-6 = _ = με",
)
# Only a user's own model has these. Any table may use such short words for something else.
_FOR_OWN_MODELS = (
    "kg = [mass] = _ = kilogram",
    "g = 1e-3 kg = _ = gram",
    "tonne = 1e3 kg = t",
    "s = [time] = _ = second = sec",
    "ms = 1e-3 s",
    "minute = 60 s = min",
    "h = 60 minute = _ = hour = hr",
    "day = 24 h",
    "year = 365.25 day = yr",
    "Hz = 1 / s",
    "W = J / s",
    "kW = 1e3 W",
    "A = [current] = _ = ampere",
    "V = W / A = _ = volt",
    "cycle = 1",
    "HV = [hardness]",
)
NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_FRACTION = re.compile(
    r"(?P<sign>[-+]?)(?:(?P<whole>\d{1,6})(?: +| ?- ?))?(?P<top>\d{1,6}) ?/ ?(?P<bottom>\d{1,6})"
    r"(?![\d.,/])\s*(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
# Any other pair of numbers with a slash is more likely a date, or two sizes.
_DENOMINATORS = (2, 3, 4, 8)
_INCH_DENOMINATORS = (*_DENOMINATORS, 16, 32, 64, 128)
_FACTOR = re.compile(r"\s*([*/]?)\s*([^\W\d_]+)(?:\^?(-?(?:[01]\.5|[1-4])))?")
_SPELLINGS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{FRACTION SLASH}": "/", "°": "deg", "%": "percent", "‰": "permille"}
    | dict.fromkeys("·\N{DOT OPERATOR}\N{KATAKANA MIDDLE DOT}", "*")
    | {raised: f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)
_FRACTION_AFTER_DIGIT = re.compile(r"(?<=\d)(?=[¼-¾⅐-⅞])")
# Other ways to write a unit, each with its plain form. They are applied in this order.
_NOTATIONS = (
    (r"^1\s*(?=/)", ""),
    (r"\*\*", "^"),
    ("[\"\u201d]|['\u2019\u2032]{2}", "inch"),
    ("['\u2019\u2032]", "ft"),
    (r"-\^", "^-"),  # a raised minus sign
    (r"\^?[({](-?[\d./]+)[)}]", r"^\1"),
    (r"(?<![\d.])1/2", "0.5"),
    (r"(?<![\d.])3/2", "1.5"),
    (r"\^\.5", "^0.5"),
    (r"(?<=[A-Za-z])[-.](?=[A-Za-z\N{SQUARE ROOT}])", "*"),
    (r"(?<=in|ft)\.", ""),
    (r"(?:\N{SQUARE ROOT}|sqrt)\s*\(?([^\W\d_]+)\)?", r" \1^0.5"),
)
_NO_UNIT = re.compile("[-\u2010-\u2015\u30fc]{1,3}")
_LONGEST_UNIT = 40
_IN_PINT = {"": "dimensionless", "deg": "degree"}
_EVERYDAY_UNITS = {
    "": ("%",),
    "mm": ("m", "in"),
    "MPa": ("ksi", "GPa", "kPa", "psi", "Pa"),
    "N*mm": ("kNm",),
    "N/mm^3": ("kN/m3", "pcf"),
    "J/mm": ("kJ/mm", "kJ/cm", "J/cm"),
}
"""For each base unit, those that a bare number may have been meant in."""


def tidy(text: str) -> str:
    """`text` trimmed, with full-width characters and typographic signs made plain."""
    if not text.isascii():
        # Powers and fractions go first, or normalising would turn 10³ into 103 and 1½ into 11/2.
        text = _FRACTION_AFTER_DIGIT.sub(" ", text).translate(_SPELLINGS)
        text = unicodedata.normalize("NFKC", text)
    elif "%" not in text:  # the one plain character that has a spelling
        return text.strip()
    return text.translate(_SPELLINGS).strip()


def to_number(
    name: str, value: object, unit: str, written_in: str | None = None, is_level: bool = False
) -> float:
    """`value` as a number in `unit`.

    Args:
        name: The input that `value` is for, to name in an error.
        value: A number, a pint quantity, or text such as "24 in" or "1 1/2 in".
        unit: The unit of the result, such as "mm"; "" for a pure number.
        written_in: The unit of a `value` that has none of its own. Without it, that is `unit`.
        is_level: Whether it is a temperature that may be a level, and not only a change.

    >>> to_number("diameter", "24 in", "mm"), to_number("strain", "2", "", written_in="%")
    (609.6, 0.02)
    """
    if is_level and has_unit(value):
        raise InputError(f"{name} is a temperature; give it bare, in {unit}")
    if isinstance(value, str):
        number, written = _read(name, value, unit, written_in)
    elif has_unit(value):
        number, written = _to_float(name, in_unit(name, value, unit)), unit or "1"
    else:
        number, written = _to_float(name, value), written_in
    if written:
        try:
            if is_level and tidy(written) != tidy(unit):  # the scales have different zeros
                raise InputError(f"give this temperature in {unit}, not in {written}")
            # To fifteen figures, so that "3 m" and 3000 are the same case to the last bit.
            number = float(f"{number * factor(written, unit):.15g}")
        except InputError as error:
            raise InputError(f"{name} {value!r}: {error}") from None
    if not math.isfinite(number):
        raise InputError(f"{name} {value!r} is not a finite number")
    return number


def is_bare(value: object) -> bool:
    """Whether `value`, which `to_number` has taken, has no unit of its own."""
    if isinstance(value, str):
        return not re.search(r"[^\d\s.,/eE+-]", tidy(value))
    return not has_unit(value)


def is_dash(text: str) -> bool:
    """Whether `text` is a dash, which tables put where there is no unit."""
    return bool(_NO_UNIT.fullmatch(text.strip()))


@lru_cache(maxsize=256)
def factor(written: str, unit: str) -> float:
    """How many of `unit` make one of `written`."""
    is_count = is_dash(written) or written.strip().lower() in ("1", "cycle", "cycles")
    if written.strip() == unit or (not unit and is_count):
        return 1.0
    if is_dash(written):
        raise InputError(f"{written} stands for a pure number; give a unit such as {unit}")
    is_own = bool(unit) and not is_unit(unit)
    given, wanted = parse_unit(written, is_own), parse_unit(unit, is_own)
    if given.dimensionality != wanted.dimensionality:
        raise InputError(f"{written} cannot be converted to {unit or 'a pure number'}")
    if unit == "degC" and tidy(written) != unit:  # the other scales have another zero
        raise InputError(f"give this temperature in degC, not in {written}")
    return float((given / wanted).to("").magnitude)


def require_known(unit: str) -> None:
    """Raise an InputError unless a user's model may declare `unit`."""
    parse_unit(unit, is_own=not is_unit(unit))


def is_temperature(unit: str) -> bool:
    """Whether `unit` is a scale of temperature, and nothing else."""
    # A glance at the text spares most cases the slow import of pint.
    return bool(re.search("(?i)k|deg[cfk]|°[cfk]|℃|℉", unit)) and converts(unit, "K")


def converts(written: str, unit: str) -> bool:
    """Whether `written` is a unit of the same kind as `unit`."""
    return (
        is_unit(written) and parse_unit(written).dimensionality == parse_unit(unit).dimensionality
    )


def is_same_unit(unit: str, other: str) -> bool:
    """Whether the two are spellings of one unit."""
    try:
        return factor(unit, "" if is_dash(other) else other) == 1
    except InputError:
        return False


def is_pure_number(unit: str) -> bool:
    """Whether `unit` has no dimension, as with % or a dash."""
    return is_dash(unit) or (is_unit(unit) and parse_unit(unit).dimensionless)


@lru_cache(maxsize=256)
def is_unit(text: str) -> bool:
    """Whether `text` is a unit and nothing else."""
    if not text.strip():
        return False
    try:
        parse_unit(text)
    except InputError:
        return False
    return True


def _read(name: str, text: str, unit: str, written_in: str | None) -> tuple[float, str | None]:
    """The number in `text`, and the unit that it is written in."""
    plain = tidy(text)
    if "/" in plain and (match := _FRACTION.fullmatch(plain)):
        written = match["unit"] or written_in
        if unit and not written:
            raise InputError(f'{name} {text!r} is a fraction with no unit; write it as "3/8 in"')
        return _fraction(name, match, written), written
    if not (match := NUMBER.fullmatch(plain)):
        raise InputError(f"{name} {text!r} is not a number")
    own = match[2]
    is_trailing_minus = plain == f"{match[1]}-"
    if is_trailing_minus or own[:1] == "," or (own[:1].isdigit() and not own.startswith("1/")):
        raise InputError(f"{name} {text!r} is not a plain number; write it as 1234.5")
    return float(match[1]), own or written_in


def _fraction(name: str, match: re.Match[str], written: str | None) -> float:
    top, bottom = int(match["top"]), int(match["bottom"])
    usual = _INCH_DENOMINATORS if is_same_unit(written or "", "in") else _DENOMINATORS
    if top >= bottom or bottom not in usual:
        raise InputError(
            f"{name} {match[0]!r} is not a usual fraction such as 1 3/8; write it as a decimal"
        )
    size = int(match["whole"] or 0) + top / bottom
    return -size if match["sign"] == "-" else size


def _to_float(name: str, value: object) -> float:
    number = value[()] if isinstance(value, np.ndarray) else value
    if not isinstance(number, Real | Decimal) or isinstance(number, bool):
        raise InputError(f"{name} {' '.join(repr(value).splitlines())} is not a number")
    try:
        return float(number)
    except OverflowError:
        return math.inf


@lru_cache(maxsize=256)
def parse_unit(text: str, is_own: bool = False) -> Any:
    """A product of known units with small powers. Nothing in `text` is ever evaluated."""
    registry = _registry(is_own)
    if len(text) > _LONGEST_UNIT:
        raise InputError(f"unknown unit {text[:_LONGEST_UNIT]!r}; it is too long")
    rest = tidy(text)
    for notation, plain in _NOTATIONS:
        rest = re.sub(notation, plain, rest)
    product = registry.Quantity(1.0)
    while rest:
        match = _FACTOR.match(rest)
        unit = _spelling(match[2], registry) if match else None
        if not match or not unit:
            raise InputError(f"unknown unit {text!r}; try one such as mm, m, in, MPa, deg or %")
        power = float(match[3] or 1) * (-1 if match[1] == "/" else 1)
        product, rest = product * registry.Quantity(1.0, unit) ** power, rest[match.end() :]
    return product


def _spelling(word: str, registry: Any) -> str | None:
    """The unit called `word`. Letter case counts only where someone chose it, as in mPa."""
    flattened = word in (word.upper(), word.lower(), word.capitalize())
    found = registry.parse_unit_name(word, case_sensitive=not flattened)
    return found[0][1] if found else None


@cache
def _registry(is_own: bool) -> Any:
    import pint  # slow to import, and most inputs are bare numbers

    registry: Any = pint.UnitRegistry(None)
    for definition in _DEFINITIONS + (_FOR_OWN_MODELS if is_own else ()):
        registry.define(definition)
    return registry


def in_unit(name: str, value: Any, unit: str) -> Any:
    """The bare number or array that `value` stands for in `unit`.

    Args:
        name: The input that `value` is for, to name in an error.
        value: A pint quantity, a list that may hold some, or a bare number or array. What is bare
            is taken to be in `unit` already, and is returned as it is.
        unit: The input's own unit, such as "mm"; "" for a pure number.

    Raises:
        InputError: If the quantity is of another kind, or is not pint's.
    """
    if isinstance(value, list | tuple):
        return [in_unit(name, item, unit) for item in value]
    if not has_unit(value):
        return value
    wanted = unit or "a pure number"
    if not hasattr(value, "m_as"):
        raise InputError(f"{name} has a unit that cannot be read; give it bare, as {wanted}")
    # To pint an angle is a pure number, so it would turn a bare 90 into 5157 degrees.
    is_angle = "radian" in dict(value.to_root_units().unit_items())
    try:
        if unit == "K":  # a change of temperature, to which a scale's zero adds nothing
            return value.m_as(unit) - type(value)(0.0, value.units).m_as(unit)
        if is_angle == (unit in ("deg", "rad")):
            return value.m_as(_IN_PINT.get(unit, unit))
    except (TypeError, AttributeError):  # pint's errors for another kind, and an unknown unit
        pass
    raise InputError(f"{name}: {value.units} cannot be converted to {wanted}")


def require_one_unit(name: str, spec: InputSpec, numbers: Iterable[float]) -> None:
    """Refuse bare `numbers` if none is plausible as it stands, and all are in another unit."""
    if spec.plausible is None or spec.unit is None:
        return
    (low, high), sizes = spec.plausible, [x for x in numbers if x]
    if not sizes or any(low <= x <= high for x in sizes):
        return
    for other in _EVERYDAY_UNITS.get(spec.unit, ()):
        if all(low <= x * factor(other, spec.unit) <= high for x in sizes):
            size = max(sizes)
            as_it_stands = f"{size:g} {spec.unit}" if spec.unit else f"{100 * size:g} %"
            raise InputError(
                f"{name} {size:g} has no unit, and is usually {between(low, high, spec.unit)}; "
                f'give it one, as in "{size:g} {other}" or "{as_it_stands}"'
            )
