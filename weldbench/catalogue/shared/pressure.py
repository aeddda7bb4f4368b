"""A pipe's pressure, which is given as itself or as a share of the yield strength."""

from typing import Any

from weldbench.catalogue.shared.pipe import PressurisedPipe
from weldbench.core.errors import InputError
from weldbench.core.pipe_section import hoop_stress
from weldbench.core.symbols import named
from weldbench.modelling.outcome import Value


def pressure_inputs(pipe: PressurisedPipe) -> dict[str, Any]:
    """Whichever of pressure and pressure factor was left out. Any input may be an array."""
    per_pressure = hoop_stress(1.0, pipe.diameter, pipe.thickness) / pipe.yield_strength
    words = "Hoop stress over yield strength, per unit of pressure"
    per_pressure = named(per_pressure, "k_P", words, "MPa⁻¹", "eq. 3.8")
    if pipe.pressure_factor is None:
        return {"pressure_factor": named(pipe.pressure * per_pressure, "I_P", "Pressure factor")}
    return {"pressure": named(pipe.pressure_factor / per_pressure, "P", "Pressure", "MPa")}


def derive_pressure(pipe: PressurisedPipe) -> dict[str, Value]:
    """`pressure_inputs`, for a pressure that is given once."""
    values = pressure_inputs(pipe)
    pressure = values.get("pressure", pipe.pressure)
    if "pressure" in pipe.model_fields_set and abs(pressure - pipe.pressure) > 1e-4 * pressure:
        raise InputError(
            f"pressure_factor means a pressure of {pressure:.6g} MPa; give only one of them"
        )
    return values
