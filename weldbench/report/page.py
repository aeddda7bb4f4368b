"""A report as one HTML file, with no script and nothing to fetch."""

from typing import NamedTuple, TypeAlias

import jinja2

from weldbench.report.layout import Listing, printable
from weldbench.report.plots import Plot


class Equation(NamedTuple):
    """Lines that are shown as they are."""

    lines: list[str]


Block: TypeAlias = str | list[str] | Listing | Plot | Equation
"""Text is a paragraph, and a list of it has bullets."""


class Page(NamedTuple):
    """What a report says. A section with no blocks is left out."""

    title: str
    verdict: list[str]
    is_unsafe: bool
    sections: dict[str, list[Block]]


def html(page: Page) -> str:
    """Every piece of text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("weldbench.report"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    text = environment.get_template("page.html").render(page=page, columns_with_text=_with_text)
    return "\n".join(map(printable, text.strip().split("\n"))) + "\n"


def _with_text(listing: Listing) -> list[int]:
    return [i for i in range(len(listing.header)) if any(row[i] for row in listing.rows)]
