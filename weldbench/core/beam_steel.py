"""The inputs that give a beam's steel the shape of its curve."""

from functools import cached_property
from typing import Any, Literal

from pydantic import model_validator

from weldbench.core.inputs import choice
from weldbench.core.steel import PlateauSteel, TrilinearSteel
from weldbench.core.tabulated import TabulatedCurve

_USUAL_PLATEAU = 0.02


class BeamSteel(PlateauSteel, TrilinearSteel):
    """A steel whose curve between its two strengths is straight, rounded, or level at first."""

    curve_shape: Literal["trilinear", "ramberg-osgood", "plateau"] = choice(
        "of the steel's curve: trilinear, ramberg-osgood or plateau, which ends at "
        f"{_USUAL_PLATEAU} or plateau_strain",
        "trilinear",
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_in_plateau(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Either of the two inputs asks for a plateau."""
        if values.get("plateau_strain") is not None:
            return {"curve_shape": "plateau"} | values
        if values.get("curve_shape") == "plateau":
            return values | {"plateau_strain": _USUAL_PLATEAU}
        return values

    @property
    def yield_plateau(self) -> float | None:
        """`plateau_strain`, if the curve in use has that plateau."""
        return self.plateau_strain if self.has_shape("plateau") else None

    def has_shape(self, shape: str) -> bool:
        """Whether the FE follows the built-in curve of that shape."""
        return self.curve_shape == shape and self.measured_curve is None

    @cached_property
    def plateau_curve(self) -> TabulatedCurve:
        """Level from yield to `plateau_strain`, then hardening over `hardening_strain`."""
        assert self.plateau_strain is not None
        modulus, strength = self.youngs_modulus, self.yield_strength
        strain = (
            strength / modulus,
            self.plateau_strain,
            self.plateau_strain + self.hardening_strain,
        )
        stress = strength, strength, self.tensile_strength
        return TabulatedCurve.from_points(strain, stress, modulus)
