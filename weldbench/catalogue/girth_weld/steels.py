"""The inputs that give a welded joint its three steels: base metal, HAZ and weld metal."""

from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.shared.steel import PlateauSteel, curve_file, curve_warnings
from weldbench.core.arrays import Values
from weldbench.core.curves import ramberg_osgood_nominal_strain
from weldbench.core.symbols import found, named, untraced
from weldbench.core.tabulated import TabulatedCurve, rounded_curve
from weldbench.modelling.inputs import KeyReader, choice, number, numbers
from weldbench.modelling.quantity import PERCENT


class JointSteels(PlateauSteel):
    """A base metal. The HAZ and the weld metal scale its curve, unless they have their own."""

    uniform_elongation: float | None = number(
        "the base metal's strain at its tensile strength, not at fracture",
        "",
        default=None,
        gt=0,
        lt=1,
        plausible=(0.02, 0.22),
        derived="from the yield ratio",
        display=PERCENT,
    )
    haz_curve_strain: list[float] | None = numbers(
        "total strains of the HAZ's own curve; or haz_curve=FILE", "", default=None, display=PERCENT
    )
    haz_curve_stress: list[float] | None = numbers("its stresses", "MPa", default=None)
    haz_curve_measure: Literal["nominal", "true"] | None = choice(
        "whether they are nominal or true", None
    )
    weld_curve_strain: list[float] | None = numbers(
        "total strains of the weld metal's own curve; or weld_curve=FILE",
        "",
        default=None,
        display=PERCENT,
    )
    weld_curve_stress: list[float] | None = numbers("its stresses", "MPa", default=None)
    weld_curve_measure: Literal["nominal", "true"] | None = choice(
        "whether they are nominal or true", None
    )

    @classmethod
    def key_readers(cls) -> dict[str, KeyReader]:
        """Add haz_curve=FILE and weld_curve=FILE."""
        return super().key_readers() | curve_file("haz_curve") | curve_file("weld_curve")

    @model_validator(mode="after")
    def _has_valid_curves(self) -> Self:
        _ = self.base_curve, self.zone_curves
        return self

    @cached_property
    def zone_curves(self) -> dict[str, TabulatedCurve]:
        """The curves that were given for "haz" and for "weld"."""
        curves = {zone: self._curve(vars(self), f"{zone}_curve") for zone in ("haz", "weld")}
        return {zone: curve for zone, curve in curves.items() if curve}

    def curve_ratio(self, zone: str) -> float:
        """The tensile strength of that zone's own curve over the base metal's."""
        subscript, metal = {"haz": ("HAZ", "HAZ"), "weld": ("WM", "weld metal")}[zone]
        own, words = self.zone_curves[zone].tensile_strength, f"tensile strength of the {metal}"
        own = self.of_curve(own, f"sigma_{subscript}", words, f"{zone}_curve")
        words = f"Strength of the {metal} over that of the base metal"
        return named(own / self.curve_strengths[1], f"S_{subscript}", words)

    @property
    def is_ramberg_osgood(self) -> bool:
        """Whether the two strengths alone set the base metal's curve."""
        given = self.measured_curve, self.uniform_elongation, self.yield_plateau
        return all(x is None for x in given)

    @property
    def base_curve(self) -> TabulatedCurve | None:
        """The base metal's curve, unless it is Ramberg-Osgood's."""
        if self.measured_curve or self.is_ramberg_osgood:
            return self.measured_curve
        return rounded_curve(*self._certificate)

    def flow_stress(self, plastic_strain: Values) -> Values:
        """The base metal's true stress at a true plastic strain."""
        if curve := self.base_curve:
            return curve.flow_stress(plastic_strain)
        return super().flow_stress(plastic_strain)

    def nominal_strain(self, stress: Values) -> Values:
        """The base metal's strain at a nominal `stress`, up to necking. Inputs may be arrays."""
        if self.is_ramberg_osgood:
            return ramberg_osgood_nominal_strain(stress, *self._certificate[:3])
        if self.measured_curve:
            strain = self.measured_curve.nominal_strain(untraced(stress))
            curve = "the curve that was given"
        else:
            each = np.vectorize(lambda x, *steel: rounded_curve(*steel).nominal_strain(x), [float])
            strain = each(*map(untraced, (stress, *self._certificate)))[()]
            curve = "our fit of Swift's law to the strengths, uniform_elongation and plateau_strain"
        words = f"Nominal strain at that stress, read from a table of points on {curve}"
        return found(strain, stress, "epsilon_0", words)

    def warnings(self) -> list[str]:
        """Add warnings when the curve of the HAZ or the weld metal ends early."""
        own = (curve_warnings(x, f"{zone}_curve") for zone, x in self.zone_curves.items())
        return [*super().warnings(), *(text for texts in own for text in texts)]

    @property
    def _certificate(self) -> tuple[float, float, float, float | None, float | None]:
        strengths = self.yield_strength, self.tensile_strength
        return *strengths, self.youngs_modulus, self.uniform_elongation, self.yield_plateau
