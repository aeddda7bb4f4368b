import pytest

import weldbench
from weldbench.closed_form import toughness

STEEL = {"yield_strength": 355, "tensile_strength": 490, "charpy_energy": 100}


def run(history, **inputs):
    inputs = STEEL | {"plastic_strain_history": history, "lowest_temperature": 0} | inputs
    return weldbench.run("toughness", fe=False, **inputs)


@pytest.mark.parametrize(
    ("history", "inputs", "printed"),
    [
        ("5%", {}, 15.3),
        ("-10%,10%", {}, 108.8),
        ("0,-5%,5%", {"lowest_temperature": "-10 °C", "plastic_heating": "allowed"}, 47.9),
        ("10%,-10%,10%", {"yield_strength": 450, "lowest_temperature": -10}, 178.1),
    ],
)
def test_an_entry_of_table_3_7_2(history, inputs, printed):
    found = run(history, **inputs)
    assert found.formula["required_charpy_energy"] == printed
    assert found.formula["meets_required"] == (printed <= 100)
    assert not any("3.7.2" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("history", "inputs", "printed"),
    [
        ("0.4%", {"lowest_temperature": 15}, 15.3),
        ("6%", {"yield_strength": 360, "lowest_temperature": -1}, 89.3),
        ("2%,-7%", {"thickness": 12}, 108.8),
        ("8%,-8%,8%", {"plastic_heating": "allowed"}, 32.0),
    ],
)
def test_between_entries_it_takes_the_more_severe(history, inputs, printed):
    found = run(history, **inputs)
    assert found.formula["required_charpy_energy"] == printed
    assert any("3.7.2" in text for text in found.warnings)


@pytest.mark.parametrize("history", toughness.TABLE_HISTORIES)
@pytest.mark.parametrize("heating", ["ignored", "allowed"])
def test_a_steel_must_also_survive_the_start_of_its_history(history, heating):
    def required(points, **inputs):
        return run([x / 100 for x in points], plastic_heating=heating, **inputs).formula

    energy = required(history)["required_charpy_energy"]
    for count in range(1, len(history)):
        assert energy >= required(history[:count])["required_charpy_energy"]
    verdicts = [required(history, charpy_energy=energy + x)["meets_required"] for x in (-0.1, 0)]
    assert verdicts == [False, True]


@pytest.mark.parametrize(
    ("history", "inputs"),
    [
        ("11%", {}),
        ("1%,-1%,1%,-1%", {}),
        ("5%", {"yield_strength": 451}),
        ("5%", {"lowest_temperature": -11}),
        ("5%", {"thickness": 26}),
        ("5%", {"crack_size": 1.1}),
    ],
)
def test_beyond_the_table_there_is_no_number(history, inputs):
    found = run(history, **inputs)
    assert (found.formula["required_charpy_energy"], found.formula["meets_required"]) == (None,) * 2
    assert any("no required_charpy_energy" in text for text in found.warnings)


@pytest.mark.parametrize("temperature", ["14 degF", "14 °F", "263 K"])
def test_a_temperature_is_not_scaled_as_a_change_is(temperature):
    with pytest.raises(weldbench.InputError, match="in degC"):
        run("5%", lowest_temperature=temperature)


@pytest.mark.parametrize(("energy", "meets"), [(300, None), (90, False)])
def test_an_aged_steel_has_only_a_bound(energy, meets):
    fresh, aged = (run("0.3%", charpy_energy=energy, ageing=x).formula for x in ("none", "aged"))
    assert (aged["charpy_energy"], aged["meets_guide"]) == (None, meets)
    assert aged["charpy_energy_before_ageing"] == fresh["charpy_energy"]
    assert aged["equivalent_plastic_strain"] == fresh["equivalent_plastic_strain"]
