"""The results of a drawn section."""

from weldbench.modelling.quantity import Quantity
from weldbench.sections.inputs import LEVELLED_OFF
from weldbench.sections.parts import K_UNIT

OF_A_TIP = {
    **dict.fromkeys(("k1", "k2", "k_equivalent"), K_UNIT),
    **{"j": "N/mm", "angle": "deg", "direction": "deg", "strength": "MPa"},
}
"""The results of a tip, with their units."""
OF_A_PLACE = {"stress": "MPa", "life": "", "strength": "MPa"}
"""Those of a notch or a hot spot."""


def as_limit_load(quantity: Quantity) -> Quantity:
    """The coarsest mesh is good only to 10 %, and every mesh stops a little short of collapse."""
    return quantity.converging(quick_tolerance=0.1, least_error=LEVELLED_OFF)


STRESS_INTENSITY = (
    "K is from the interaction integral on a ring around the tip. It is checked on two smaller "
    "rings, and against the opening of the crack's faces."
)
