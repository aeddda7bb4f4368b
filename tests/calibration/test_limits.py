"""From a saved surrogate to its limits and its doubts, with numbers that can be worked by hand."""

import json
import pickle

import numpy as np
import pint
import pytest

import weldbench
from tests.messages import holds

THICKNESS = {"name": "thickness", "low": 10, "high": 20}
DISPLACEMENT = {"name": "ground_displacement", "low": 0, "high": 3000}
FIVE = [[10], [12], [14], [17], [20]]


def saved(points=FIVE, values=None, data=None, **changes):
    """Its process gives a mean of 0.5 and a deviation of 0.04, so its intervals scale with 0.2."""
    dimensions = len(points[0])
    flat = {"smoothness": 2.5, "lengths": [1] * dimensions, "trend": 1e-9, "signal": 1e-9}
    values = values or [1] * len(points)
    return (
        {"schema": 3, "kind": "weldbench surrogate"}
        | dict.fromkeys(["form", "formula", "refit", "accuracy"])
        | {"study": "s", "model": "pipeline", "target": "peak_compressive_strain", "unit": ""}
        | {"role": "demand", "evidence": "data", "unmodelled": [], "gaps": [], "versions": {}}
        | {"fixed": {}, "ranges": [THICKNESS, DISPLACEMENT][:dimensions], "cross_validation": {}}
        | {"data": {"points": points, "values": values, "errors": [0] * len(points)} | (data or {})}
        | {"hyperparameters": flat | {"mean": 0.5, "scatter": 0.04}}
        | {"margins": {"interval": 2, "below": 3, "above": 4}, "warnings": []}
        | changes
    )


@pytest.fixture
def load(write):
    return lambda document: weldbench.load_surrogate(write("surrogate.json", json.dumps(document)))


@pytest.fixture
def surrogate(load):
    return lambda **changes: load(saved(**changes))


@pytest.mark.parametrize(
    ("values", "role", "expected"),
    [
        ([1] * 5, "demand", np.exp([0.5, 0.1, 0.9, 1.3])),
        ([1] * 5, "capacity", np.exp([0.5, 0.1, 0.9, -0.1])),
        ([-1] * 5, "demand", -np.exp([0.5, 0.9, 0.1, -0.1])),
        ([-1] * 5, "capacity", -np.exp([0.5, 0.9, 0.1, 1.3])),
        ([-1, 1, 1, 1, 1], "demand", [0.5, 0.1, 0.9, 1.3]),
        ([-1, 1, 1, 1, 1], "capacity", [0.5, 0.1, 0.9, -0.1]),
    ],
)
def test_each_limit_is_its_margin_times_the_yardstick(surrogate, values, role, expected):
    *found, doubtful = surrogate(values=values, role=role).predict(thickness=15)
    assert found == pytest.approx(expected)
    assert not doubtful


def test_with_no_safe_side_there_is_no_design_value(surrogate):
    assert surrogate(role=None).predict(thickness=15).design is None


def test_a_limit_that_overflows_is_no_answer(surrogate):
    with pytest.raises(weldbench.InputError, match="no answer"):
        surrogate(margins={"interval": 2, "below": 3, "above": 1e4}).predict(thickness=15)


def test_a_prediction_is_five_arrays_and_carries_its_doubts(surrogate):
    gaps = [{"point": [11], "status": "gave way"}, {"point": [18], "status": "failed"}]
    made = surrogate(gaps=gaps, warnings=["a doubt"])
    found = made.predict(thickness=[[14, 11], [11.1, 18], [9, 21]], extrapolate=True)
    assert (len(found), found._fields) == (5, ("value", "lower", "upper", "design", "doubtful"))
    assert found.doubtful.tolist() == [[False, True], [True, True], [True, True]]
    outside, torn, failed, doubt = pickle.loads(pickle.dumps(found)).warnings
    assert holds(outside, "2 of 6", "index 4", "outside")
    assert holds(torn, "2 of 6", "index 1", "gave way")
    assert holds(failed, "1 of 6", "index 3", "failed")
    assert doubt == "a doubt"
    assert made.predict(thickness=14).warnings == ["a doubt"]
    assert made.predict(thickness=[]).warnings == ["a doubt"]


def test_a_case_within_the_ranges_may_be_off_the_samples(surrogate):
    line = [[10 * 2**x, 3000 * x] for x in np.linspace(0, 1, 9)]
    found = surrogate(points=line).predict(
        thickness=[10, 10, 5], ground_displacement=[0, 3000, 3000], extrapolate=True
    )
    assert found.doubtful.tolist() == [False, True, True]
    assert holds(found.warnings[1], "1 of 3", "index 1", "within")


def test_a_quantity_is_converted_and_a_mask_is_not_dropped(surrogate):
    units, made = pint.UnitRegistry(), surrogate(gaps=[{"point": [11], "status": "failed"}])
    for given in (np.array([1.1, 1.4]) * units.cm, [1.1 * units.cm, 14]):
        assert made.predict(thickness=given).doubtful.tolist() == [True, False]
    with pytest.raises(weldbench.InputError, match=r"thickness: .* cannot be converted to mm"):
        made.predict(thickness=14 * units.MPa)
    with pytest.raises(weldbench.InputError, match="thickness has masked entries"):
        made.predict(thickness=np.ma.array([12, 14], mask=[True, False]))


