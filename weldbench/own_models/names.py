"""The names and units that a user's model may declare."""

import keyword
import unicodedata
from collections.abc import Collection

from weldbench.core.errors import require
from weldbench.modelling.expressions.expression import CONSTANTS, FUNCTIONS
from weldbench.modelling.inputs import Inputs
from weldbench.tables.units import is_dash, require_known, tidy

_COLUMNS = ("name", "group", "purpose", "accuracy", "status", "message", "warnings", "error")
_OPTIONS = (
    *("level", "fe", "ignore_unknown", "encoding", "jobs", "out", "xlsx", "cache", "store"),
    *("progress", "extrapolate", "confidence", "project", "author", "checker"),
)
_RESULT_PREFIXES = ("formula_", "fe_", "fe_error_", "error_", "ratio_", "verdict_")


def require_free(name: str, taken: Collection[str], outputs: Collection[str] = ()) -> None:
    """Refuse a name that an expression, a table or a Python call would take for something else."""
    require(
        name.isidentifier() and name[0] != "_" and unicodedata.normalize("NFKC", name) == name,
        "that is no name; use letters, digits and _, and start with a letter",
    )
    require(
        name not in taken,
        "an input, a coefficient or a derived value has that name too; rename one",
    )
    is_reserved = (
        keyword.iskeyword(name)
        or name in {*FUNCTIONS, *CONSTANTS, *_OPTIONS}
        or name.lower() in _COLUMNS
        or name.startswith("ref_")
        or name in {prefix + output for prefix in _RESULT_PREFIXES for output in outputs}
        or hasattr(Inputs, name)
    )
    require(not is_reserved, f"that name has another use; choose one such as my_{name}")


def declared_unit(text: str) -> str:
    """The unit as results show it: "" for a pure number. An unknown one is an InputError."""
    if is_dash(text) or tidy(text) in ("", "1"):
        return ""
    require_known(text)
    return text.strip()
