"""Blank cells. One that was overlooked reads the same as one that asks for the default."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from weldbench.catalogue import registry
from weldbench.catalogue.shared.soil import SOIL_REPORT, BuriedPipe
from weldbench.core.errors import InputError
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model

# These describe steel in general, or a method. No survey or drawing would give them.
_CONVENTIONS = frozenset(
    {
        *("youngs_modulus", "poisson_ratio", "thermal_expansion", "total_unit_weight"),
        *("curve_shape", "hardening_strain", "plateau_strain", "kinematic_fraction"),
        *("exponent", "pressure_exponent", "haz_width_coefficient", "limit_state"),
        *("growth_coefficient", "growth_exponent", "final_depth_ratio"),
        *("reference_strength", "reference_crack_length"),
        *("model_length", "imperfection", "tangent_ratio", "max_rotation"),
    }
)
_Names: TypeAlias = tuple[str, ...]


def require_no_default(
    model: Model[Any], values: Mapping[str, object], blank: Collection[str], asked: Collection[str]
) -> None:
    """Refuse a case that would use a default for lack of the `blank` inputs.

    A blank is harmless if the case gives that input in another way, has no use for it, or has
    `asked` for the same default under another name.
    """
    conventions = _CONVENTIONS if registry.is_built_in(model) else frozenset()
    inputs: type[Inputs] = model.inputs
    in_question = _open_defaults(inputs, conventions, (*values,), (*blank,), (*asked,))
    if not any(in_question.values()):
        return
    try:
        case = model.inputs.parse(values)
    except (InputError, ArithmeticError):
        return  # the run reports that
    used = _defaults_used(model, case, set().union(*in_question.values()))
    if missed := [name for name, names in in_question.items() if used & names]:
        are, them = ("are", "them") if len(missed) > 1 else ("is", "it")
        raise InputError(
            f"{', '.join(missed)} {are} blank; fill {them} in, or write default to take the default"
        )


@lru_cache(maxsize=256)
def _open_defaults(
    inputs: type[Inputs], conventions: frozenset[str], given: _Names, blank: _Names, asked: _Names
) -> dict[str, set[str]]:
    """For each blank, the defaults that it brings in and that nothing else settles."""
    specs = inputs.specs()
    settled = {*given, *(other for x in specs.keys() & given for other in specs[x].replaces)}
    settled.update(conventions, *(_defaults_for(inputs, name) for name in asked))
    return {x: _defaults_for(inputs, x) - settled for x in blank if x not in conventions}


def _defaults_for(inputs: type[Inputs], name: str) -> set[str]:
    """The inputs that take a default if `name` is left out. An optional part is simply absent."""
    specs, fields = inputs.specs(), inputs.model_fields
    names = {name, *specs[name].replaces}
    if name in SOIL_REPORT and issubclass(inputs, BuriedPipe):
        names |= {x for x, spec in specs.items() if spec.per_length}
    optional = (x for x in names if x in fields and not fields[x].is_required())
    return {x for x in optional if fields[x].default is not None or specs[x].derived}


def _defaults_used(model: Model[Any], case: Inputs, names: set[str]) -> set[str]:
    """Those of the inputs `names`, none of which was given, whose default reaches a result."""
    resolved, fields = case.resolved(), model.inputs.model_fields
    used = {name for name in names if name in resolved}
    # Another input may have changed the default, as a table of the ground does the profile.
    used -= {x for x in used if isinstance(fields[x].default, float | str) and case.is_changed(x)}
    if isinstance(case, BuriedPipe) and case.burial:
        used -= {x for x in used if "_soil_" in x or x.endswith("_yield_displacement")}
    for entry in model.unused:
        if entry.side == "both" and not used.isdisjoint(entry.inputs) and entry.when(case):
            used -= set(entry.inputs) - {"line_length"}  # its default is what makes it idle
    return used
