"""Text for a stream that may be full or closed, or whose encoding may lack some characters."""

import os
import re
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_POWER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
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
    >>> legible("±2 N/mm² 管", "ascii")
    '+/-2 N/mm^2 \\u7ba1'
    """
    if text.isascii() or _fits(text, encoding):
        return text

    def power(found: re.Match[str]) -> str:
        return found[0] if _fits(found[0], encoding) else f"^{found[0].translate(_RAISED)}"

    def character(found: re.Match[str]) -> str:
        return found[0] if _fits(found[0], encoding) else _spelt(found[0], found[1])

    return re.sub(r"[^\x00-\x7f](?=(.?))", character, _POWER.sub(power, text))


def _fits(text: str, encoding: str | None) -> bool:
    try:
        text.encode(encoding or "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def _spelt(character: str, following: str) -> str:
    """One character in ASCII. A letter that follows a Greek one is its subscript."""
    if character in _SIGNS:
        return _SIGNS[character]
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        name = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        return f"{name}_" if following.isalpha() else name
    return character.encode("ascii", "backslashreplace").decode()


class GuardedStream:
    """Stands in for stdout or stderr, and never raises: its first `error` is kept instead."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def write(self, text: str) -> int:
        """Write `text` as legibly as the stream's encoding allows."""
        if not isinstance(text, str):  # which is how typer tells a text stream from a binary one
            raise TypeError("only text can be written")
        if self._stream is not None and not self.error:
            try:
                self._stream.write(legible(text, getattr(self._stream, "encoding", None)))
            except OSError as error:
                self._give_up(error)
        return len(text)

    def flush(self) -> None:
        """Flush the stream, unless it has failed."""
        if self._stream is not None and not self.error:
            try:
                self._stream.flush()
            except OSError as error:
                self._give_up(error)

    def isatty(self) -> bool:
        """Whether the stream is a terminal."""
        return self._stream is not None and self._stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _give_up(self, error: OSError) -> None:
        """Point the stream at the null device, or Python's last flush would report the error."""
        self.error = error
        with suppress(OSError, ValueError), Path(os.devnull).open("wb") as null:
            os.dup2(null.fileno(), self.fileno())
