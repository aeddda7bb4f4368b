"""A stress-strain curve from a table of two columns."""

from pathlib import Path

from weldbench.catalogue.shared.steel import Steel
from weldbench.core.errors import InputError
from weldbench.core.tensile_record import Measure, PointError, curve_of
from weldbench.modelling.outcome import Value
from weldbench.tables.bare_numbers import require_one_unit
from weldbench.tables.number_columns import is_bare_column, read_numbers
from weldbench.tables.reading import read_table, split_title

CURVE_KEYS = ("curve", "haz_curve", "weld_curve")
_MEASURES: tuple[Measure, ...] = ("nominal", "true")
_UNITS = {"strain": "", "stress": "MPa"}


def read_curve(path: Path, key: str = "curve") -> dict[str, Value]:
    """The curve inputs that a file stands for. Its headers say whether it is nominal or true."""
    known = {f"{measure}_{axis}": True for measure in _MEASURES for axis in _UNITS}
    table = read_table(path, known)
    split = (split_title(title, known) for title in table.header)
    titles = {name: (i, unit) for i, (name, unit) in enumerate(split)}
    measures = [m for m in _MEASURES if all(f"{m}_{axis}" in titles for axis in _UNITS)]
    if len(measures) != 1:
        raise InputError(
            f"{path}, header: name one pair of columns nominal_strain and nominal_stress, or "
            "true_strain and true_stress"
        )
    (measure,) = measures
    wanted = {f"{measure}_{axis}": unit for axis, unit in _UNITS.items()}
    columns = {name: (*titles[name], unit) for name, unit in wanted.items()}
    strain, stress = read_numbers(path, table, columns).values()
    try:
        if is_bare_column(table, titles[f"{measure}_stress"][0]):
            require_one_unit(f"{measure}_stress", Steel.specs()["tensile_strength"], [max(stress)])
        curve_of(strain, stress, measure, Steel.model_fields["youngs_modulus"].default)
    except PointError as error:
        raise InputError(f"{path}, row {[*table.rows][error.point]}: {error.problem}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return {f"{key}_strain": strain, f"{key}_stress": stress, f"{key}_measure": measure}
