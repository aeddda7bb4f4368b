"""What is derived for a pipe in operation, and how its FE strains are judged against limits."""

from typing import Any

from weldbench.catalogue.shared.pipe import LimitedPipe, OperatedPipe, PressurisedPipe
from weldbench.closed_form import wrinkling
from weldbench.core.errors import InputError
from weldbench.core.pipe_section import hoop_stress
from weldbench.core.symbols import named
from weldbench.modelling.model import Range, Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import METRES, NO_ERROR, PERCENT, Convergence, Quantity


def pressure_inputs(pipe: PressurisedPipe) -> dict[str, Any]:
    """Whichever of pressure and pressure factor was left out. Any input may be an array."""
    per_pressure = hoop_stress(1.0, pipe.diameter, pipe.thickness) / pipe.yield_strength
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


BEAM_ASSUMPTIONS = (
    "The pipe is a beam in one plane: it does not ovalise or wrinkle.",
    "Its hoop stress is constant, and its strains count from the pressurised, heated line at rest.",
    "The soil is a bed of independent elastic-plastic springs.",
)
GIVING_WAY = (
    Quantity("tensile_capacity_exceeded", None, "the axial force reached the tensile strength"),
    Quantity("buckled", None, "the pipe buckled and folded"),
    Quantity(
        "capacity_displacement",
        "mm",
        "ground displacement at which either happened",
        display=METRES,
    ),
)
WRINKLING = Quantity("wrinkling_limit_exceeded", None, "the compressive strain passed that limit")
TENSILE_UTILISATION, COMPRESSIVE_UTILISATION = (
    Quantity(
        f"{kind}_utilisation",
        "",
        f"peak_{kind}_strain, with the thermal strain, over {kind}_strain_limit",
        "demand",
        convergence=Convergence(proportional_to=f"peak_{kind}_strain"),
        display=PERCENT,
    )
    for kind in ("tensile", "compressive")
)
LIMITS = (
    TENSILE_UTILISATION,
    COMPRESSIVE_UTILISATION,
    WRINKLING,
    Quantity(
        "first_limit",
        None,
        "which strain reaches its limit first, if one does",
        choices=("tension", "compression"),
    ),
    Quantity(
        "limit_displacement",
        "mm",
        "ground displacement at which it does",
        "capacity",
        display=METRES,
    ),
    *(
        Quantity(
            f"peak_{kind}_position",
            "mm",
            f"where the {kind} strain peaks",
            convergence=NO_ERROR,
            display=METRES,
        )
        for kind in ("tensile", "compressive")
    ),
)


def derive_operation(pipe: OperatedPipe) -> dict[str, Value]:
    """The pressure in its other form, and each strain limit that was left out."""
    values = derive_pressure(pipe)
    if pipe.compressive_strain_limit is None:
        leak = float(wrinkling.integrity_strain(pipe.diameter, pipe.thickness))
        is_operable = pipe.limit_state == "operable"
        values["compressive_strain_limit"] = _published_wrinkling(pipe) if is_operable else leak
    if isinstance(pipe, LimitedPipe) and pipe.tensile_strain_limit is None:
        values["tensile_strain_limit"] = wrinkling.TENSILE_LIMITS[pipe.limit_state]
    return values


def review_limits(pipe: OperatedPipe, sides: Sides) -> Outcome:
    """The utilisations from the FE's best strains, and an alert for each limit that is passed."""
    if not isinstance(compression := sides.fe.get("peak_compressive_strain"), float):
        return _after_giving_way(pipe, sides)
    compression = float(pipe.steel_strain("compressive", compression))
    wrinkles_at = _wrinkling_limit(pipe)
    values: dict[str, Value] = {WRINKLING.name: compression > wrinkles_at}
    alerts, warnings = [], []
    with_heat = ", with the thermal strain," if pipe.temperature_change else ""
    if compression > wrinkles_at:
        alerts.append(
            f"The pipe wrinkles: the FE's compressive strain of {_percent(compression)}{with_heat} "
            f"exceeds the wrinkling limit of {_percent(wrinkles_at)}."
        )
        warnings.append("the beam cannot wrinkle, so its strains past that limit are nominal")
    for kind in ("tensile", "compressive"):
        strain, limit = (
            sides.fe.get(f"peak_{kind}_strain"),
            getattr(pipe, f"{kind}_strain_limit", 0),
        )
        if not (isinstance(strain, float) and limit):
            continue
        strain = float(pipe.steel_strain(kind, strain))
        values[f"{kind}_utilisation"] = strain / limit
        if strain > limit and (kind == "tensile" or limit != wrinkles_at):
            alerts.append(
                f"The FE's {kind} strain of {_percent(strain)}{with_heat} exceeds its limit of "
                f"{_percent(limit)}."
            )
        if abs(strain - limit) <= sides.fe_error.get(f"peak_{kind}_strain", 0.0):
            warnings.append(f"peak_{kind}_strain is within its FE error of its limit")
    return Outcome(values, tuple(warnings), alert=" ".join(alerts) or None)


def _after_giving_way(pipe: OperatedPipe, sides: Sides) -> Outcome:
    """A pipe that buckles has wrinkled. Of one that tears, that is known only if it came first."""
    if not isinstance(end := sides.fe.get("capacity_displacement"), float):
        return Outcome({})
    reached = sides.fe.get("limit_displacement")
    kind = sides.fe.get("first_limit", "compression")  # a model without it has only that limit
    came_first = reached is not None and kind == "compression" and pipe.limit_state == "operable"
    wrinkles = bool(sides.fe.get("buckled")) or came_first
    event = "buckles" if sides.fe.get("buckled") else "tears"
    if wrinkles:
        event = f"wrinkles, and {event}"
    alert = f"The pipe {event} after {end:.0f} mm of the ground's movement."
    if isinstance(reached, float):
        alert += f" It reaches its strain limit in {kind} after {reached:.0f} mm."
    return Outcome({WRINKLING.name: True} if wrinkles else {}, alert=alert)


def _published_wrinkling(pipe: OperatedPipe) -> float:
    credit = wrinkling.pressure_credit(pipe.hoop_stress, pipe.yield_strength, pipe.youngs_modulus)
    return float(wrinkling.wrinkling_strain(pipe.diameter, pipe.thickness) + credit)


def _wrinkling_limit(pipe: OperatedPipe) -> float:
    """An operable pipe's limit, which may be the user's own. That of integrity lies past it."""
    if pipe.limit_state == "operable" and pipe.compressive_strain_limit:
        return pipe.compressive_strain_limit
    return _published_wrinkling(pipe)


def _percent(strain: float) -> str:
    return f"{100 * strain:#.3g} %"


GUIDELINE_STEELS: tuple[Range[Any], ...] = (
    Range("yield_strength", 289, 450, "MPa"),
    Range("yield_strength/tensile_strength", 0.69, 0.85, "", lambda steel: steel.yield_ratio),
    Range("hardening_strain", 0.0445, 0.0455),  # printed as 4.5 %
)
"""X42 to X65, as three straight lines (Onuki 2025, table 4.1 and fig. 4.4)."""
