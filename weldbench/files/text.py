"""The one place where files are decoded, and the one where they are written."""

import codecs
import os
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from uuid import uuid4

from weldbench.core.errors import InputError

FORMAT_VERSION = 1
"""The newest `schema` of a case, suite or study file that this release reads."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """The text of a file that is UTF-8, or that has a byte-order mark."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the path") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: the file is not UTF-8 text; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def read_toml(path: Path) -> dict[str, Any]:
    """The contents of a TOML file, less its `schema` key, which is checked here."""
    try:
        document = tomllib.loads(read_text(path))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path}: not valid TOML: {error}; text and values with units need quotes, as in "3 m"'
        ) from None
    check_schema(path, document.pop("schema", 1), FORMAT_VERSION)
    return document


def check_schema(path: Path, schema: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if type(schema) is not int or schema < 1:
        raise InputError(f"{path}: schema {schema!r} is not a version; write schema = {newest}")
    if schema > newest:
        raise InputError(
            f"{path}: schema {schema} is newer than this release reads; upgrade weldbench"
        )


def make_folder(folder: Path) -> None:
    """Create `folder` if need be, and check that files can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror}); choose a folder"
        ) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then replaces `path` in one step: no reader sees half a file."""
    draft = path.parent / f".weldbench-{uuid4().hex}.tmp"
    try:
        yield draft
        with draft.open("ab") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write it ({error.strerror}); choose another path"
        ) from None
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text`, in UTF-8."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace", newline="")
