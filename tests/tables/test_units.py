import math
from decimal import Decimal

import numpy as np
import pytest

import weldbench
from weldbench import InputError
from weldbench.tables.units import to_number


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("3 m", "mm", 3000),
        ("3m", "mm", 3000),
        ("3 M", "mm", 3000),
        ("3 MM", "mm", 3),
        ("24 IN", "mm", 609.6),
        ("15 kpa", "MPa", 0.015),
        ("448 Mpa", "MPa", 448),
        (" 1e3 ", "mm", 1000),
        ("24 in", "mm", 609.6),
        ('24"', "mm", 609.6),
        ("10 ft", "mm", 3048),
        ("\uff16\uff11\uff10 \uff4d\uff4d", "mm", 610),
        ("15 kPa", "MPa", 0.015),
        ("206 GPa", "MPa", 206000),
        ("448 N/mm²", "MPa", 448),
        ("448 N/mm2", "MPa", 448),
        ("15 kN/m^2", "MPa", 0.015),
        ("1 kgf/cm**2", "MPa", 0.0980665),
        ("65 ksi", "MPa", 448.159224),
        ("25 kJ/cm", "J/mm", 2500),
        ("2 kN m", "N*mm", 2e6),
        ("0.036 1/m", "1/mm", 3.6e-5),
        ("2 %", "", 0.02),
        ("1 MPa√m", "MPa*mm^0.5", 1000**0.5),
        ("1 MPa sqrt(m)", "MPa*mm^0.5", 1000**0.5),
        ("1 N/mm^1.5", "MPa*mm^0.5", 1),
        ("6.6 kJ/m2", "N/mm", 6.6),
        ("45°", "deg", 45),
        (f"{math.pi / 2} rad", "deg", 90),
        (np.int64(7), "mm", 7),
        (np.float32(7.5), "mm", 7.5),
        (np.array(7.5), "mm", 7.5),
        (Decimal("7.5"), "mm", 7.5),
        *((text, "mm", 9.525) for text in ("3/8 in", '3/8"', "3 / 8in.", "⅜ in", "3\u20448\u2033")),
        *((text, "mm", 38.1) for text in ("1 1/2 in", '1-1/2"', "1½ in", "1 ½\u201d", "1 1/2''")),
        ("-1 1/2 in", "mm", -38.1),
        ("11/16 in", "mm", 17.4625),
        ("1/2 m", "mm", 500),
        ("1/4", "", 0.25),
        ("10'", "mm", 3048),
        # The factors are those of NIST Special Publication 811, appendix B.
        ("1 ksf", "MPa", 0.04788025898),
        ("1 lb/ft2", "MPa", 4.788025898e-5),
        ("1 pcf", "MPa/mm", 16.01846337 * 9.80665e-9),
        ("1000 psig", "MPa", 6.894757293),
        ("1 ft-lb", "J", 1.355817948),
        ("1 ksi√in", "MPa*mm^0.5", 1.098843494 * 1000**0.5),
        *((f"2 kN{sign}m", "N*mm", 2e6) for sign in "-.·⋅・"),
        *(
            (f"1 {unit}", "MPa*mm^0.5", 1000**0.5)
            for unit in (
                *("MPa*m^(1/2)", "MPa m^1/2", "MPa·m½", "MPa*m**(0.5)", "MPa m^{1/2}"),
                *("MN/m^(3/2)", "MN m^(-3/2)", "MN/m3/2", "MPa-√m"),
            )
        ),
        ("1 N/mm^(3/2)", "MPa*mm^0.5", 1),
        ("448 N mm⁻²", "MPa", 448),
        ("2 ‰", "", 0.002),
        ("2000 µε", "", 0.002),
    ],
)
def test_a_value_is_converted(text, unit, expected):
    assert to_number("x", text, unit) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("3 kg", "mm"),
        ("3 MPa", "mm"),
        ("3 %", "mm"),
        ("3 %", "deg"),
        ("3 deg", ""),
        ("448 mPa", "MPa"),
        ("3 ms", "mm"),
        ("1,5", "mm"),
        ("1,000", "mm"),
        ("1 000", "mm"),
        ("1.000.000", "mm"),
        ("10³", "mm"),
        ("3/8", "mm"),
        ("11/2 in", "mm"),
        ("12/14 mm", "mm"),
        ("12/16 mm", "mm"),
        ("1/0 in", "mm"),
        ("3/8/24", ""),
        ("1.5 1/2 in", "mm"),
        ("1.5½ in", "mm"),
        ("3/8.5 in", "mm"),
        *((f"5{feet}{inches}in", "mm") for feet in ("'", "' ", "'-", " ft ") for inches in "136"),
        ("1 MPa*m^(1/3)", "MPa*mm^0.5"),
        ("1 MPa*m^(11/2)", "MPa*mm^0.5"),
        (np.ma.masked, "mm"),
        (np.True_, "mm"),
        ("3 m + 2 m", "mm"),
        ("9**9**9 mm", "mm"),
        ("1 " + "m/m " * 9999, ""),
        ("nan", "mm"),
        ("1e999", "mm"),
        ("", "mm"),
        (10**400, "mm"),
        (math.inf, "mm"),
        (True, "mm"),
        ([3], "mm"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_value_that_could_be_misread_is_refused(text, unit):
    with pytest.raises(InputError, match=r"^width "):
        to_number("width", text, unit)


def test_a_trailing_minus_is_not_the_dash_that_stands_for_no_unit():
    with pytest.raises(InputError, match="not a plain number"):
        to_number("strain", "0.004-", "")


PIPE = {"diameter": 610, "thickness": 13.6, "grade": "X65", "ground_displacement": 2000}
SLIPS = [
    ("ground_displacement", 3, "m", 3000),
    ("zone_width", 200, "m", 200e3),
    ("thickness", 0.5, "in", 12.7),
    ("youngs_modulus", 200, "GPa", 200e3),
    ("lateral_soil_strength", 340, "kPa", 0.34),
    ("tensile_strain_limit", 0.5, "%", 0.005),
]


@pytest.mark.parametrize(("name", "number", "unit", "value"), SLIPS)
def test_it_is_refused_wherever_it_is_typed(cli, write, suite, name, number, unit, value):
    others = {key: x for key, x in PIPE.items() if key != name}
    inputs = ", ".join(f"{key} = {x!r}" for key, x in (others | {name: number}).items())
    for status, out, error in (
        cli("run", "pipeline", "--no-fe", **others, **{name: number}),
        cli("run", "pipeline", write("c.csv", f"{name}\n{number}\n"), "--no-fe", **others),
        cli("run", "pipeline", write("c.toml", f"{name} = {number}"), "--no-fe", **others),
        cli("verify", suite(inputs=f"{{ {inputs} }}")),
    ):
        assert status == 2
        assert f"{name} {number} has no unit" in " ".join((out + error).split())
    table = write("c.csv", f"{name} [{unit}]\n{number}\n")
    (result,) = weldbench.run_cases("pipeline", table, inputs=others, fe=False)
    assert result.inputs[name] == pytest.approx(value)


@pytest.mark.parametrize("small", ["3 mm", 3])
def test_its_unit_settles_it_and_a_program_s_number_stands(small):
    result = weldbench.run("pipeline", **PIPE | {"ground_displacement": small}, fe=False)
    assert result.inputs["ground_displacement"] == 3


def test_a_range_is_refused_only_if_neither_end_fits(study, in_process):
    with pytest.raises(weldbench.InputError, match="ground_displacement 3 has no unit"):
        weldbench.calibrate(study(vary={"ground_displacement": "[1, 3]"}))
    found = weldbench.calibrate(study(vary={"ground_displacement": "[10, 3000]"}, samples=5))
    assert found.surrogate.ranges["ground_displacement"] == (10, 3000)
