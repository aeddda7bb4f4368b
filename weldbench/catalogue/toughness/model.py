"""The `toughness` model: Charpy energy after cyclic plastic strain."""

from weldbench.catalogue.shared.unused import FORMULA_ON_CURVE, MEASURED_STEEL, NO_POISSON
from weldbench.catalogue.toughness import formula
from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.closed_form import toughness
from weldbench.modelling.model import Drawings, FiniteElements, Method, Model, deferred
from weldbench.modelling.quantity import PERCENT, Display, Quantity
from weldbench.modelling.unused import Independent, LeftOut, Unused

_DETAILS: Method = {
    "Elements": "One material point under uniaxial stress. There is no mesh.",
    "Material": (
        "Mixed hardening. A back stress takes the kinematic fraction of the curve's hardening, by "
        "Masing's rule, and the elastic range takes the rest. The curve is the one that was given, "
        "or else a power law made from the two strengths."
    ),
    "Kinematics": "True stress against plastic strain.",
    "Supports and loading": "The point is driven through the history of plastic strain, in steps.",
    "Result": (
        "The equivalent plastic strain is the monotonic strain that does as much plastic work as "
        "the first six half-cycles."
    ),
}


_TABLE_3_7_1 = ("plastic_heating", "thickness", "crack_size")
_UNUSED: tuple[Unused, ...] = (
    *MEASURED_STEEL,
    FORMULA_ON_CURVE,
    NO_POISSON,
    Independent("both", ("youngs_modulus",), "the history is of plastic strain"),
    LeftOut("formula", ("kinematic_fraction",), "eq. 3.4.1 is for a perfectly plastic steel"),
    Independent(
        "FE",
        ("charpy_energy", "exponent", "ageing", "lowest_temperature", *_TABLE_3_7_1),
        "it finds strains, and no energy",
    ),
    LeftOut(
        "both",
        _TABLE_3_7_1,
        "no lowest_temperature is given, so there is no required_charpy_energy",
        lambda steel: steel.lowest_temperature is None,
    ),
    Independent(
        "formula",
        ("lowest_temperature",),
        "between the table's two, it takes the colder. charpy_energy is at 0 degC",
        lambda steel: steel.lowest_temperature is not None,
    ),
)

MODEL = Model(
    name="toughness",
    summary="Charpy energy after cyclic plastic strain",
    inputs=Toughness,
    quantities=(
        Quantity("charpy_energy", "J", "energy left after the history, unaged", "capacity"),
        Quantity(
            "charpy_energy_lower",
            "J",
            "low edge of the monotonic tests; not of cyclic ones",
            display=Display("lower Charpy energy"),
        ),
        Quantity(
            "charpy_energy_upper",
            "J",
            "high edge of the monotonic tests",
            display=Display("upper Charpy energy"),
        ),
        Quantity("charpy_energy_before_ageing", "J", "for an aged steel, which has less"),
        Quantity("meets_guide", None, f"charpy_energy is at least {toughness.GUIDE_ENERGY:g} J"),
        Quantity("required_charpy_energy", "J", "at 0 degC, before straining (table 3.7.2)"),
        Quantity("meets_required", None, "the energy before straining is at least that"),
        Quantity(
            "equivalent_plastic_strain",
            "",
            "monotonic strain of equal plastic work",
            "demand",
            display=PERCENT,
        ),
        Quantity(
            "skeleton_strain",
            "",
            "plastic strain beyond earlier stresses (eq. 3.3.1; FE only)",
            display=PERCENT,
        ),
    ),
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.toughness.solve:solve"),
        method="a uniaxial material point with mixed hardening",
        details=lambda case: _DETAILS,
        refinement=2,
        assumptions=(
            "The tests were on SM400B. Eq. 3.4.1 comes from cycles of ±0.5 %, with and without "
            "ageing, and eq. 3.6.1 from unaged plate that was pulled once.",
        ),
    ),
    unused=_UNUSED,
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.toughness.sketch:toughness_sketch"),
    ),
)

MODELS = (MODEL,)
