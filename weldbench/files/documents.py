"""TOML and JSON documents, and the version of their format."""

import json
import os
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from weldbench.core.errors import InputError
from weldbench.files.reading import BACKSLASH, read_text
from weldbench.modelling.inputs import has_unit

FORMAT_VERSION = 1
"""The newest `schema` of a case, suite or study file that this release reads."""

_LOOK_ALIKES = ("Zs", "Cf", "Pi", "Pf", "Pd", "Sm")
"""Unicode's categories of spaces, invisible marks, curly quotes, dashes and mathematical signs."""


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
            return BACKSLASH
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
