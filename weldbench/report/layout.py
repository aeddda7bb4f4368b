"""Aligned columns and numbers for the terminal.

A cell is never cut or wrapped to fit, since half a number looks like a whole one. Styles are ANSI
codes, which `typer.echo` drops when the output is not a terminal.
"""

import math
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, repeat
from operator import itemgetter
from typing import NamedTuple

import typer
from rich.cells import cell_len

from weldbench.core.wording import with_unit
from weldbench.modelling.outcome import Value
from weldbench.streams import legible

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_ANSI = re.compile("\x1b\\[[0-9;]*m")
_COLOURS = {
    "conservative": "green",
    "pass": "green",
    "unconservative": "red",
    "fail": "red",
    "error": "red",
    "within FE error": "yellow",
    "undetermined": "yellow",
    "inconclusive": "yellow",
    "known discrepancy": "yellow",
    "warning": "yellow",
}
_WIDEST_TEXT = 100
_NAMED_CASES = 5
_LISTED = 4


class Listing(NamedTuple):
    """A table of text: the arguments of `grid`."""

    header: list[str]
    rows: list[list[str]]
    right: tuple[int, ...] = ()


def printable(text: str) -> str:
    """A user's text on one line, without the characters that steer a terminal or break XML."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)


def bold(text: str) -> str:
    """`text` in bold."""
    return typer.style(text, bold=True)


def dim(text: str) -> str:
    """`text` in a fainter shade."""
    return typer.style(text, dim=True) if text else ""


def coloured(word: str) -> str:
    """A verdict or a status in its colour."""
    if word not in _COLOURS or os.environ.get("NO_COLOR"):
        return word
    return typer.style(word, fg=_COLOURS[word])


def line_width() -> int:
    """How many characters to put on a line."""
    return max(min(shutil.get_terminal_size((_WIDEST_TEXT, 0)).columns, _WIDEST_TEXT), 40)


def _as_shown(text: str) -> str:
    """`text` as stdout will spell it, which decides how wide it is."""
    return legible(text, getattr(sys.stdout, "encoding", None))


def paragraph(text: str, label: str = "") -> str:
    """`text` wrapped to the terminal, after a coloured `label`."""
    return next(_paragraphs([text], label))


def _paragraphs(texts: Iterable[str], label: str) -> Iterator[str]:
    lead, indent = (f"{label}: ", "  ") if label else ("", "")
    width, shown_label = line_width(), coloured(label)
    for text in texts:
        yield shown_label + wrapped(_as_shown(lead + printable(text)), width, indent)[len(label) :]


def wrapped(text: str, width: int, indent: str) -> str:
    """`textwrap.fill` of a printable text, but much faster where it can only break at spaces."""
    if text.isascii() and "-" not in text and "  " not in text and text == text.strip():
        lines, rest = [], text
        while len(rest) > width and (cut := rest.rfind(" ", len(indent), width + 1)) > 0:
            lines.append(rest[:cut])
            rest = indent + rest[cut + 1 :]
        if len(rest) <= width:
            return "\n".join([*lines, rest])
    return textwrap.fill(text, width, subsequent_indent=indent)


def warnings_by_case(cases: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
    """`grouped_warnings`, as paragraphs for the terminal."""
    return _paragraphs(grouped_warnings(cases), "warning")


def grouped_warnings(cases: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
    """Each distinct warning once, after the first few names of the cases that drew it."""
    first: dict[str, str] = {}
    others: dict[str, list[str]] = {}  # most warnings hold a number, and are of one case alone
    for name, warnings in cases:
        for text in warnings:
            if text in first:
                others.setdefault(text, []).append(name)
            else:
                first[text] = name
    for text, name in first.items():
        names = [name, *others.get(text, ())]
        more = f" and {len(names) - _NAMED_CASES} more" if len(names) > _NAMED_CASES else ""
        yield f"{', '.join(names[:_NAMED_CASES])}{more}: {text}"


def separated(blocks: Iterable[Iterable[str]]) -> Iterator[str]:
    """The lines of each block, with a blank one between blocks. An empty block is left out."""
    gap: list[str] = []
    for block in blocks:
        lines = iter(block)
        if first := next(lines, ""):
            yield from chain(gap, [first], lines)
            gap = [""]


def grid(header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> str:
    """A table, less any column that is empty. The columns in `right` are aligned to the right."""
    return "\n".join(grid_lines(header, rows, right))


def grid_lines(
    header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()
) -> Iterator[str]:
    """The lines of `grid`, one at a time."""
    columns = []
    for index, title in enumerate(header):
        if any(cells := [*map(itemgetter(index), rows)]):
            columns.append(_column(title, cells, index in right))
    return map(str.rstrip, map("  ".join, zip(*columns, strict=True)))


def _column(title: str, cells: list[str], is_right: bool) -> Iterator[str]:
    """The title, a rule and the cells, all as wide as the widest."""

    def width_of(text: str) -> int:
        return cell_len(_ANSI.sub("", text))

    def padded(text: str) -> str:
        padding = " " * (widest - width_of(text))
        return padding + text if is_right else text + padding

    heading, whole = bold(_as_shown(title)), "".join(cells)
    is_plain = whole.isascii() and whole.isprintable() and _COLOURS.keys().isdisjoint(cells)
    texts = cells if is_plain else [coloured(_as_shown(cell)) for cell in cells]
    widest = max(width_of(heading), max(map(len if is_plain else width_of, texts)))
    if is_plain:  # so that each character takes one place
        body = map(str.rjust if is_right else str.ljust, texts, repeat(widest))
    else:
        body = map(padded, texts)
    return chain([padded(heading), dim("─" * widest)], body)


def fitted(listing: Listing) -> Iterator[str]:
    """The lines of as many tables as the terminal needs."""
    return separated(grid_lines(*part) for part in narrowed(listing, line_width()))


def narrowed(listing: Listing, width: int) -> Iterator[Listing]:
    """Tables of numbers of at most `width` characters, each starting with the first column."""
    widths = [
        max([len(title), *map(len, map(itemgetter(i), listing.rows))]) + 2
        for i, title in enumerate(listing.header)
    ]
    parts: list[list[int]] = []
    for column in range(1, len(widths)):
        if not parts or sum(widths[i] for i in (*parts[-1], column)) - 2 > width:
            parts.append([0])
        parts[-1].append(column)
    return (
        Listing(
            [listing.header[i] for i in part],
            [*map(list, map(itemgetter(*part), listing.rows))],
            tuple(range(1, len(part))),
        )
        for part in parts
    )


def figure(value: Value | None) -> str:
    """A result to four figures.

    >>> [figure(x) for x in (0.0165801, 997.2, 5716030.0, 3.59829e-05, True, None)]
    ['0.01658', '997.2', '5.716e+06', '3.598e-05', 'yes', '']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:#.4g}".rstrip(".") if value else "0"
    if isinstance(value, int):
        return str(value)
    return printable(str(value or ""))


