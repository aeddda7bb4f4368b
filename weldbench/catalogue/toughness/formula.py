"""The Charpy energy that is left after cyclic plastic strain."""

from itertools import pairwise

import numpy as np

from weldbench.catalogue.shared import sources
from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.catalogue.toughness.required import required_toughness
from weldbench.closed_form import toughness
from weldbench.core.curves import true_strain
from weldbench.core.errors import FormulaDomainError, require
from weldbench.core.history import grows_late, turning_points
from weldbench.core.published import SCATTER_BAND
from weldbench.core.symbols import found, named
from weldbench.modelling.equations import Computed, Equations, Numbers
from weldbench.modelling.model import Formula, Range
from weldbench.modelling.outcome import Outcome, Value

_ENERGIES = ("charpy_energy", "charpy_energy_lower", "charpy_energy_upper")
_AGED = (
    "ageing lowers the energy further, and the chapter does not say how far, so there is no "
    "charpy_energy: it is less than charpy_energy_before_ageing. Test the aged steel"
)
_GROWS_LATE = (
    "eq. 3.4.1 counts only the first three cycles, and plastic_strain_history has larger ones "
    "after them; start it at its largest cycles"
)


def _compute(steel: Toughness) -> Computed:
    history = np.array(steel.plastic_strain_history)
    require(not grows_late(history), _GROWS_LATE, FormulaDomainError)
    spans = (
        f"range of the half-cycle from {a:g} to {b:g}" for a, b in pairwise(turning_points(history))
    )
    ranges = (
        found(x, steel.exponent, f"r_{i}", words, "", "plastic_strain_history")
        for i, (x, words) in enumerate(
            zip(toughness.damaging_ranges(history), spans, strict=False), 1
        )
    )
    words = "Equivalent plastic strain, from the first six half-cycles at most"
    strain = named(sum(ranges), "epsilon_pe", words, "", "eq. 3.4.1")
    flow = steel.flow_stress(true_strain(strain))
    stresses = flow, steel.curve_strengths[0], steel.true_tensile_strength
    energy, lower, upper = (
        toughness.charpy_energy(steel.charpy_energy, *stresses, exponent)
        for exponent in (steel.exponent, *SCATTER_BAND)
    )
    words = "Whether the energy that is left meets the chapter's guide"
    return {
        "charpy_energy": energy,
        "charpy_energy_lower": named(
            lower, "C_lower", "The energy at the monotonic tests' low edge"
        ),
        "charpy_energy_upper": named(upper, "C_upper", "The energy at their high edge"),
        "meets_guide": named(energy >= toughness.GUIDE_ENERGY, "meets_guide", words),
        "equivalent_plastic_strain": strain,
        "charpy_energy_before_ageing": energy,
    }


def _conclude(steel: Toughness, numbers: Numbers) -> Outcome:
    """Eq. 3.4.1 holds for aged steel, but eq. 3.6.1 is not known to (section 3.6)."""
    values: dict[str, Value] = {**numbers, "meets_guide": bool(numbers["meets_guide"])}
    required = required_toughness(steel)
    if steel.ageing != "aged":
        del values["charpy_energy_before_ageing"]
        return Outcome(values | required.values, required.warnings)
    unknown = dict.fromkeys((*_ENERGIES, "meets_guide") if values["meets_guide"] else _ENERGIES)
    return Outcome(values | unknown | required.values, (_AGED, *required.warnings))


_ABOUT = (
    f"{sources.TOUGHNESS_CHAPTER}: eqs. 3.4.1, 3.6.1 and 3.6.2. required_charpy_energy has no "
    "equation: it is looked up in table 3.7.2.",
    f"Unless the steel's curve is given, it is from eqs. 3.6 and 3.7 of {sources.ONUKI}.",
)
FORMULA: Formula[Toughness] = Formula(
    "cyclic strain",
    "toughness chapter, eqs. 3.4.1 and 3.6.1, and table 3.7.2",
    Equations(
        _compute, _conclude, _ABOUT, sources.SYMBOLS | {"charpy_energy": "C_0", "exponent": "n"}
    ),
    ranges=(
        Range("largest plastic strain", 0, 0.005, "", lambda steel: steel.largest_strain),
        # The tests were on SM400B. These are its limits in JIS G 3106, from memory.
        Range("tensile_strength", 400, 510, "MPa", lambda steel: steel.curve_strengths[1]),
        Range("exponent", *SCATTER_BAND),
    ),
)
