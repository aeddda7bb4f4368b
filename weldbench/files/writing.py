"""The one place where a file is written, and the rule for what a command may replace.

It replaces only a file that weldbench wrote, and that is unchanged. Each folder has a ledger of
those files, with a line of JSON for each. Lines are appended, so that commands which run side by
side lose none.
"""

import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fnmatch import fnmatch
from pathlib import Path
from uuid import uuid4

from weldbench.core.errors import InputError, require
from weldbench.files.reading import Reading, digest_of, require_path
from weldbench.interrupts import stop_if_interrupted

LEDGER = ".weldbench-written"
_VERSION = 1
_MOST_LINES = 500  # before those of files that are gone are dropped
_ABANDONED = 24 * 3600  # seconds, after which a draft must be that of a killed command
_LASTING = "calibrate"  # its files are inputs of later commands, which must not remove them
_DRAFT = ".weldbench-*.tmp"
"""The names of the files and folders that are still being written."""


def make_folder(folder: Path) -> None:
    """Create `folder` if need be, and check that files can be written in it."""
    require_path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror}); choose a folder"
        ) from None


@contextmanager
def _unwritable(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` within the block into an InputError."""
    try:
        yield
    except OSError as error:
        final = Path(*(part for part in path.parts if not fnmatch(part, _DRAFT)))
        raise InputError(
            f"{final}: cannot write it ({error.strerror}); choose another path"
        ) from None


def _new_draft(folder: Path) -> Path:
    return folder / _DRAFT.replace("*", uuid4().hex[:12])


def _discard(draft: Path) -> None:
    with suppress(OSError):
        if draft.is_dir():
            shutil.rmtree(draft)
        else:
            draft.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then replaces `path` in one step: no reader sees half a file."""
    draft = _new_draft(path.parent)
    try:
        with _unwritable(path):
            yield draft
            with draft.open("ab") as file:
                os.fsync(file.fileno())
            draft.replace(path)
    finally:
        _discard(draft)


def write_text(path: Path, text: str | Iterable[str]) -> None:
    """Replace `path` with `text`, in UTF-8. A long one may come in pieces."""
    with (
        replacing(path) as draft,
        draft.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        file.writelines([text] if isinstance(text, str) else text)


class Outputs:
    """The files of one command. They are claimed before any work, and replaced all together."""

    def __init__(self, command: str, read: Reading) -> None:
        self._command, self._read = command, read
        self._claimed: dict[Path, str | None] = {}
        """Each file, with the command whose set of files it is one of, if any."""
        self._drafts: dict[Path, Path] = {}
        """For each folder, the hidden one in it that holds its new files."""

    def claim(self, paths: Iterable[Path]) -> None:
        """Files that stand alone, or an InputError."""
        self._claim(paths, None)

    def claim_set(self, folder: Path, names: Iterable[str]) -> None:
        """Files that belong together, or an InputError. A set that they break into is removed."""
        self._claim((folder / name for name in names), self._command)

    def drafts(self, folder: Path) -> Path:
        """Within `written`, the folder to write in, in place of `folder`."""
        if folder not in self._drafts:
            self._drafts[folder] = _new_draft(folder)
            with _unwritable(folder):
                self._drafts[folder].mkdir()
        return self._drafts[folder]

    def draft(self, path: Path) -> Path:
        """Within `written`, the file to write in place of `path`."""
        return self.drafts(path.parent) / path.name

    @contextmanager
    def written(self) -> Iterator[None]:
        """The drafts of the block replace their files at its end. If it fails, no file changes."""
        try:
            yield
            stop_if_interrupted()
            self._publish()
        finally:
            while self._drafts:
                _discard(self._drafts.popitem()[1])

    def _publish(self) -> None:
        """Enter the drafts in the ledger, remove what they supersede, and move them into place."""
        drafts = {path: x for path in self._claimed if (x := self.draft(path)).exists()}
        # A file system may keep a hidden file of its own beside each.
        found = [x for folder in self._drafts.values() for x in folder.glob("[!.]*")]
        assert len(found) <= len(drafts), "a file was written without a claim"
        superseded = self._superseded()
        for path, draft in drafts.items():
            entry = {"name": path.name, "set": self._claimed[path], "sha256": digest_of(draft)}
            with _unwritable(path), (path.parent / LEDGER).open("a", encoding="ascii") as file:
                file.write(_line(entry))
        for path in (x for x in superseded if x not in drafts or self._claimed[x]):
            with _unwritable(path):
                path.unlink(missing_ok=True)
        for path, draft in drafts.items():
            with _unwritable(path):
                draft.replace(path)
        for folder in {path.parent for path in drafts}:
            _prune(folder, at_once=not drafts.keys() >= set(superseded))

    def _claim(self, paths: Iterable[Path], owner: str | None) -> None:
        for path in paths:
            require_path(path)
            make_folder(path.parent)
            is_new = all(path.resolve() != other.resolve() for other in self._claimed)
            require(is_new, f"{path}: two outputs have that name; choose another")
            self._claimed[path] = owner
        self._superseded()

    def _superseded(self) -> list[Path]:
        """The files in the way, and the rest of their sets; or an InputError if one must stay."""
        found = {path: self._set_of(path) for path in self._claimed if path.exists()}
        for folder, owner in {(path.parent, owner) for path, owner in found.items() if owner}:
            if owner == _LASTING != self._command:
                continue
            latest = {x["name"]: x["set"] for x in _entries(folder)}
            rest = (folder / name for name, its in latest.items() if its == owner)
            found |= {path: self._set_of(path) for path in rest if path.exists()}
        return list(found)

    def _set_of(self, path: Path) -> str | None:
        """The set of a file that may be replaced, or else an InputError."""
        require(not path.is_dir(), f"{path}: it is a folder; choose another name")
        if self._read.has(path):
            raise InputError(
                f"{path}: it is an input, and this would overwrite it; choose another place"
            )
        entries = [x for x in _entries(path.parent) if x["name"] == path.name]
        digest = digest_of(path)
        if same := [x for x in entries if x["sha256"] == digest]:
            return same[-1]["set"]
        whose = "has changed since weldbench wrote it" if entries else "is not known as weldbench's"
        require(
            path.is_file() and not path.stat().st_size,
            f"{path}: it {whose}, and would be lost; move or delete it, or choose another place",
        )
        return None


def _line(entry: dict[str, str | None]) -> str:
    return json.dumps({"schema": _VERSION} | entry) + "\n"


def _entries(folder: Path) -> list[dict[str, str]]:
    """A line that cannot be read vouches for no file."""
    found, lines = [], []
    with suppress(OSError):
        lines = (folder / LEDGER).read_bytes().splitlines()
    for line in lines:
        with suppress(ValueError, TypeError, KeyError):
            entry = json.loads(line)
            is_here = Path(entry["name"]).name == entry["name"] and isinstance(entry["sha256"], str)
            if entry["schema"] == _VERSION and is_here:
                found.append({key: entry[key] for key in ("name", "set", "sha256")})
    return found


def _prune(folder: Path, at_once: bool) -> None:
    """Forget the files that are gone, since a user may take their names."""
    for draft in folder.glob(_DRAFT):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED:
                _discard(draft)
    entries = _entries(folder)
    latest = {x["name"]: x for x in entries if (folder / x["name"]).exists()}
    if at_once or len(entries) > _MOST_LINES + len(latest):
        write_text(folder / LEDGER, (_line({**x}) for x in latest.values()))
