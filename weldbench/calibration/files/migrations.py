"""Surrogates that earlier releases saved. What serves only those files is here, and nowhere else.

Version 1 records no designs, no held-out errors and no doubts, and version 2 no bounds. Either may
be from a study that left out an input which must now be given.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from weldbench.calibration import doubts
from weldbench.calibration.space import Space
from weldbench.calibration.surrogate import Saved
from weldbench.catalogue import registry
from weldbench.surrogates.designs import designs, positions
from weldbench.surrogates.validation import fewest_conformal

_ONCE_OPTIONAL = (
    *("axial_soil_strength_moving", "lateral_soil_strength_moving"),
    *("axial_zone_width", "reference_strength"),
)


def upgraded(saved: Saved) -> Saved:
    """With the designs and the doubts that its data show, if the file records none."""
    if not saved.data.designs:
        labels = designs(positions(saved.ranges, np.array(saved.data.points)))
        data = saved.data.model_copy(update={"designs": labels.tolist()})
        saved = saved.model_copy(update={"data": data})
    if "warnings" not in saved.model_fields_set:
        saved = saved.model_copy(update={"warnings": tuple(_doubts_of_version_1(saved))})
    return saved


def _doubts_of_version_1(saved: Saved) -> list[str]:
    """Its limits took every sample for a design."""
    samples, distinct = len(saved.data.values), saved.data.distinct
    narrow = []
    if doubts.has_many_copies(saved.data):
        narrow.append(
            f"the {samples} samples are copies of {distinct} designs, and this file's intervals "
            "took them as distinct, so they may be far too narrow; calibrate again"
        )
    elif distinct < fewest_conformal():
        narrow.append(
            f"with under {fewest_conformal()} samples, this file's intervals may be too narrow; "
            "calibrate again"
        )
    lost = doubts.of_gaps(saved, len(saved.gaps) + samples, {})
    return [*lost, *narrow, *doubts.of_layout(saved), *doubts.of_fit(saved)]


def as_released(space: Space, saved: Saved) -> Space:
    """`space`, with any input that its study left out, and that its cases now need."""
    points = np.array(saved.data.points)
    ends = points[np.r_[points.argmin(axis=0), points.argmax(axis=0)]]
    if not registry.is_built_in(space.model) or all(map(space.admits, space.cases(ends))):
        return space
    specs, given = space.model.inputs.specs(), {*space.fixed, *space.varied}
    stated = (x for x in _ONCE_OPTIONAL if x in specs and given.isdisjoint(specs[x].replaces))
    is_vertical = space.fixed.get("plane") == "vertical" and "ground_position" in given
    down = {"ground_positive": "down"} if is_vertical else {}
    return _WithDefaults(space.model, down | space.fixed, space.box, space.unmodelled, (*stated,))


@dataclass(frozen=True)
class _WithDefaults(Space):
    """A space whose cases give some inputs at their defaults, which may follow from the others."""

    stated: tuple[str, ...] = ()

    def case(self, varied: dict[str, Any]) -> dict[str, Any]:
        given = super().case(varied)
        try:
            defaults = self.model.inputs.model_construct(**given)
        except (TypeError, ValueError, ArithmeticError):  # validation will name the bad input
            return given
        return {name: getattr(defaults, name) for name in self.stated} | given
