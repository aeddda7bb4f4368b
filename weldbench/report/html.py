"""Blocks as HTML: a report in one file, with no script and nothing to fetch, or a notebook's cell.

The markup and the styles are in `templates`, which escape every piece of text.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from weldbench.report.blocks import Block, Listing, printable
from weldbench.report.cells import Cell, Error, Name

_LONGEST_WORD = 24  # characters; a longer one may be broken, so that its table fits the page
_SHORT = 10  # characters; a shorter cell is never wrapped
_PRINTED_WIDTH, _NARROWEST = 104, 14  # characters, of a page and of a column of numbers


class TitleBlock(NamedTuple):
    """The head of a report. A name that is empty leaves a line to fill in by hand."""

    project: str
    author: str
    checker: str
    date: str
    command: str
    files: Sequence[tuple[str, str]] = ()
    """The name and the SHA-256 digest of each input file."""


class Page(NamedTuple):
    """What a report says. A section with no blocks is left out."""

    title: str
    verdict: list[str]
    is_unsafe: bool
    sections: dict[str, list[Block]]
    title_block: TitleBlock | None = None

    def html(self) -> str:
        """The whole file."""
        return _rendered("page.html", page=self)


def fragment(blocks: Iterable[Block]) -> str:
    """HTML to go inside another's page."""
    return _rendered("blocks.html", blocks=blocks)


def versions_line(versions: dict[str, str]) -> str:
    """What it takes to reproduce the report."""
    return ", ".join(f"{name} {version}" for name, version in versions.items())


class _Shown(NamedTuple):
    """A cell, for the template."""

    text: str
    machine_name: str
    style: str


def _rendered(template: str, **values: object) -> str:
    import jinja2  # slow to import, and a command with no report has no use for it

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("weldbench.report"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    text = environment.get_template(template).render(values, shown=_shown, tables=_tables)
    return "\n".join(map(printable, text.strip().split("\n"))) + "\n"


def _shown(cell: Cell, is_right: bool = False) -> _Shown:
    text = cell if isinstance(cell, str) else cell.everyday()
    if any(len(word) > _LONGEST_WORD for word in text.split()):
        style = "long"
    elif is_right:
        style = "number"
    else:
        style = "short" if len(text) < _SHORT or isinstance(cell, Error) else ""
    return _Shown(text, cell.label.machine_name if isinstance(cell, Name) else "", style)


def _tables(listing: Listing) -> Iterator[list[list[_Shown]]]:
    """As many as a printed page needs, each with its header first."""
    header, *rows = (
        [_shown(cell, i in listing.right) for i, cell in enumerate(row)]
        for row in (listing.header, *listing.rows)
    )
    # A machine name is never broken, so it sets the width of its column.
    widths = {
        i: max(len(title.machine_name.partition(" ")[0]), _NARROWEST)
        for i, title in enumerate(header)
        if any(row[i].text for row in rows)
    }
    for part in listing.parts(widths, _PRINTED_WIDTH):
        yield _named_once([[row[i] for i in part] for row in (header, *rows)])


def _named_once(rows: Sequence[list[_Shown]]) -> list[list[_Shown]]:
    """With each machine name under only the first cell that has it."""
    seen: set[str] = set()

    def once(cell: _Shown) -> _Shown:
        is_repeated = cell.machine_name in seen
        seen.add(cell.machine_name)
        return cell._replace(machine_name="") if is_repeated else cell

    return [[*map(once, row)] for row in rows]
