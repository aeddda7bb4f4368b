"""Aligned columns and numbers for the terminal.

A cell is never cut or wrapped to fit, since half a number looks like a whole one. Styles are ANSI
codes, which `typer.echo` drops when the output is not a terminal.
"""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, repeat
from operator import itemgetter

import typer
from rich.cells import cell_len

from weldbench.report.blocks import Listing, grouped_warnings, printable
from weldbench.streams import legible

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
