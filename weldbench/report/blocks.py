"""The blocks that everything is said in. They hold no styling and no markup but MathML.

A user's text goes into a block as it is. Each renderer makes it harmless for its own medium.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import Literal, NamedTuple, TypeAlias

from weldbench.report.cells import Cell, Name

MOST_ROWS = 200
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_NAMED_CASES = 5

Tone: TypeAlias = Literal["plain", "strong", "faint"]


class Note(NamedTuple):
    """A paragraph in a run of them."""

    text: str
    tone: Tone = "plain"
    lead: str = ""
    """A word that stands out before it, such as "warning"."""


class Listing(NamedTuple):
    """A table. A column with nothing in it is not shown."""

    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    right: tuple[int, ...] = ()
    """The columns that are aligned to the right."""
    breaks: tuple[int, ...] = ()
    """The columns that may start another table, if this one is too wide."""

    def parts(self, widths: Mapping[int, int], room: int) -> list[list[int]]:
        """The columns of each table, out of those in `widths`. Those before any break repeat.

        >>> Listing(["case", "a", "b", "c"], [], breaks=(1, 3)).parts({0: 4, 1: 3, 2: 3, 3: 3}, 10)
        [[0, 1, 2], [0, 3]]
        """
        first, *groups = (
            [i for i in range(start, end) if i in widths]
            for start, end in pairwise((0, *self.breaks, len(self.header)))
        )
        tables = [first]
        for group in filter(None, groups):
            if tables[-1] != first and sum(widths[i] for i in tables[-1] + group) > room:
                tables.append(first)
            tables[-1] = tables[-1] + group
        return tables if widths else []


class Equation(NamedTuple):
    """Lines that are shown as they are."""

    lines: list[str]
    about: str = ""
    """A paragraph to go before them."""


class Heading(NamedTuple):
    """The title of a part of a page's section, such as one table."""

    heading: str | Name


class Plot(NamedTuple):
    """A finished plot."""

    image: str
    """A data URL."""
    caption: str


class Math(NamedTuple):
    """A typeset equation."""

    mathml: str
    """One `math` element, in which every piece of text is escaped already."""
    number: str = ""
    """As its source numbers it."""


TextBlock: TypeAlias = str | list[Note] | Listing | Equation
"""What a terminal can show too. Text is a paragraph."""
Block: TypeAlias = TextBlock | list[str] | Heading | Plot | Math
"""A list of texts has bullets."""


def notes(lines: Iterable[str], tone: Tone = "plain", lead: str = "") -> list[Note]:
    """A run of paragraphs that are all of one kind."""
    return [Note(line, tone, lead) for line in lines]


def bullets(lines: Iterable[str], most: int = MOST_ROWS) -> list[Block]:
    """The first `most` lines, and a note if there are more. Nothing if there are none."""
    waiting = iter(lines)
    first = list(islice(waiting, most))
    count = len(first) + sum(1 for _ in waiting)
    return [first, *first_of(most, count)] if first else []


def shortened(listing: Listing, most: int = MOST_ROWS) -> list[Block]:
    """The first `most` rows, and a note if there are more. Nothing if there are none."""
    first = listing._replace(rows=listing.rows[:most])
    return [first, *first_of(most, len(listing.rows))] if listing.rows else []


def first_of(most: int, count: int) -> list[str]:
    """What to say if only `most` of `count` are shown."""
    return [f"These are the first {most} of {count}."] if count > most else []


def grouped_warnings(cases: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
    """Each distinct warning once, after the first few names of the cases that drew it."""
    drawn_by = defaultdict(list)
    for name, warnings in cases:
        for text in warnings:
            drawn_by[text].append(name)
    for text, names in drawn_by.items():
        more = f" and {len(names) - _NAMED_CASES} more" if len(names) > _NAMED_CASES else ""
        yield f"{', '.join(names[:_NAMED_CASES])}{more}: {text}"


def printable(text: str) -> str:
    """A user's text on one line, without the characters that steer a terminal or break XML."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)
