"""A report as a checker reads it."""

from html.parser import HTMLParser


class Report(HTMLParser):
    """`rows` are those of every table. A cell is its words, and then " | " and any machine name.

    It reads the report in a folder, or else the `html` that is given.
    """

    def __init__(self, folder=None, html=None):
        super().__init__()
        self.html = html or (folder / "report.html").read_text("utf-8")
        self.tags, self.lines, self.rows, self.sections = [], [], [], []
        self.text, self.links, self._open = [], [], None
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]
        if tag == "tr":
            self.rows.append([])
        elif tag == "code" and self._open is not None:
            self._open[-1] += " | "
        elif tag in ("td", "th", "p", "li", "figcaption", "h2"):
            self._open = {"h2": self.sections}.get(tag, self.lines)
            if tag in ("td", "th"):
                self._open = self.rows[-1]
            self._open.append("")

    def handle_endtag(self, tag):
        if tag in ("td", "th", "p", "li", "figcaption", "h2"):
            self._open = None

    def handle_data(self, data):
        self.text += filter(None, [data.strip()])
        if self._open is not None:
            self._open[-1] += data

    def row(self, first):
        return next(row[1:] for row in self.rows if row[0] == first)

    def table(self, *header):
        """The rows that follow a header which starts with those cells."""
        start = next(i for i, row in enumerate(self.rows) if row[: len(header)] == [*header])
        return self.rows[start + 1 :]

    @property
    def files(self):
        return {row[0]: row[1] for row in self.rows if len(row) == 2 and _is_digest(row[1])}


def _is_digest(text):
    return len(text) == 64 and text.isalnum()
