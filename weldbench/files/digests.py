"""Which files a call has read, and the SHA-256 digest of the bytes that it read."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_PACKAGE = Path(__file__).absolute().parents[1]


class FilesRead:
    """Each file once, under the name by which it was first read. One that changed is here twice."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], str] = {}

    def add(self, path: Path, digest: str) -> None:
        """A file that ships with weldbench is named from the package, wherever that is."""
        is_ours = path.is_relative_to(_PACKAGE)
        name = path.relative_to(_PACKAGE.parent).as_posix() if is_ours else str(path)
        self._names.setdefault((os.path.realpath(path), digest), name)

    @contextmanager
    def resumed(self) -> Iterator["FilesRead"]:
        """Add each file that is read within the block."""
        token = _RECORD.set(self)
        try:
            yield self
        finally:
            _RECORD.reset(token)

    def has(self, path: Path) -> bool:
        """Whether that file was read, under any name."""
        return any(Path(x).exists() and path.samefile(x) for x, _ in self._names)

    def listed(self) -> list[tuple[str, str]]:
        """The name and the digest of each, in the order of reading."""
        return [(name, digest) for (_, digest), name in self._names.items()]


_RECORD: ContextVar[FilesRead | None] = ContextVar("files_read", default=None)


def recording_reads() -> AbstractContextManager[FilesRead]:
    """Note each file that is read within the block. An inner block shares an outer one's record."""
    return (_RECORD.get() or FilesRead()).resumed()


def note_read(path: Path, data: bytes) -> None:
    """Every reader of an input file calls this with the bytes that it read."""
    if record := _RECORD.get():
        record.add(path, hashlib.sha256(data).hexdigest())


def note_file(path: Path) -> None:
    """For a file that something else has just read, such as Python's import or gmsh."""
    if (record := _RECORD.get()) and (digest := digest_of(path)):
        record.add(path, digest)


def digest_of(path: Path) -> str | None:
    """None if it is no plain file that can be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None
