"""Numbers that reach a Python call with a unit attached, as pint's quantities do."""

from typing import Any

from weldbench.core.errors import InputError

_IN_PINT = {"": "dimensionless", "deg": "degree"}


def has_unit(value: object) -> bool:
    """Whether `value` is a quantity of a units library, which NumPy would strip of its unit."""
    return hasattr(value, "units") or hasattr(value, "unit")


def in_unit(name: str, value: Any, unit: str) -> Any:
    """The bare number or array that `value` stands for in `unit`.

    Args:
        name: The input that `value` is for, to name in an error.
        value: A pint quantity, a list that may hold some, or a bare number or array. What is bare
            is taken to be in `unit` already, and is returned as it is.
        unit: The input's own unit, such as "mm"; "" for a pure number.

    Raises:
        InputError: If the quantity is of another kind, or is not pint's.
    """
    if isinstance(value, list | tuple):
        return [in_unit(name, item, unit) for item in value]
    if not has_unit(value):
        return value
    wanted = unit or "a pure number"
    if not hasattr(value, "m_as"):
        raise InputError(f"{name} has a unit that cannot be read; give it bare, as {wanted}")
    # To pint an angle is a pure number, so it would turn a bare 90 into 5157 degrees.
    is_angle = "radian" in dict(value.to_root_units().unit_items())
    try:
        if unit == "K":  # a change of temperature, to which a scale's zero adds nothing
            return value.m_as(unit) - type(value)(0.0, value.units).m_as(unit)
        if is_angle == (unit in ("deg", "rad")):
            return value.m_as(_IN_PINT.get(unit, unit))
    except (TypeError, AttributeError):  # pint's errors for another kind, and an unknown unit
        pass
    raise InputError(f"{name}: {value.units} cannot be converted to {wanted}")
