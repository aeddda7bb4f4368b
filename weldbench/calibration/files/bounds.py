"""Which of a table's results are run-outs, or other bounds."""

import re
from collections.abc import Mapping
from typing import get_args

from weldbench.calibration.study import Bound
from weldbench.core.errors import require, unknown_name
from weldbench.tables.rows import BOUND_SIGN, content
from weldbench.tables.units import tidy

RUNOUT, BOUND = "runout", "bound"
"""The columns that mark them."""
_YES = ("true", "yes", "y", "x", "1", "1.0", "1,0", "wahr", "ja", "runout")
_NO = ("false", "no", "n", "0", "0.0", "0,0", "falsch", "nein", "failure", "failed", "")


def without_sign(cell: str) -> tuple[object, Bound | None]:
    """What a result's cell holds, less a sign before it; and the bound that the sign means.

    >>> without_sign("> 5e6"), without_sign("≤2 %"), without_sign("3")
    (('5e6', 'lower'), ('2 percent', 'upper'), ('3', None))
    """
    if not (sign := re.match(BOUND_SIGN, tidy(cell))):
        return content(cell), None
    return tidy(cell)[sign.end() :], "upper" if sign[0][0] in "<≤≦" else "lower"


def bound_of(signed: Bound | None, marks: Mapping[str, str]) -> Bound | None:
    """From the sign in a result's cell, and from the row's cells in the two columns."""
    runout = re.sub(r"[\s-]", "", tidy(marks.get(RUNOUT, "")).lower())
    named = marks.get(BOUND, "").lower()
    require(runout in _YES + _NO, f"{RUNOUT} {marks.get(RUNOUT)!r} must be yes or no")
    require(named in ("", *get_args(Bound)), unknown_name(BOUND, named, get_args(Bound)))
    said = {signed, named or None, "lower" if runout in _YES else None} - {None}
    require(
        len(said) < 2 and not (runout and runout in _NO and "lower" in said),
        f"its result's sign and its {' and '.join(marks)} disagree on what bound it is; keep one",
    )
    return "lower" if "lower" in said else "upper" if said else None