@pytest.mark.parametrize(
    ("given", "message"),
    [({}, "thickness, ground_displacement$"), ({"thickness": 15}, "give ground_displacement$")],
)
def test_each_missing_input_is_named(surrogate, given, message):
    with pytest.raises(weldbench.InputError, match=message):
        surrogate(points=[[10, 0], [15, 3000], [20, 1000]]).predict(**given)


@pytest.fixture
def correcting(write, surrogate):
    """A surrogate that was fitted where its formula gave (21 - thickness) / 100."""

    def with_formula(expression, **changes):
        write("own.py", f"def f(thickness):\n    return {expression}")
        fixed = {"diameter": 610, "grade": "X65", "ground_displacement": 2000}
        data = {"formula": [(21 - x) / 100 for (x,) in FIVE]}
        return surrogate(data=data, fixed=fixed, formula="own.py:f", **changes)

    return with_formula


def test_a_formula_that_is_just_past_a_change_of_sign_gives_no_answer(correcting):
    made = correcting("(21 - thickness) / 100")
    assert made.predict(thickness=15).value == pytest.approx(0.06 * np.exp(0.5))
    with pytest.raises(weldbench.InputError, match="no answer"):
        made.predict(thickness=21.01, extrapolate=True)


@pytest.mark.parametrize("unmodelled", [[], ["diameter"]])
def test_a_formula_that_gives_other_values_is_refused_with_the_likely_cause(correcting, unmodelled):
    with pytest.raises(weldbench.InputError, match="changed") as refusal:
        correcting("thickness / 100", unmodelled=unmodelled)
    assert ("diameter" in str(refusal.value)) == bool(unmodelled)


def spread(distinct, copies=0):
    points = [[10 * 2**x] for x in np.linspace(0, 1, distinct)]
    return points + points[:1] * copies


def scores(process, polynomial):
    rms = {"gaussian process": process, "polynomial": polynomial}
    return {name: {"rms": x} for name, x in rms.items()}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"points": spread(19)}, []),
        ({"points": spread(18)}, ["under 19"]),
        ({"points": spread(20, 4)}, []),
        ({"points": spread(20, 5)}, ["25 samples are copies of 20 designs"]),
        ({"gaps": [{"point": [11], "status": "gave way"}] * 2}, ["2 of 22 samples gave way"]),
        ({"gaps": [{"point": [11], "status": "failed"}]}, ["1 of 21 samples did not solve"]),
        ({"accuracy": "quick"}, ["at quick"]),
        ({"unmodelled": ["diameter"]}, ["also differ in diameter"]),
        ({"cross_validation": scores(0.1, 0.079)}, ["the polynomial does better"]),
        ({"cross_validation": scores(0.1, 0.081)}, []),
        ({"cross_validation": {"polynomial": {"rms": 0.1}, "formula": None, "x": {}}}, []),
        ({"points": [[x, 3000 * np.log2(x / 10)] for (x,) in spread(8)]}, ["under 19", "together"]),
        ({"points": [[x, y] for (x,) in spread(10) for y in (0, 3000)]}, ["ment has two values"]),
        ({"points": [[x, y] for (x,) in spread(7) for y in (0, 1500, 3000)]}, []),
    ],
)
def test_a_file_of_version_1_has_the_doubts_that_its_data_show(load, changes, expected):
    document = saved(**{"points": spread(20), "schema": 1} | changes)
    del document["warnings"]
    found = load(document).warnings
    assert len(found) == len(expected)
    assert all(part in text for part, text in zip(expected, found, strict=True))


@pytest.mark.parametrize(
    ("points", "groups", "expected"),
    [
        (spread(19), None, []),
        (spread(18), None, ["under 19"]),
        (spread(20, 5), None, ["25 samples"]),
        (spread(20), 4, ["4 groups"]),
        (spread(20), 5, []),
    ],
)
def test_little_evidence_is_a_doubt(points, groups, expected):
    x = np.ravel(points)
    data = {"x": x, "y": x * np.exp(np.sin(x / 2))}
    data |= {"group": np.arange(len(x)) % groups + 1} if groups else {}
    model = {"inputs": {"x": {}}, "outputs": {"y": {}}}
    found = weldbench.calibrate({"model": model, "target": "y", "data": data}).surrogate.warnings
    found = [text for text in found if "is missed by" not in text]
    assert len(found) == len(expected)
    assert all(part in text for part, text in zip(expected, found, strict=True))


def test_only_giving_way_sends_the_user_to_run_the_case(load):
    gaps = [{"point": [11], "status": x} for x in ("impossible", "gave way")]
    document = saved(points=spread(20), gaps=gaps, schema=1)
    del document["warnings"]
    assert [("gave way" in x, "`run`" in x) for x in load(document).warnings] == [
        (True, True),
        (False, False),
    ]
