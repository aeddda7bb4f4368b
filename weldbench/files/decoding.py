"""From bytes to text: by the file's own mark, or as the user states, or as UTF-8."""

import codecs
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from weldbench.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_BY_RULE = (".toml", ".json", ".py")
_USUAL = "cp1252, cp932, cp949, gbk or utf-16-le"
_STATED: ContextVar[str | None] = ContextVar("encoding", default=None)


@contextmanager
def reading_as(encoding: str | None) -> Iterator[None]:
    """Within the block, a file with no byte-order mark is read in `encoding`."""
    try:
        b"a".decode(encoding or "utf-8", errors="replace")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try one such as {_USUAL}") from None
    token = _STATED.set(encoding)
    try:
        yield
    finally:
        _STATED.reset(token)


def decoded(data: bytes, path: Path) -> str:
    """The text of `data`, or an InputError that names `path`. No encoding is ever guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _STATED.get() or "UTF-8"
    if not marked and _STATED.get() and _is_utf8_beyond_ascii(data):
        if path.suffix.lower() in _UTF8_BY_RULE:  # so a suite may name a cp949 table
            encoding = "UTF-8"
        elif not codecs.lookup(encoding).name.startswith("utf"):
            logging.getLogger("weldbench").warning(
                "warning: %s is read as %s; if it is UTF-8, save it with a byte-order mark",
                path,
                encoding,
            )
    try:
        text = data.decode(encoding)
        if "\0" not in text:
            return text
        line = text.count("\n", 0, text.index("\0")) + 1
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if marked:
        raise InputError(f"{path}, line {line}: the text is damaged or mixed; save it as UTF-8")
    raise InputError(
        f"{path}, line {line}: the text is not {encoding}; save it as UTF-8, or name its encoding "
        f"with --encoding, such as {_USUAL}"
    )


def _is_utf8_beyond_ascii(data: bytes) -> bool:
    return not data.isascii() and data.decode(errors="replace").encode() == data
