"""Numbers without a unit that make no sense in the base unit, and good sense in another."""

from collections.abc import Iterable

from weldbench.core.errors import InputError
from weldbench.core.wording import between
from weldbench.modelling.inputs import InputSpec
from weldbench.tables.units import factor

_EVERYDAY_UNITS = {
    "": ("%",),
    "mm": ("m", "in"),
    "MPa": ("ksi", "GPa", "kPa", "psi", "Pa"),
    "N*mm": ("kNm",),
    "N/mm^3": ("kN/m3", "pcf"),
    "J/mm": ("kJ/mm", "kJ/cm", "J/cm"),
}


def require_one_unit(name: str, spec: InputSpec, numbers: Iterable[float]) -> None:
    """Refuse bare `numbers` if none is plausible as it stands, and all are in another unit."""
    if spec.plausible is None or spec.unit is None:
        return
    (low, high), sizes = spec.plausible, [x for x in numbers if x]
    if not sizes or any(low <= x <= high for x in sizes):
        return
    for other in _EVERYDAY_UNITS.get(spec.unit, ()):
        if all(low <= x * factor(other, spec.unit) <= high for x in sizes):
            size = max(sizes)
            as_it_stands = f"{size:g} {spec.unit}" if spec.unit else f"{100 * size:g} %"
            raise InputError(
                f"{name} {size:g} has no unit, and is usually {between(low, high, spec.unit)}; "
                f'give it one, as in "{size:g} {other}" or "{as_it_stands}"'
            )
