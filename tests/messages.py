"""What a message must name, such as a file, a row, a field or a number, whatever its wording."""

import re


def holds(text, *parts):
    """Whether `text` has each of `parts`, as whole words and numbers, however it is wrapped.

    >>> holds("a.csv, row 7: thickness 400 mm is\\n too large", "row 7", "400 mm", "is too large")
    True
    >>> holds("row 71", "row 7"), holds("0.4 mm", "4 mm"), holds("by 4.5", "4")
    (False, False, False)
    """
    words = " ".join(str(text).split())
    return all(re.search(rf"(?<!\w)(?<!\d\.){re.escape(x)}(?!\w|\.\d)", words) for x in parts)


def holding(texts, *parts):
    """Those of `texts` that have each of `parts`."""
    return [text for text in texts if holds(text, *parts)]
