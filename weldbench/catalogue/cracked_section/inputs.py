"""The inputs of the `cracked-section` model: a joint of the user's own."""

from typing import Self

from pydantic import model_validator

from weldbench.modelling.inputs import number
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import K_UNIT


class CrackedSection(DrawnSection):
    """A section with its cracks, or your own K for one crack, or both."""

    k1: float | None = number("your own opening stress intensity", K_UNIT, default=None, ge=0)
    k2: float | None = number("your own sliding stress intensity", K_UNIT, default=None)
    k3: float | None = number("your own tearing stress intensity", K_UNIT, default=None)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        parts = {name: getattr(self, name) for name in ("outline", "cracks", "supports")}
        parts["tractions"] = self.tractions or self.has_other_loads
        missing = [name for name, part in parts.items() if not part]
        if missing and (len(missing) < len(parts) or self.k1 is None):
            own = "; or your own k1" if len(missing) == len(parts) else ""
            raise ValueError(f"missing input: give {', '.join(missing)}{own}")
        if self.k1 is None and (self.k2 or self.k3):
            raise ValueError("missing input: k2 and k3 need k1")
        if self.k1 is not None and not (self.k1 or self.k2 or self.k3):
            raise ValueError("k1, k2 and k3 are all 0, so the crack sets no fatigue strength")
        if self.reference_k is None and self.nominal_stress is None:
            if missing:
                raise ValueError("missing input: give reference_k, or the nominal_stress behind k1")
            if self.has_other_loads:
                raise ValueError(
                    "missing input: give the nominal_stress that the strength refers to; only "
                    "tractions alone imply one"
                )
        return self
