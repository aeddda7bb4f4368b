"""Rows that sum up a table. Taken for a case, one would go unnoticed into a fit."""

import math
from collections.abc import Collection
from contextlib import suppress

from weldbench.tables.rows import Rows

_SUMS = {
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "合計",
    "小計",
    "計",
}
_MEANS = {"average", "avg", "mean", "mittelwert", "平均"}
_LABELS = _SUMS | _MEANS
_ROUNDING = 0.01


def summary_rows(rows: Rows, numeric: Collection[int]) -> set[int]:
    """Those labelled as a sum or a mean, whose numbers bear that out. A case may have such a name.

    >>> summary_rows({2: ["a", "1"], 3: ["total", "5"], 4: ["Total:", "6"]}, [1])
    {4}
    """
    if not any(_labels(cells, numeric) for cells in rows.values()):
        return set()
    found, sums, count = set(), dict.fromkeys(numeric, 0.0), 0
    for number, cells in rows.items():
        labels, values = _labels(cells, numeric), _numbers(cells, numeric)
        # The mean of two bounds is a usual third case.
        divisor = 1 if labels & _SUMS else count if labels & _MEANS and count > 2 else None
        if (
            divisor
            and count > 1
            and values
            and all(
                math.isclose(value, sums[i] / divisor, rel_tol=_ROUNDING)
                for i, value in values.items()
            )
        ):
            found.add(number)
        else:
            sums |= {i: sums[i] + value for i, value in values.items()}
            count += 1
    return found


def _labels(cells: list[str], numeric: Collection[int]) -> set[str]:
    return _LABELS & {cell.lower().strip(" :.") for i, cell in enumerate(cells) if i not in numeric}


def _numbers(cells: list[str], numeric: Collection[int]) -> dict[int, float]:
    values = {}
    for i in numeric:
        with suppress(ValueError, IndexError):
            values[i] = float(cells[i])
    return values
