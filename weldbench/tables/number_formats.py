"""What a cell's number format tells its reader: a unit, a percentage, or a number in thousands."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from weldbench.tables.rows import BOUND_SIGN, StoredNumber
from weldbench.tables.units import is_bare, is_unit, tidy

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<symbol>[^\]-]*)[^\]]*\]'
    r"|\[(?P<test>[<>=]{1,2})\s*(?P<bound>[-+]?[\d.]+(?:[eE][-+]?\d+)?)\]"
    r"|(?P<layout>\[[^\]]*\]|[_*].)|(?P<code>General|[eE][-+]|[0#?@.,%;]|(?<=[?#0])/\d*)|(?P<sign>.)",
    re.IGNORECASE | re.DOTALL,
)
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_REMARKS = re.compile(
    r"\b(?:approx|assumed|avg|ca|cycles|dia|est|max|mean|min|nom|nominal|od|pcs|ref|thk|times|typ"
    r"|wt|x|回)\b\.?|[ØøΦφ⌀]",
    re.IGNORECASE,
)
_MAGNITUDES = {1: ("k", "K", "千"), 2: ("M", "百万")}  # by the number of scaling commas


class _Section(NamedTuple):
    """The part of a format that serves one range of numbers."""

    condition: tuple[str, float] | None
    unit: str
    """As shown. It may be no known unit."""
    scale: float
    """The number that is shown with that unit, over the stored one."""
    misleading: str | None
    """What it shows that cannot be read."""
    sign: str = ""
    """One such as ">", which makes the number a bound."""


def as_shown(value: float, number_format: str) -> StoredNumber:
    """A stored number with the unit that its format shows, and with all of its figures.

    >>> as_shown(0.045, "0.0%"), as_shown(3000, '0.0,"m"'), as_shown(3000, "#,##0")
    ('4.5 %', '3 m', '3000')
    """
    section = _section_for(value, _sections(number_format))
    if section.misleading:
        number = StoredNumber(f"{section.sign}{value:.15g}")
        number.doubt = (
            f"has the format {number_format}, which shows {section.misleading}; clear the format, "
            "and put the unit in the header"
        )
        return number
    return StoredNumber(f"{section.sign}{value * section.scale:.15g} {section.unit}".strip())


def text_as_shown(text: str, number_format: str) -> str:
    """A number that is stored as text, with the unit that a format such as @" in" gives it."""
    if "@" not in number_format or not re.match(r"[-+.]?\d", text) or not is_bare(text):
        return text
    return f"{text} {_sections(number_format)[-1].unit}".strip()


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if any(section.condition for section in sections):
        for section in sections:
            if not section.condition or _TESTS[section.condition[0]](value, section.condition[1]):
                return section
        return _Section(None, "", 1.0, None)
    # A format often gives its unit for the positive numbers alone.
    if value < 0 and len(sections) > 1 and sections[1].unit:
        return sections[1]
    return sections[0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(number_format):
        if token["code"] == ";":
            parts.append([])
        elif not token["layout"]:
            parts[-1].append(token)
    return tuple(_section(tokens)._replace(sign=_sign(tokens)) for tokens in parts)


def _sign(tokens: list[re.Match[str]]) -> str:
    shown, last = tidy(_literal(tokens)), tidy(_literal(tokens[-1:]))
    sign = re.match(BOUND_SIGN, shown)
    return sign[0] if sign else ">" * last.endswith(("+", "→"))


def _literal(tokens: list[re.Match[str]]) -> str:
    return "".join(x["quoted"] or x["escaped"] or x["symbol"] or x["sign"] or "" for x in tokens)


def _section(tokens: list[re.Match[str]]) -> _Section:
    tests = [(x["test"], float(x["bound"])) for x in tokens if x["test"] in _TESTS]
    condition = tests[0] if tests else None
    digits = [i for i, x in enumerate(tokens) if x["code"] and x["code"] not in ".,%"]
    if not digits:
        return _Section(condition, "", 1.0, None)
    before, among, after = map(
        _literal, (tokens[: digits[0]], tokens[digits[0] : digits[-1]], tokens[digits[-1] :])
    )
    codes = "".join(x["code"] or "" for x in tokens)
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![,0#?])", codes)))
    if after.strip() in _MAGNITUDES.get(thousands, ()):  # as in 3.0k, which is the stored number
        return _Section(condition, "", 1.0, None)
    unit = "%" if "%" in codes else _unit(before, after)
    scale = 100.0 ** codes.count("%") / 1000.0**thousands
    # Text among the digits, as in 0"."0, shows another number than the stored one.
    is_respelt = bool(re.search(r"[^\s,'\u2019/]", among) or re.match(r"[.,]?\d", after))
    could_be_millions = thousands == 2 and unit.lower() in ("m", "mm", "mn")
    if could_be_millions or is_respelt or (thousands and not is_unit(unit)):
        return _Section(condition, unit, scale, "another number")
    if unit and not is_unit(unit):
        return _Section(condition, unit, scale, "an unknown unit")
    return _Section(condition, unit, scale, None)


def _unit(before: str, after: str) -> str:
    """What may be a unit in the text around a number. A label before it, such as "t=", is none."""
    shown = _REMARKS.sub("", after)
    for text in (shown, re.sub(r"[()\[\]:,*]|\.\s*$", " ", shown)):
        if is_unit(text):
            return text.strip()
    if re.search(r"[^\W\d_]", tidy(shown)):
        return shown.strip()
    ahead = before.strip(" ()[]:")
    return ahead if is_unit(ahead) else ""
