"""The one place where files are read and decoded, and the one where they are written."""

import codecs
import json
import logging
import os
import re
import tempfile
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any
from uuid import uuid4

from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_BYTES
from weldbench.files.digests import USUAL_ENCODINGS, note_read, stated_encoding
from weldbench.modelling.inputs import has_unit

FORMAT_VERSION = 1
"""The newest `schema` of a case, suite or study file that this release reads."""

DRAFT = ".weldbench-*.tmp"
"""The names of files that are still being written."""

_DRAFTS: ContextVar[dict[Path, Path] | None] = ContextVar("drafts", default=None)
_BACKSLASH = (
    "between double quotes a backslash starts an escape, so write a path with /, or in single "
    "quotes, as in 'C:\\tests\\data.csv'"
)
_LOOK_ALIKES = ("Zs", "Cf", "Pi", "Pf", "Pd", "Sm")
"""Unicode's categories of spaces, invisible marks, curly quotes, dashes and mathematical signs."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_BY_RULE = (".toml", ".json", ".py")


def read_bytes(path: Path) -> bytes:
    """The contents of a file of bounded size."""
    require_path(path)
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the path") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path}: it is over {MOST_BYTES // 10**6} MB; split it or simplify it")
    note_read(path, data)
    return data


def require_path(path: Path) -> None:
    """Refuse the one character that no system takes, and those that TOML makes of a backslash."""
    require("\0" not in str(path), f"{str(path)!r}: a path cannot hold a NUL; take it out")
    is_escaped = re.search("[\b\t\n\f\r]", str(path)) and not os.path.lexists(path)
    require(not is_escaped, f"{str(path)!r}: there is no such path; {_BACKSLASH}")


def read_text(path: Path) -> str:
    """The text of a file, with plain line ends."""
    text = decoded(read_bytes(path), path)
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def decoded(data: bytes, path: Path) -> str:
    """The text of `data`, or an InputError that names `path`. No encoding is ever guessed."""
    stated = stated_encoding()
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
        f"with --encoding, such as {USUAL_ENCODINGS}"
    )


def _is_utf8_beyond_ascii(data: bytes) -> bool:
    return not data.isascii() and data.decode(errors="replace").encode() == data


def read_toml(path: Path) -> dict[str, Any]:
    """The contents of a TOML file, less its `schema` key, which is checked here."""
    document = parse_toml(read_text(path), path)
    document.pop("schema", None)
    return document


def plain_document(document: Mapping[str, Any], newest: int = FORMAT_VERSION) -> dict[str, Any]:
    """A dict from Python as `read_toml` would give it: lists for tuples, and no `schema` key."""
    try:
        plain: dict[str, Any] = json.loads(json.dumps(dict(document), default=_plain))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{error}; use only text, numbers, lists and dicts") from None
    _check_schema("the dict", plain.pop("schema", 1), newest)
    return plain


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if has_unit(value):
        raise TypeError('it holds a quantity with a unit, which must be text such as "3 m"')
    if callable(value):
        raise TypeError('it holds a function, which must be in a file and named "file.py:function"')
    if not hasattr(value, "tolist"):
        raise TypeError(f"it holds a {type(value).__name__}")
    return value.tolist()


def parse_toml(text: str, path: Path, newest: int = FORMAT_VERSION) -> dict[str, Any]:
    """The contents of `text`, which is from the file at `path`. Any `schema` is a known one."""
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}; {_toml_remedy(text, error)}") from None
    _check_schema(path, document.get("schema", 1), newest)
    return document


def _toml_remedy(text: str, error: Exception) -> str:
    """What to change. A pasted space or quote looks like a plain one, so it is named."""
    if place := re.search(r"at line (\d+), column (\d+)", str(error)):
        line, column = map(int, place.groups())
        character = text.split("\n")[line - 1][column - 1 : column]
        if not character.isascii() and unicodedata.category(character) in _LOOK_ALIKES:
            name = unicodedata.name(character).lower()
            return f"the character there is a {name}; delete it, or type the plain one"
        if re.search(r'"[^"]*\\', text.split("\n")[line - 1][:column]):
            return _BACKSLASH
    return (
        'text and values with units need quotes, as in "3 m", '
        "numbers need a decimal point and plain digits, and a title needs a #"
    )


def read_json(path: Path, kind: str, newest: int, remedy: str) -> dict[str, Any]:
    """A document that weldbench wrote, less its `kind` and `schema`, which are checked here."""
    text = read_text(path)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: it is truncated, or is not JSON ({error}); {remedy}") from None
    if not isinstance(document, dict) or document.pop("kind", None) != f"weldbench {kind}":
        raise InputError(f"{path}: it is not a {kind}; check the path")
    _check_schema(path, document.pop("schema", None), newest)
    return document


def json_text(document: dict[str, Any]) -> str:
    """A JSON document, which never holds NaN."""
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def _check_schema(path: Path | str, schema: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if type(schema) is not int or schema < 1:
        raise InputError(f"{path}: schema {schema!r} is not a version; write schema = {newest}")
    if schema > newest:
        raise InputError(
            f"{path}: schema {schema} is newer than this release reads; upgrade weldbench"
        )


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
def unwritable(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` within the block into an InputError."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path}: cannot write it ({error.strerror}); choose another path"
        ) from None


@contextmanager
def drafting() -> Iterator[dict[Path, Path]]:
    """Hold back the drafts that are written within the block, which replace their files at its end.

    If the block fails, no file changes. An inner block leaves its drafts to the outer one.
    """
    if (outer := _DRAFTS.get()) is not None:
        yield outer
        return
    drafts: dict[Path, Path] = {}
    token = _DRAFTS.set(drafts)
    try:
        yield drafts
        for path, draft in drafts.items():
            with unwritable(path):
                draft.replace(path)
    finally:
        _DRAFTS.reset(token)
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then replaces `path` in one step: no reader sees half a file."""
    with drafting() as drafts, unwritable(path):
        draft = drafts[path] = path.parent / DRAFT.replace("*", uuid4().hex)
        yield draft
        with draft.open("ab") as file:
            os.fsync(file.fileno())


def write_text(path: Path, text: str | Iterable[str]) -> None:
    """Replace `path` with `text`, in UTF-8. A long one may come in pieces."""
    with (
        replacing(path) as draft,
        draft.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        file.writelines([text] if isinstance(text, str) else text)
