"""The toughness that a steel must start with, from the toughness chapter's table 3.7.2."""

import numpy as np

from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.closed_form import toughness
from weldbench.core.errors import FormulaDomainError
from weldbench.core.history import turning_points
from weldbench.modelling.outcome import Outcome, Value

_THICKNESS, _CRACK = 25.0, 1.0  # mm, of table 3.7.1
_ROUNDING = 1e-9


def required_toughness(steel: Toughness) -> Outcome:
    """The entry of the table that covers the case, or a warning that says why there is none."""
    if steel.lowest_temperature is None:
        return Outcome({})
    try:
        grade, temperature = _column(steel, steel.lowest_temperature)
        history = tuple(100 * turning_points(np.array(steel.plastic_strain_history))[1:])
        covering = _covering(history)
    except FormulaDomainError as error:
        none = dict.fromkeys(("required_charpy_energy", "meets_required"))
        return Outcome(dict(none), (f"there is no required_charpy_energy: table 3.7.2 {error}",))

    def entry(points: tuple[int, ...]) -> float:
        return toughness.required_energy(grade, temperature, points, heating=steel.is_heated)

    worst = max(reversed(covering), key=entry)  # of equal entries, the most severe history
    values: dict[str, Value] = {
        "required_charpy_energy": entry(worst),
        "meets_required": steel.charpy_energy >= entry(worst),
    }
    is_own_history = len(worst) == len(history) and np.allclose(worst, history)
    is_own_column = (grade, temperature) == (steel.curve_strengths[0], steel.lowest_temperature)
    if is_own_history and is_own_column:
        return Outcome(values)
    used = (
        "required_charpy_energy is the highest entry of table 3.7.2 that bears on this case: "
        f"{grade} MPa, {temperature} degC and {_in_words(worst)}"
    )
    return Outcome(values, (used,))


def _column(steel: Toughness, temperature: float) -> tuple[int, int]:
    """The table's next higher yield strength, and its next lower temperature."""
    if steel.thickness > _THICKNESS or steel.crack_size > _CRACK:
        raise FormulaDomainError(
            f"is for a thickness of {_THICKNESS:g} mm and a crack_size of {_CRACK:g} mm, and "
            "larger ones need more"
        )
    grades = [x for x in toughness.TABLE_YIELD_STRENGTHS if x >= steel.curve_strengths[0]]
    temperatures = [x for x in toughness.TABLE_TEMPERATURES if x <= temperature]
    if not grades or not temperatures:
        raise FormulaDomainError(
            f"ends at a yield_strength of {max(toughness.TABLE_YIELD_STRENGTHS)} MPa and a "
            f"lowest_temperature of {min(toughness.TABLE_TEMPERATURES)} degC"
        )
    return min(grades), max(temperatures)


def _covering(history: tuple[float, ...]) -> list[tuple[int, ...]]:
    """The table's histories that are no longer than `history`, up to its next larger strain."""
    largest = max(map(abs, history), default=0.0)
    levels = [x[-1] for x in toughness.TABLE_HISTORIES if x[-1] >= largest - _ROUNDING]
    if not levels or len(history) > max(map(len, toughness.TABLE_HISTORIES)):
        raise FormulaDomainError("ends at three half-cycles, and at a strain of 10 %")
    length = max(len(history), 1)
    return [x for x in toughness.TABLE_HISTORIES if len(x) <= length and x[-1] <= min(levels)]


def _in_words(history: tuple[int, ...]) -> str:
    return f"{', '.join(f'{x:+d}' for x in history)} %"
