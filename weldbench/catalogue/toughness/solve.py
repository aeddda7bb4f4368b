"""The FE's strains: its hysteresis, read by a published rule that fe.py may not import."""

import numpy as np

from weldbench.catalogue.toughness.fe import hysteresis, views
from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.closed_form import toughness
from weldbench.core.history import grows_late
from weldbench.modelling.outcome import Outcome, Value


def solve(steel: Toughness, level: int) -> Outcome:
    """The skeleton strain is a way of reading a hysteresis, which only the FE side has."""
    loops = hysteresis(steel, level)
    skeleton = toughness.skeleton_strain(loops.plastic_strain, loops.stress)
    values: dict[str, Value] = {"skeleton_strain": skeleton}
    if not grows_late(np.array(steel.plastic_strain_history)):
        values = {"equivalent_plastic_strain": loops.equivalent_strain, **values}
    return Outcome(values, views=lambda: views(loops))
