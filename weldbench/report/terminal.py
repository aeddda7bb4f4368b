"""Blocks as the lines of a terminal, and the progress bar.

A cell is never cut or wrapped to fit, since half a number looks like a whole one. Styles are ANSI
codes, which `typer.echo` drops when the output is not a terminal.
"""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from textwrap import TextWrapper

import typer
from rich.cells import cell_len

from weldbench.fem.status import watching
from weldbench.report.blocks import Equation, Listing, Note, TextBlock, printable
from weldbench.report.cells import Cell
from weldbench.report.spelling import legible
from weldbench.solving.solver import Progress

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
_NARROWEST, _WIDEST = 40, 100
_GAP = "  "


def lines(blocks: Iterable[TextBlock]) -> Iterator[str]:
    """The lines of each block, with a blank one between blocks. An empty block is left out.

    They are made as they are needed, since those of a long table are large.
    """
    width = max(min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST), _NARROWEST)
    gap: list[str] = []
    for block in blocks:
        for part in _parts(block, width):
            yield from chain(gap, part)
            gap = [""]


def text(blocks: Iterable[TextBlock]) -> str:
    """The `lines`, joined."""
    return "\n".join(lines(blocks))


def _parts(block: TextBlock, width: int) -> Iterator[Iterable[str]]:
    if isinstance(block, Listing):
        yield from _tables(block, width)
    elif isinstance(block, Equation):
        yield chain(*_parts(block.about, width), (_GAP + printable(x) for x in block.lines))
    elif block:
        yield _paragraphs([Note(block)] if isinstance(block, str) else block, width)


def _paragraphs(notes: list[Note], width: int) -> Iterator[str]:
    wrapper = TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    for note in notes:
        lead = _as_shown(note.lead)
        wrapper.initial_indent, wrapper.subsequent_indent = (
            (f"{lead}: ", _GAP) if lead else ("", "")
        )
        paragraph = wrapper.fill(_as_shown(note.text))
        if lead:
            styled = _coloured(lead) if lead in _COLOURS else typer.style(lead, bold=True)
            paragraph = styled + paragraph.removeprefix(lead)
        if note.tone == "strong":
            paragraph = typer.style(paragraph, bold=True)
        yield typer.style(paragraph, dim=True) if note.tone == "faint" else paragraph


def _tables(listing: Listing, width: int) -> Iterator[Iterator[str]]:
    """As many as the terminal needs. A table of rich's would take minutes over 100,000 rows."""
    every = enumerate(map(_texts, zip(listing.header, *listing.rows, strict=True)))
    columns = {i: texts for i, texts in every if any(texts[1:])}
    widths = {i: max(map(cell_len, set(texts))) for i, texts in columns.items()}
    spaced = {i: own + len(_GAP) for i, own in widths.items()}
    for part in listing.parts(spaced, width + len(_GAP)):
        padded = (_column(columns[i], widths[i], i in listing.right) for i in part)
        yield (_GAP.join(row).rstrip() for row in zip(*padded, strict=True))


def _texts(cells: Sequence[Cell]) -> list[str]:
    texts = [cell if isinstance(cell, str) else cell.declared() for cell in cells]
    whole = "".join(texts)
    return texts if _as_shown(whole) == whole else [*map(_as_shown, texts)]


def _column(texts: list[str], width: int, is_right: bool) -> Iterator[str]:
    """The title, a rule and the cells."""

    def padded(plain: str, styled: str) -> str:
        padding = " " * (width - cell_len(plain))
        return padding + styled if is_right else styled + padding

    title, *cells = texts
    yield padded(title, typer.style(title, bold=True))
    yield typer.style("─" * width, dim=True)
    for cell in cells:
        yield padded(cell, _coloured(cell) if cell in _COLOURS else cell)


def _coloured(word: str) -> str:
    """A verdict or a status in its colour."""
    return word if os.environ.get("NO_COLOR") else typer.style(word, fg=_COLOURS[word])


def _as_shown(text: str) -> str:
    """`text` as stdout will spell it, which decides how wide it is."""
    return legible(printable(text), getattr(sys.stdout, "encoding", None))


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A callback that draws the bar, or None if stderr is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    import rich.console  # slow to import, and scripts have no use for it
    import rich.progress

    columns = *rich.progress.Progress.get_default_columns(), rich.progress.TimeElapsedColumn()
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("solving", total=None)
        with watching(lambda text: bar.update(task, description=f"solving {text:<22}")):
            yield lambda done, total: bar.update(task, completed=done, total=total)
