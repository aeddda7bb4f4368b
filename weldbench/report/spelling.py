"""Spelling out the signs that a terminal's encoding lacks, as an error handler of `codecs`."""

import codecs
import re
import unicodedata

SPELT = "weldbench-spelt"
"""The handler's name, to give as `errors`."""

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_POWER = re.compile("(?<![⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻])[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
_SIGNS = {
    "─": "-",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{EM DASH}": "-",
    "×": "*",
    "·": "*",
    "±": "+/-",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "≦": "<=",
    "≧": ">=",
    "≈": "~",
    "∞": "inf",
    "→": "->",
    "°": " deg",
    "\N{MICRO SIGN}": "u",
    "…": "...",
}


def legible(text: str, encoding: str | None) -> str:
    r"""`text`, with what `encoding` lacks spelt out, or else escaped. Nothing becomes a "?".

    >>> legible("(σh + √(4 σT² - c⁴)) × δ", "cp1252")
    '(sigma_h + sqrt(4 sigma_T² - c^4)) × delta'
    >>> legible("±2 N/mm² é", "ascii")
    '+/-2 N/mm^2 \\xe9'
    """
    encoding = encoding or "utf-8"
    return text if text.isascii() else text.encode(encoding, SPELT).decode(encoding)


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """What stands for the power or the character that cannot be encoded, and where to go on."""
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    if power := _POWER.match(text, start):
        return f"^{power[0].translate(_RAISED)}", power.end()
    return _spelt(text[start], text[start + 1 : start + 2]), start + 1


def _spelt(character: str, following: str) -> str:
    """One character in ASCII. A letter that follows a Greek one is its subscript."""
    if character in _SIGNS:
        return _SIGNS[character]
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        name = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        return f"{name}_" if following.isalpha() else name
    return character.encode("ascii", "backslashreplace").decode()


codecs.register_error(SPELT, _in_ascii)