def input_figure(value: Value | None, unit: str | None = None) -> str:
    """An input with its unit. A long list is cut short."""
    if isinstance(value, float):
        return with_unit(value, unit)
    if isinstance(value, dict):
        return ", ".join(f"{key} {input_figure(part)}" for key, part in value.items())
    if isinstance(value, list) and not all(isinstance(x, float) for x in value):
        return f"a list of {len(value)}"
    if isinstance(value, list):
        shown = ", ".join(f"{x:.6g}" for x in value[:_LISTED])
        more = ", ..." if len(value) > _LISTED else ""
        return f"{shown}{more} {unit or ''}".rstrip()
    if isinstance(value, int) and not isinstance(value, bool):
        return with_unit(value, unit)
    return figure(value)


def input_figures(values: list[Value]) -> list[str]:
    """`input_figure` of each, which is quicker so for a long column."""
    return [f"{x:.6g}" if type(x) is float and abs(x) < 1e6 else input_figure(x) for x in values]


def error_figure(value: Value | None, error: float | None) -> str:
    """An FE error, rounded up, as a share of its value unless it is the larger.

    >>> error_figure(0.01658, 0.0000231), error_figure(0.0, 1e-7)
    ('± 0.14 %', '± 1e-07')
    """
    if error is None or not isinstance(value, float):
        return ""
    if error >= abs(value):
        return f"± {error:.2g}"
    percent = 100 * error / abs(value)
    decimals = 2 if percent < 1 else 1 if percent < 10 else 0
    return f"± {math.ceil(percent * 10**decimals) / 10**decimals:.{decimals}f} %"
