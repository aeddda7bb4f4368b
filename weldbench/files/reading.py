"""Read and decode a file, and note its SHA-256 digest."""

import codecs
import hashlib
import logging
import os
import re
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Self

from weldbench.core.errors import InputError, about, require
from weldbench.core.limits import MOST_BYTES

_USUAL = "cp1252, cp932, cp949, gbk or utf-16-le"
_PACKAGE = Path(__file__).absolute().parents[1]
BACKSLASH = (
    "between double quotes a backslash starts an escape, so write a path with /, or in single "
    "quotes, as in 'C:\\tests\\data.csv'"
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_BY_RULE = (".toml", ".json", ".py")


class Reading:
    """The reading of one command. Within its block, every reader goes by it.

    Readers are reached through a model's own code and through Python's imports, neither of which
    can be handed an argument. So this is kept in a context variable. An inner block adds to the
    list of an outer one.
    """

    def __init__(self, encoding: str | None = None) -> None:
        """A file with no byte-order mark is read in `encoding`, or else as UTF-8."""
        try:
            b"a".decode(encoding or "utf-8", errors="replace")
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {encoding!r}; try one such as {_USUAL}") from None
        self.encoding = encoding
        outer = _CURRENT.get()
        self._names: dict[tuple[str, str], str] = outer._names if outer else {}
        """Each file once, under the name by which it was first read. One that changed, twice."""

    def __enter__(self) -> Self:
        self._token = _CURRENT.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _CURRENT.reset(self._token)

    def add(self, path: Path, digest: str) -> None:
        """A file that ships with weldbench is named from the package, wherever that is."""
        is_ours = path.is_relative_to(_PACKAGE)
        name = path.relative_to(_PACKAGE.parent).as_posix() if is_ours else str(path)
        self._names.setdefault((os.path.realpath(path), digest), name)

    def has(self, path: Path) -> bool:
        """Whether that file was read, under any name."""
        return any(Path(x).exists() and path.samefile(x) for x, _ in self._names)

    def listed(self) -> list[tuple[str, str]]:
        """The name and the digest of each, in the order of reading."""
        return [(name, digest) for (_, digest), name in self._names.items()]


_CURRENT: ContextVar[Reading | None] = ContextVar("reading", default=None)


def note_read(path: Path, data: bytes) -> None:
    """Every reader of an input file calls this with the bytes that it read."""
    if reading := _CURRENT.get():
        reading.add(path, hashlib.sha256(data).hexdigest())


def note_file(path: Path) -> None:
    """For a file that something else has just read, such as Python's import or gmsh."""
    if (reading := _CURRENT.get()) and (digest := digest_of(path)):
        reading.add(path, digest)


def digest_of(path: Path) -> str | None:
    """None if it is no plain file that can be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def read_bytes(path: Path) -> bytes:
    """The contents of a file of bounded size."""
    require_path(path)
    with about(str(path)):
        return contents_of(path, "split it or simplify it")


def contents_of(path: Path, if_too_large: str) -> bytes:
    """The same, for a caller that names the file in its own errors."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror}); check the path") from None
    require(len(data) <= MOST_BYTES, f"it is over {MOST_BYTES // 10**6} MB; {if_too_large}")
    note_read(path, data)
    return data


def require_path(path: Path) -> None:
    """Refuse the one character that no system takes, and those that TOML makes of a backslash."""
    require("\0" not in str(path), f"{str(path)!r}: a path cannot hold a NUL; take it out")
    is_escaped = re.search("[\b\t\n\f\r]", str(path)) and not os.path.lexists(path)
    require(not is_escaped, f"{str(path)!r}: there is no such path; {BACKSLASH}")


def read_text(path: Path) -> str:
    """The text of a file, with plain line ends."""
    text = decoded(read_bytes(path), path)
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def decoded(data: bytes, path: Path) -> str:
    """The text of `data`, or an InputError that names `path`. No encoding is ever guessed."""
    reading = _CURRENT.get()
    stated = reading.encoding if reading else None
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or stated or "UTF-8"
    if not marked and stated and _is_utf8_beyond_ascii(data):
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
