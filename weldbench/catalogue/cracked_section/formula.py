"""Hayashi's method for stress intensities that the user brings."""

from typing import Any

import numpy as np

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.shared import sources
from weldbench.closed_form import fatigue_strength, stress_intensity
from weldbench.core.symbols import found, named
from weldbench.modelling.equations import Computed, Equations
from weldbench.modelling.model import Formula
from weldbench.sections import rating
from weldbench.sections.parts import K_UNIT


def _compute(joint: CrackedSection) -> Computed:
    assert joint.k1 is not None
    assert joint.reference_k is not None, "it is derived"
    k2, k3 = (
        found(0.0, joint.k1, f"K_{i}", f"mode {i} stress intensity", K_UNIT, "none is given")
        if k is None
        else k
        for i, k in ((2, joint.k2), (3, joint.k3))
    )
    k = fatigue_strength.mixed_mode(joint.k1, k2, k3, joint.poisson_ratio)
    return rating.with_ratios(joint.k1, k, joint.reference_k) | {
        "fatigue_strength": rating.strength_of(joint, k, joint.reference_k),
        "k2": named(np.abs(k2), "K_2a", "The sliding mode, without its sign", "MPa·√mm"),
    }


def reference_input(joint: CrackedSection) -> dict[str, Any]:
    """For a report, the reference's K, where that follows from a nominal stress that is given."""
    if joint.reference_k is not None or joint.nominal_stress is None:
        return {}
    k = stress_intensity.surface_crack(joint.nominal_stress, joint.reference_crack_length)
    return {"reference_k": k}


FORMULA: Formula[CrackedSection] = Formula(
    "your own k1",
    "Hayashi 2008, eqs. 1 and 2",
    Equations(
        _compute,
        rating.conclude,
        (f"{sources.HAYASHI}: eqs. 1 and 2.", rating.ABOUT_CLASSES),
        rating.SYMBOLS | {"k1": "K_1", "k2": "K_2", "k3": "K_3", "reference_k": "K_0"},
    ),
    applies=lambda section: section.k1 is not None,
    is_optional=True,
)
