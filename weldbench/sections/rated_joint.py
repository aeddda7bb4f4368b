"""The inputs of the models of fatigue strength from a non-propagating crack."""

from weldbench.core.errors import require
from weldbench.modelling.inputs import Inputs, number

K_UNIT = "MPa*mm^0.5"
METHOD_CRACK = 0.1
"""Length in mm of the non-propagating crack that the method was checked with (Hayashi, 3.1)."""


class RatedJoint(Inputs):
    """A joint that is rated against one of known fatigue strength."""

    reference_strength: float = number(
        "stress range of the reference at 2 million cycles; 155 is class B",
        "MPa",
        default=155.0,
        gt=0,
        plausible=(20, 400),
    )
    reference_crack_length: float = number(
        "of the crack in the reference plate",
        "mm",
        default=METHOD_CRACK,
        gt=0,
        plausible=(0.005, 2),
    )
    poisson_ratio: float = number("Poisson's ratio", "", default=0.3, ge=0, lt=0.5)

    def require_reference_strength(self) -> None:
        """The reference's strength belongs to the crack that the method gives it."""
        if self.is_changed("reference_crack_length"):
            require(
                "reference_strength" in self.model_fields_set,
                f"reference_crack_length is {self.reference_crack_length:g} mm, but the "
                f"reference_strength of {self.reference_strength:g} MPa goes with the method's "
                f"{METHOD_CRACK:g} mm; give the strength of a plate with that crack",
            )
