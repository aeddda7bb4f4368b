"""pint quantities in the Python calls."""

import numpy as np
import pint
import pytest

import weldbench
from weldbench import InputError
from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS
from weldbench.tables.units import in_unit

Q = pint.UnitRegistry().Quantity
IN_SI = {
    "": ("percent", 0.01),
    "mm": ("m", 1e3),
    "deg": ("turn", 360),
    "MPa": ("Pa", 1e-6),
    "MPa*mm^0.5": ("MPa*m**0.5", 1000**0.5),
    "N*mm": ("N*m", 1e3),
    "N/mm": ("N/m", 1e-3),
    "N/mm^3": ("kN/m**3", 1e-6),
    "K": ("degF", 5 / 9),  # a change of temperature, so the scale's zero is not added
    "degC": ("degC", 1),  # its scales have other zeros, so no factor converts it
    "1/K": ("1/delta_degF", 9 / 5),
    "J": ("kJ", 1e3),
    "J/mm": ("J/m", 1e-3),
    "mm^3/J": ("m**3/J", 1e9),
}


def values(model, **inputs):
    return read_cases(MODELS[model], None, inputs)[0].values


@pytest.mark.parametrize("model", MODELS)
def test_every_number_and_list_is_converted(model):
    specs = MODELS[model].inputs.specs()
    numbers = {name: x for name, x in specs.items() if x.unit is not None and not x.is_nested}
    assert numbers
    for name, spec in numbers.items():
        unit, size = IN_SI[spec.unit]
        expected = [2 * size] if spec.is_list else 2 * size
        assert values(model, **{name: Q(2, unit)})[name] == pytest.approx(expected)


@pytest.mark.parametrize(
    "history",
    [Q([0, 1], "percent"), Q(np.array([0, 1]), "percent"), [0, Q(1, "percent")], (0, "1 %")],
)
def test_a_list_is_converted_however_it_is_held(history):
    assert values("toughness", plastic_strain_history=history) == {
        "plastic_strain_history": [0, 0.01]
    }


@pytest.mark.parametrize(
    "line",
    [
        Q(np.array([[0, 1], [2, 3]]), "cm"),
        [Q([0, 1], "cm"), Q([20, 30], "mm")],
        [(0, Q(1, "cm")), ("2 cm", np.int64(30))],
    ],
)
def test_points_are_converted_at_any_depth(line):
    load = {"along": line, "stress": Q([1, 0], "GPa"), "stress_per_y": [Q(1, "MPa/cm"), 0]}
    points = [[0, 10], [20, 30]]
    assert values("cracked-section", outline=line, cracks=[line], tractions=[load]) == {
        "outline": points,
        "cracks": [points],
        "tractions": [{"along": points, "stress": [1000, 0], "stress_per_y": [0.1, 0]}],
    }


def test_a_quantitys_unit_comes_before_that_of_its_key():
    found = values("cracked-section", **{"outline [in]": Q([[0, 1]], "cm"), "k1 [ksi√in]": 0})
    assert found["outline"] == [[0, 10]]
    assert values("pipeline", **{"diameter [in]": Q(1, "m")}) == {"diameter": 1000}
    assert values("pipeline", **{"curve_strain [%]": Q([0.5], "")}) == {"curve_strain": [0.5]}


def test_the_calls_take_quantities(pipe):
    given = pipe | {"ground_displacement": Q(3, "m"), "thickness": Q(np.float64(1.36), "cm")}
    assert weldbench.run("pipeline", fe=False, **given) == weldbench.run(
        "pipeline", fe=False, **pipe
    )


class WithForeignUnit(float):
    unit = "m"


class ArrayWithForeignUnit(np.ndarray):
    units = "m"


@pytest.mark.parametrize(
    ("model", "name", "value"),
    [
        ("pipeline", "diameter", Q(3, "MPa")),
        ("pipeline", "diameter", Q([3, 4], "m")),
        ("pipeline", "flow_angle", Q(90, "")),
        ("pipeline", "hardening_strain", Q(2, "deg")),
        ("pipeline", "diameter", WithForeignUnit(3)),
        ("pipeline", "curve_stress", np.ones(2).view(ArrayWithForeignUnit)),
        ("cracked-section", "outline", np.ones((3, 2)).view(ArrayWithForeignUnit)),
        ("cracked-section", "outline", [[0, WithForeignUnit(3)]]),
    ],
)
def test_no_unit_is_stripped(model, name, value):
    with pytest.raises(weldbench.InputError, match=name):
        values(model, **{name: value})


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
