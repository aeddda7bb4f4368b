"""A report as one HTML file, with no script and nothing to fetch."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import jinja2

from weldbench.report.title_block import TitleBlock

MOST_ROWS = 200
_LONGEST_WORD = 24  # characters; a longer one may be broken, so that its table fits the page


class Listing(NamedTuple):
    """A table of text: the arguments of `grid`."""

    header: list[str]
    rows: list[list[str]]
    right: tuple[int, ...] = ()


class Plot(NamedTuple):
    """A finished plot."""

    image: str
    """A data URL."""
    caption: str


class Equation(NamedTuple):
    """Lines that are shown as they are."""

    lines: list[str]


class Math(NamedTuple):
    """A typeset equation."""

    mathml: str
    """One `math` element, in which every piece of text is escaped already."""
    number: str = ""
    """As its source numbers it."""


class Heading(NamedTuple):
    """The title of a part of a section, such as one table."""

    heading: str


Block: TypeAlias = str | list[str] | Heading | Listing | Plot | Equation | Math
"""Text is a paragraph, and a list of it has bullets."""


class Page(NamedTuple):
    """What a report says. A section with no blocks is left out."""

    title: str
    verdict: list[str]
    is_unsafe: bool
    sections: dict[str, list[Block]]
    title_block: TitleBlock | None = None

    def html(self) -> str:
        """Every piece of text is escaped."""
        environment = jinja2.Environment(
            loader=jinja2.PackageLoader("weldbench.report"),
            autoescape=True,
            trim_blocks=True,
            undefined=jinja2.StrictUndefined,
        )
        text = environment.get_template("page.html").render(
            page=self, columns_with_text=_with_text, has_long_word=_has_long_word
        )
        return "\n".join(map(printable, text.strip().split("\n"))) + "\n"


def shortened(
    block: Listing | list[str], most: int = MOST_ROWS, count: int | None = None
) -> list[Block]:
    """Nothing if it is empty, and a note if it is cut. Give the full `count` if it came cut."""
    if count is None:
        count = len(block.rows if isinstance(block, Listing) else block)
    head = block._replace(rows=block.rows[:most]) if isinstance(block, Listing) else block[:most]
    blocks: list[Block] = [head, f"These are the first {most} of {count}."]
    return blocks[: bool(count) + (count > most)]


def versions_line(versions: dict[str, str]) -> str:
    """What it takes to reproduce the report."""
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def _has_long_word(cell: str) -> bool:
    return any(len(word) > _LONGEST_WORD for word in cell.split())


def _with_text(listing: Listing) -> list[int]:
    return [i for i in range(len(listing.header)) if any(row[i] for row in listing.rows)]


_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_NAMED_CASES = 5


def printable(text: str) -> str:
    """A user's text on one line, without the characters that steer a terminal or break XML."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)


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
