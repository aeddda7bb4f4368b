"""Numbers with units, as people type them."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from numbers import Real
from typing import Any

from weldbench.core.errors import InputError

# pint's own table would read "mPa" as millipascals, "mil" as an angle and degrees as a pure
# number. With only the units of this field, such slips are errors, and loading is quick.
_DEFINITIONS = (
    "mm = [length] = _ = millimetre = millimeter",
    "N = [force] = _ = newton",
    "deg = [angle] = _ = degree",
    "um = 1e-3 mm = _ = μm = micron",
    "cm = 10 mm",
    "m = 1e3 mm = _ = metre = meter",
    "km = 1e6 mm",
    "inch = 25.4 mm = in = inches",
    "ft = 12 inch = _ = foot = feet",
    "kN = 1e3 N",
    "MN = 1e6 N",
    "kgf = 9.80665 N",
    "tf = 1e3 kgf",
    "lbf = 4.4482216152605 N",
    "kip = 1e3 lbf",
    "Nmm = N * mm",
    "Nm = N * m",
    "kNm = kN * m",
    "MPa = N / mm ** 2",
    "Pa = 1e-6 MPa",
    "kPa = 1e-3 MPa = _ = KPa",
    "GPa = 1e3 MPa",
    "bar = 0.1 MPa",
    "psi = lbf / inch ** 2",
    "ksi = 1e3 psi",
    "psf = lbf / ft ** 2",
    "J = N * m",
    "kJ = 1e3 J",
    f"rad = {180 / math.pi!r} deg = _ = radian",
    "percent = 0.01",
    "microstrain = 1e-6",
)
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_FACTOR = re.compile(r"\s*([*/]?)\s*([^\W\d_]+)(?:\^?(-?(?:[01]\.5|[1-4])))?")
_SPELLINGS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "·": "*", "°": "deg", "%": "percent"}
    | {raised: f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)
_LONGEST_UNIT = 40


def tidy(text: str) -> str:
    """`text` trimmed, with full-width characters and typographic signs made plain."""
    # Powers go first, or normalising would turn 10³ into 103.
    plain = unicodedata.normalize("NFKC", text.translate(_SPELLINGS))
    return plain.translate(_SPELLINGS).strip()


def to_number(name: str, value: object, unit: str, written_in: str | None = None) -> float:
    """`value` as a number in `unit`. Without a unit of its own, it is in `written_in`, if given.

    >>> to_number("diameter", "24 in", "mm"), to_number("strain", "2", "", written_in="%")
    (609.6, 0.02)
    """
    if isinstance(value, Real) and not isinstance(value, bool):
        number, own = _to_float(value), ""
    elif isinstance(value, str) and (match := _NUMBER.fullmatch(tidy(value))):
        number, own = float(match[1]), match[2]
    else:
        raise InputError(f"{name} {value!r} is not a number")
    if own[:1] == "," or (own[:1].isdigit() and not own.startswith("1/")):
        raise InputError(f"{name} {value!r} is not a plain number; write it as 1234.5")
    if written := own or written_in:
        try:
            # Fifteen figures, so that "3 m" and 3000 are the same case to the last bit.
            number = float(f"{number * factor(written, unit):.15g}")
        except InputError as error:
            raise InputError(f"{name} {value!r}: {error}") from None
    if not math.isfinite(number):
        raise InputError(f"{name} {value!r} is not a finite number")
    return number


@lru_cache(maxsize=256)
def factor(written: str, unit: str) -> float:
    """How many of `unit` make one of `written`."""
    if written.strip() == unit or (not unit and written.strip() in ("-", "1")):
        return 1.0
    given, wanted = _parse(written), _parse(unit)
    if given.dimensionality != wanted.dimensionality:
        raise InputError(f"{written} cannot be converted to {unit or 'a pure number'}")
    return float((given / wanted).to("").magnitude)


@lru_cache(maxsize=256)
def is_unit(text: str) -> bool:
    """Whether `text` is a unit and nothing else."""
    if not text.strip():
        return False
    try:
        _parse(text)
    except InputError:
        return False
    return True


def _to_float(value: Real) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _parse(text: str) -> Any:
    """A product of known units with small powers. Nothing in `text` is ever evaluated."""
    registry = _registry()
    if len(text) > _LONGEST_UNIT:
        raise InputError(f"unknown unit {text[:_LONGEST_UNIT]!r}; it is too long")
    rest = re.sub(r"^1\s*(?=/)", "", tidy(text).replace("**", "^").replace('"', "inch"))
    rest = re.sub(r"(?:\N{SQUARE ROOT}|sqrt)\s*\(?([^\W\d_]+)\)?", r" \1^0.5", rest)
    product = registry.Quantity(1.0)
    while rest:
        match = _FACTOR.match(rest)
        unit = _spelling(match[2]) if match else None
        if not match or not unit:
            raise InputError(f"unknown unit {text!r}; try one such as mm, m, in, MPa, deg or %")
        power = float(match[3] or 1) * (-1 if match[1] == "/" else 1)
        product, rest = product * registry.Quantity(1.0, unit) ** power, rest[match.end() :]
    return product


def _spelling(word: str) -> str | None:
    """The unit called `word`. Letter case counts only where someone chose it, as in mPa."""
    flattened = word in (word.upper(), word.lower(), word.capitalize())
    found = _registry().parse_unit_name(word, case_sensitive=not flattened)
    return found[0][1] if found else None


@cache
def _registry() -> Any:
    import pint  # slow to import, and most inputs are bare numbers

    registry: Any = pint.UnitRegistry(None)
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry
