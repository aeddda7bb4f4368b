"""The inputs of the `flat-bar` model."""

from weldbench.catalogue.girth_weld.inputs import SoftJoint
from weldbench.modelling.inputs import Inputs, number


class Plate(Inputs):
    """A flat specimen."""

    thickness: float = number("thickness", "mm", gt=0, plausible=(1, 100))
    width: float = number("width", "mm", gt=0, plausible=(2, 5000))


class FlatBar(SoftJoint, Plate):
    """A flat tensile specimen across the weld."""

    groove_angle: float = number("included angle of the groove", "deg", default=0.0, ge=0, le=120)
    model_length: float = number(
        "length of the model (FE only)", "mm", default=400.0, gt=0, blank="allowed"
    )

    @property
    def has_faces_alike(self) -> bool:
        """Whether the groove is square and the cap flush, so that mid-thickness is a mirror."""
        return not (self.groove_angle or self.cap_height)
