"""Onuki's fits for a softened HAZ, step by step for a spreadsheet: see `Form.steps`."""

from weldbench.closed_form.heat_affected_zone import SOFTENING
from weldbench.closed_form.soft_joint import WIDE

_NEWTON_STEPS = 7
HAZ_WIDTH = "haz_width_ratio = haz_width_coefficient * heat_input / thickness**2"
_HAZ = (HAZ_WIDTH, f"haz_strength_ratio = {SOFTENING[0]} - {-SOFTENING[1]} * haz_width_ratio")
_OVERMATCHED = "haz_strength_ratio / weld_strength_ratio"


def girth_weld(quantity: str) -> tuple[str, ...]:
    """Eqs. 3.1 to 3.18, as far as `quantity`."""
    shape = "{scale}", "{power}", "1"
    steps = (
        *_HAZ,
        "pressure = 2 * thickness * pressure_factor * yield_strength / diameter",
        "hoop_stress = pressure * diameter / (2 * thickness)",
        "width_slope = {slope} + {pressure_slope} * (hoop_stress / tensile_strength)"
        "**{pressure_power}",
        *_width("base", "haz_strength_ratio", "width_slope", *shape),
        *_width("weld", _OVERMATCHED, "width_slope", *shape),
        f"uncapped = {_strength('((base_width + weld_width) / 2)', *shape)}",
        *_capacity("(hoop_stress + sqrt(4 * tensile_strength**2 - 3 * hoop_stress**2)) / 2"),
        "uniaxial_stress = sqrt(joint_strength**2 - joint_strength * hoop_stress + hoop_stress**2)",
        *_strain_at("uniaxial_stress"),
        "strain_capacity = uniaxial_strain / sqrt(1 + 3 * (hoop_stress / joint_strength)**2)",
    )
    return _up_to(quantity, steps)


def flat_bar(quantity: str) -> tuple[str, ...]:
    """Eqs. 2.7 to 2.16, as far as `quantity`."""
    square, wide = ("{scale}", "{power}", "{offset}"), [str(x) for x in WIDE]
    steps = (
        *_HAZ,
        *_width("square", "haz_strength_ratio", "0.5", *square),
        *_width("weld", _OVERMATCHED, "0.5", *square),
        *_width("wide", "haz_strength_ratio", "0.5", *wide),
        f"square = {_strength('square_width', *square)}",
        f"wide = {_strength('wide_width', *wide)}",
        f"overmatch = {_strength('((square_width + weld_width) / 2)', *square)} / square",
        "uncapped = overmatch * (square + (1 - {base}**(width / thickness - 1)) * (wide - square))",
        *_capacity("tensile_strength"),
        *_strain_at("joint_strength"),
        "strain_capacity = uniaxial_strain",
    )
    return _up_to(quantity, steps)


def _up_to(quantity: str, steps: tuple[str, ...]) -> tuple[str, ...]:
    return steps[: [step.split(" = ")[0] for step in steps].index(quantity) + 1]


def _width(name: str, ratio: str, slope: str, scale: str, power: str, offset: str) -> list[str]:
    """The critical and the equivalent width. A HAZ that is not soft has a vast critical one."""
    critical = f"{name}_critical_width"
    return [
        f"{critical} = ({scale} * max(1 / ({ratio}) - {offset}, 1e-15))**(-1 / {power})",
        f"{name}_width = haz_width_ratio if haz_width_ratio > 2 * {critical} "
        f"else {slope} * haz_width_ratio + {critical}",
    ]


def _strength(width: str, scale: str, power: str, offset: str) -> str:
    return f"haz_strength_ratio * ({offset} + 1 / ({scale} * {width}**{power}))"


def _capacity(of_base_metal: str) -> list[str]:
    return [
        "strength_ratio = 1 if haz_strength_ratio >= 1 or haz_width_ratio == 0 "
        "else min(uncapped, 1)",
        f"joint_strength = strength_ratio * {of_base_metal}",
    ]


def _strain_at(stress: str) -> list[str]:
    """The nominal strain on Ramberg and Osgood's curve, by Newton's method on y = ln(strain/n)."""

    def elastic(y: str) -> str:
        return f"elastic_at_n * exp(n * {y})"

    def level(y: str) -> str:
        return f"(n * (1 + {y} - exp({y})) - {elastic(y)})"

    def improved(y: str) -> str:
        slope = f"max(n * (1 - {elastic(y)} - exp({y})), 1e-9)"
        return f"min({y} + (log_stress - {level(y)}) / {slope}, y_peak)"

    last = f"y{_NEWTON_STEPS}"
    return [
        "yield_ratio = yield_strength / tensile_strength",
        "n = (1 + yield_ratio * (1.3495 + yield_ratio * (-5.3117 + yield_ratio * 2.9643))) "
        "/ (1.1249 + yield_ratio * (11.0097 - yield_ratio * 11.7464))",
        "elastic_at_n = tensile_strength * exp(n) / youngs_modulus",
        "y_peak = log(1 - elastic_at_n)",
        f"log_peak = {level('y_peak')}",
        f"log_stress = min(log({stress} / tensile_strength), log_peak)",
        "y0 = y_peak - sqrt(2 * (log_peak - log_stress) / n) - (log_peak - log_stress) / n",
        *(f"y{i + 1} = {improved(f'y{i}')}" for i in range(_NEWTON_STEPS)),
        f"uniaxial_strain = exp(n * exp({last}) + {elastic(last)}) - 1",
    ]
