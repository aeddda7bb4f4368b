"""How a command reads: in which encoding, and which files, with the SHA-256 digest of each."""

import hashlib
import os
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Self

from weldbench.core.errors import InputError

USUAL_ENCODINGS = "cp1252, cp932, cp949, gbk or utf-16-le"
_PACKAGE = Path(__file__).absolute().parents[1]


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
            raise InputError(
                f"unknown encoding {encoding!r}; try one such as {USUAL_ENCODINGS}"
            ) from None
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


def stated_encoding() -> str | None:
    """That of the command, if the user gave one."""
    reading = _CURRENT.get()
    return reading.encoding if reading else None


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
