"""What a notebook shows of a result, and the result as a DataFrame."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from weldbench.core.errors import InputError

_MOST_ROWS = 30


def dataframe(columns: Mapping[str, Sequence[Any]], units: Mapping[str, str | None]) -> Any:
    """A pandas DataFrame, with the unit of each column that has one in `attrs["units"]`."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_dataframe needs pandas; run pip install pandas") from None
    frame = pandas.DataFrame(dict(columns))
    frame.attrs["units"] = {name: units[name] for name in columns if units.get(name)}
    return frame


def paragraphs(lines: Iterable[str | None], label: str = "") -> str:
    """HTML with one paragraph for each line that has text, after a bold `label`."""
    lead = f"<b>{escape(label)}:</b> " if label else ""
    return "".join(f"<p>{lead}{escape(line)}</p>" for line in lines if line)


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """An HTML table, less any column that is empty. A long one is cut short, and says so."""
    if not rows:
        return ""
    shown = [[_text(cell) for cell in row] for row in rows[:_MOST_ROWS]]
    kept = [i for i in range(len(header)) if any(row[i] for row in shown)]
    lines = ["".join(f"<th>{escape(header[i])}</th>" for i in kept)]
    lines += ["".join(f"<td>{escape(row[i])}</td>" for i in kept) for row in shown]
    html = f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
    if len(rows) > _MOST_ROWS:
        html += paragraphs(
            [f"These are the first {_MOST_ROWS} of {len(rows)}; see to_dataframe()."]
        )
    return html


def _text(cell: object) -> str:
    if isinstance(cell, list):
        return f"a list of {len(cell)}"
    return "" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
