"""A number that was plainly typed in another unit than its input's is refused until it has one."""

import pytest

import weldbench
from weldbench.calibration.files.studies import read_study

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


def test_a_range_is_refused_only_if_neither_end_fits(study):
    with pytest.raises(weldbench.InputError, match="ground_displacement 3 has no unit"):
        weldbench.calibrate(study(vary={"ground_displacement": "[1, 3]"}))
    read_study(study(vary={"ground_displacement": "[10, 3000]"}))
