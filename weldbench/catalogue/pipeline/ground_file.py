"""The ground's displacement along a pipe, from a table such as a survey."""

import re
from difflib import get_close_matches
from pathlib import Path

from weldbench.catalogue.pipeline.ground_table import GROUND_INPUTS, JUMP, GroundTable
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.core.errors import InputError, unknown_name
from weldbench.modelling.outcome import Value
from weldbench.tables.reading import is_bare_column, read_numbers, read_table, split_title
from weldbench.tables.units import require_one_unit

GROUND_KEY = "ground"
_HEADERS = {title: name for name in GROUND_INPUTS for title in (name, name.removeprefix("ground_"))}
_NEARLY = 0.8


def read_ground(path: Path) -> dict[str, Value]:
    """The inputs that a file stands for. A displacement that has no column is 0."""
    known = dict.fromkeys(_HEADERS, True)
    table = read_table(path, known)
    columns: dict[str, tuple[int, str | None]] = {}
    others = []
    for i, title in enumerate(table.header):
        name, written_in = split_title(title, known)
        if name in _HEADERS and _HEADERS[name] in columns:
            raise InputError(f"{path}, header: {_HEADERS[name]} is given twice; keep one")
        if name in _HEADERS:
            columns[_HEADERS[name]] = i, written_in
        elif get_close_matches(name, _HEADERS, cutoff=_NEARLY):
            raise InputError(f"{path}, header: {unknown_name('column', title, _HEADERS)}")
        elif title and all(
            re.match(r"[-+.\d]", "".join(x[i : i + 1])) for x in table.rows.values()
        ):
            others.append(title)
    if GROUND_INPUTS[0] not in columns or len(columns) == 1:
        raise InputError(
            f"{path}, header: name the columns ground_position, and ground_along or ground_across "
            'or both, with units as in "ground_position [m]"'
        )
    for absent in (name for name in GROUND_INPUTS if others and name not in columns):
        raise InputError(
            f"{path}, header: {others[0]!r} could be {absent}; name it so, or add that column "
            "with zeros"
        )
    read = read_numbers(path, table, {name: (*place, "mm") for name, place in columns.items()})
    lists = {name: read.get(name, [0.0] * len(table.rows)) for name in GROUND_INPUTS}
    try:
        GroundTable.checked(*lists.values())
        _require_units(read, [name for name, (i, _) in columns.items() if is_bare_column(table, i)])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return dict(lists)


def _require_units(read: dict[str, list[float]], bare: list[str]) -> None:
    """Refuse `bare` columns that look like metres."""
    specs, position = Pipeline.specs(), read[GROUND_INPUTS[0]]
    if GROUND_INPUTS[0] in bare and position[-1] - position[0] > JUMP:
        require_one_unit(
            "the span of ground_position", specs["zone_width"], [position[-1] - position[0]]
        )
    sizes = {name: max(map(abs, x)) for name, x in read.items() if name != GROUND_INPUTS[0]}
    for name in (name for name in bare if name in sizes):
        if sizes[name] == max(sizes.values()) or not sizes.keys() <= {*bare}:
            require_one_unit(name, specs["ground_displacement"], [sizes[name]])
