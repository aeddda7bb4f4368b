import numpy as np
import pint
import pytest

from weldbench.catalogue.registry import MODELS
from weldbench.core.errors import InputError
from weldbench.tables.units import in_unit

Q = pint.UnitRegistry().Quantity


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (Q(np.array([3.0]), "cm"), "mm", [30]),
        ([Q(1, "in"), 5], "mm", [25.4, 5]),
        (Q(np.pi, "rad"), "deg", 180),
        (Q(2, "percent"), "", 0.02),
        (Q(1, "MPa*m**0.5"), "MPa*mm^0.5", 1000**0.5),
        (Q(25, "kJ/cm"), "J/mm", 2500),
    ],
)
def test_a_quantity_is_converted(value, unit, expected):
    assert in_unit("x", value, unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "unit"), [(Q(1, "kg"), "mm"), (Q(90, ""), "deg"), (Q(1, "deg"), ""), (Q(1, ""), "mm")]
)
def test_a_quantity_of_another_kind_is_refused(value, unit):
    with pytest.raises(InputError, match="cannot be converted"):
        in_unit("x", value, unit)


def test_another_librarys_quantity_is_refused():
    class Foreign(float):
        unit = "cm"

    with pytest.raises(InputError, match="give it bare"):
        in_unit("x", Foreign(3), "mm")


def test_pint_knows_the_unit_of_every_input():
    units = {spec.unit for model in MODELS.values() for spec in model.inputs.specs().values()}
    for unit in units - {None}:
        assert in_unit("x", Q(2.0, unit), unit) == pytest.approx(2)
