"""A JSON document that ends in a long list, in pieces. Joined, they read as its `json_text`."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from pydantic_core import PydanticSerializationError, to_json

_ENTRIES_IN_A_PIECE = 10
_END = "\n ]\n}"


def json_pieces(head: dict[str, Any], key: str, entries: Iterable[Any]) -> Iterator[str]:
    """The document `head`, with the list of `entries` under a last `key`. There is at least one."""
    lead, waiting = _indented(head | {key: []}).removesuffix("]\n}"), iter(entries)
    while batch := list(islice(waiting, _ENTRIES_IN_A_PIECE)):
        text = _indented({"": batch})  # so that the entries are as deep as in the document
        yield lead + text[text.index("[") + 1 : -len(_END)]
        lead = ","
    yield _END + "\n"


def _indented(value: Any) -> str:
    """Pydantic is much the faster. `json` takes whatever may hold NaN, since it refuses that."""
    try:
        text = to_json(value, indent=1).decode()
        if not text.isascii():
            text = to_json(value, indent=1, ensure_ascii=True).decode()
        if "NaN" not in text and "Infinity" not in text:
            return text
    except PydanticSerializationError:  # such as half of a surrogate pair
        pass
    return json.dumps(value, indent=1, allow_nan=False)
