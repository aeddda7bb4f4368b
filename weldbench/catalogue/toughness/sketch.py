"""The sketch of `toughness`: the history of plastic strain."""

from collections.abc import Iterator

import numpy as np

from weldbench.catalogue.shared.sketch import steel_words
from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.core.history import DAMAGING_HALF_CYCLES, turning_points
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    UP,
    Label,
    Line,
    Measure,
    Note,
    Part,
    Sketch,
    View,
    shown,
)

_MOST_LABELS = 13  # turning points; of a longer history, only the extremes are labelled
_START, _END, _HEIGHT = -64.0, 74.0, 40.0  # mm on the paper


def toughness_sketch(steel: Toughness) -> Sketch:
    """The turning points in order, and the steel that is driven through them."""
    turns = 100 * turning_points(np.array(steel.plastic_strain_history))
    counted = "The heavy line is the history."
    if len(turns) - 1 > DAMAGING_HALF_CYCLES:
        counted = (
            f"Of the {len(turns) - 1} half-cycles, the first {DAMAGING_HALF_CYCLES} (heavy) count "
            "towards the equivalent plastic strain."
        )
    ageing = "aged" if steel.ageing == "aged" else "not aged"
    notes = [
        Note(f"A point of steel is strained along one axis. {counted}"),
        Note(f"Steel: {steel_words(steel)}."),
        Note(
            f"Its Charpy energy before straining is {shown(steel.charpy_energy, 'J')} at 0 degC. "
            f"Afterwards it is {ageing}."
        ),
    ]
    if steel.lowest_temperature is not None:
        notes.append(
            Note(
                f"In service: a plate {shown(steel.thickness, 'mm')} thick with a surface crack of "
                f"{shown(steel.crack_size, 'mm')}, at {shown(steel.lowest_temperature, 'degC')}."
            )
        )
    return Sketch(
        [View("Plastic strain at each turning point", list(_history(turns.tolist())))],
        notes,
        "The strain history. The strain is to scale; the half-cycles are evenly spaced.",
    )


def _history(turns: list[float]) -> Iterator[Part]:
    """From the turning points in per cent, of which the first is 0."""
    scale = _HEIGHT / (max(turns) - min(turns) or 1.0)
    places = (np.linspace(_START, _END, len(turns)) + scale * UP * np.array(turns)).tolist()
    yield Line([_START, _END + 6], "centre")
    yield Label("0", _START - 1, LEFT)
    yield Label("tension", complex(_START - 1, 4), LEFT + UP)
    yield Label("compression", complex(_START - 1, -4), LEFT + DOWN)
    yield Line(places, "edge")
    yield Line(places[: DAMAGING_HALF_CYCLES + 1], "heavy")
    labelled = (
        range(len(turns))
        if len(turns) <= _MOST_LABELS
        else map(turns.index, (min(turns), max(turns)))
    )
    for i in filter(None, labelled):
        side = UP if turns[i] > turns[i - 1] else DOWN
        yield Label(Measure("", turns[i], "%"), places[i] + side, side)
