"""Tables as tests give them: with copies, in series, short, and beyond the formula's reach."""

import json
import shutil
from importlib import import_module

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import weldbench
from scripts import coverage_campaigns
from tests.messages import holding
from weldbench.catalogue.registry import MODELS

pytestmark = pytest.mark.usefixtures("in_process")

TARGET = "peak_compressive_strain"
FIXED = '[fixed]\ngrade = "X65"\nground_displacement = 2000\n'


@pytest.fixture
def campaign(write):
    """Write a table of columns by name, and a study of it with `keys` as further lines."""

    def write_campaign(keys="", source="data", **columns):
        rows = [list(columns), *zip(*columns.values(), strict=True)]
        write("runs.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))
        top = f'model = "pipeline"\ntarget = "{TARGET}"\n{source} = "runs.csv"\n{keys}\n'
        return write("s.toml", top + FIXED + ("" if "diameter" in columns else "diameter = 610"))

    return write_campaign


def results(thickness, offsets=0.0):
    """A power law, with a ripple that stands for what no fit can follow."""
    strain = 0.2 / thickness * np.exp(0.03 * np.sin(2.1 * thickness) + offsets)
    return {"thickness": thickness, TARGET: strain}


def reach(surrogate):
    """The interval's mean half-width over the range. It rightly narrows beside an exact result."""
    found = surrogate.predict(thickness=np.linspace(10, 20, 101))
    return float(np.log(found.upper / found.value).mean())


@pytest.mark.parametrize("kind", coverage_campaigns.KINDS)
def test_the_limits_hold_on_campaigns_and_are_not_merely_huge(kind, tmp_path):
    outcomes = [coverage_campaigns.measure(kind, seed, tmp_path) for seed in range(4)]
    inside, design_holds, _, excess = np.transpose(outcomes)
    assert (inside.mean() >= 0.85, design_holds.mean() >= 0.9) == (True, True)
    assert np.median(excess) < 4


@pytest.mark.parametrize("jitter", [0, 0.02])
def test_copies_make_nothing_surer(campaign, jitter):
    thickness = np.linspace(10, 20, 8)
    once = weldbench.calibrate(campaign(**results(thickness)))
    copies = results(np.repeat(thickness, 3))
    copies["thickness"] += np.tile([-jitter, 0, jitter], 8)
    thrice = weldbench.calibrate(campaign(**copies))
    assert (thrice.to_dict()["designs"], thrice.counts["used"]) == (8, 24)
    fresh = results(np.linspace(10, 20, 101))
    found = thrice.surrogate.predict(thickness=fresh["thickness"])
    assert np.mean((found.lower < fresh[TARGET]) & (fresh[TARGET] < found.upper)) >= 0.9
    assert reach(thrice.surrogate) > 0.7 * reach(once.surrogate)
    for ours, theirs in zip(thrice.refit.coefficients, once.refit.coefficients, strict=True):
        assert ours.upper - ours.lower == pytest.approx(theirs.upper - theirs.lower, rel=0.05)
    assert any("under 19 distinct samples" in x for x in thrice.warnings)


def test_a_measured_input_that_hardly_varies_parts_no_copies(campaign):
    diameter = np.random.default_rng(1).uniform(609, 611, 24)
    columns = results(np.repeat(np.linspace(10, 20, 8), 3))
    assert weldbench.calibrate(campaign(diameter=diameter, **columns)).designs == 8


def test_copies_of_too_few_designs_are_refused(campaign):
    with pytest.raises(weldbench.InputError, match=r"24 samples .* of 4 distinct designs"):
        weldbench.calibrate(campaign(**results(np.repeat([10.0, 13, 16, 19], 6))))


def test_the_scatter_between_series_is_in_the_interval_and_the_files(campaign, write, tmp_path):
    thickness, series = np.linspace(10, 20, 24), np.arange(24) // 6
    columns = results(thickness, np.array([0.15, -0.15, 0.15, -0.15])[series])
    labels = [f"lab {x}" for x in series]
    found = weldbench.calibrate(campaign(Group=labels, **columns), out=tmp_path / "out")
    assert reach(found.surrogate) > 1.645 * 0.15
    assert any("only 4 groups" in x for x in found.surrogate.warnings)
    assert "in 4 test series" in (tmp_path / "out/report.html").read_text("utf-8")
    assert reach(weldbench.load_surrogate(tmp_path / "out/surrogate.json")) == reach(
        found.surrogate
    )
    shutil.copy(tmp_path / "out/samples.csv", tmp_path / "runs.csv")
    again = weldbench.calibrate(tmp_path / "s.toml")
    assert [x["group"] for x in again.to_dict()["samples"]] == labels
    assert reach(again.surrogate) == pytest.approx(reach(found.surrogate))


@pytest.mark.parametrize(
    ("labels", "warning"),
    [("aaaaaaaa", "all of one group"), ("aaaaaaab", "only 2 groups"), ("abcdefgh", "under 19")],
)
def test_any_number_of_groups_gives_finite_limits(campaign, labels, warning):
    found = weldbench.calibrate(campaign(group=labels, **results(np.linspace(10, 20, 8))))
    assert 0 < reach(found.surrogate) < 3
    assert any(warning in x for x in weldbench.predict(found.surrogate, thickness=12).warnings)


def test_a_table_of_cases_to_solve_keeps_its_groups(campaign, tmp_path):
    path = campaign('accuracy = "quick"', "table", thickness=range(10, 16), group="aabbcc")
    assert [x.group for x in weldbench.calibrate(path).samples] == list("aabbcc")


@pytest.mark.parametrize("source", ["data", "table"])
def test_a_blank_group_is_located(campaign, source):
    columns = results(np.linspace(10, 20, 6)) if source == "data" else {"thickness": range(10, 16)}
    with pytest.raises(weldbench.InputError, match=r"runs\.csv, row 4: group is blank"):
        weldbench.calibrate(campaign(source=source, **columns, group=["a", "a", "", "b", "b", "b"]))


def test_every_way_to_predict_carries_the_studys_doubts(campaign, cli, tmp_path):
    thickness = np.linspace(10, 20, 12)
    path = campaign(diameter=40 * thickness, **results(thickness))
    doubts = weldbench.calibrate(path, out=tmp_path).warnings
    assert holding(doubts, "move together", "diameter", "thickness")
    assert not any("copies" in x for x in doubts)
    saved, off = tmp_path / "surrogate.json", {"thickness": 11, "diameter": 780}
    for text in (
        cli("predict", saved, **off)[1],
        " ".join(json.loads(cli("predict", saved, "--json", **off)[1])["results"][0]["warnings"]),
        " ".join(weldbench.predict(saved, **off).warnings),
        " ".join(weldbench.load_surrogate(saved).predict(**off).warnings),
    ):
        assert all(x in " ".join(text.split()) for x in [*doubts, "unlike them in combination"])
    on = weldbench.predict(saved, thickness=15, diameter=600)
    assert on.warnings == [f"from the study: {x}" for x in doubts]


def test_a_prediction_has_the_warnings_about_its_own_inputs(campaign):
    columns = results(np.linspace(10, 20, 6)) | {"diameter": [500, 4000, 900, 3500, 700, 2000]}
    surrogate = weldbench.calibrate(campaign(**columns)).surrogate
    warning = weldbench.predict(surrogate, thickness=15, diameter=3600).warnings[0]
    assert warning.startswith("diameter 3600 mm is implausible")


@pytest.mark.parametrize("nothing", ["float('nan')", "None", "float('inf')"])
@pytest.mark.parametrize("keys", ["", 'envelope = "upper"\nrefit = ["factor"]'])
def test_rows_that_the_formula_cannot_answer_are_named(campaign, write, nothing, keys):
    source = "def strain(thickness, factor=0.1, power=-1.0):\n"
    write(
        "own.py", f"{source}    return factor * thickness**power if thickness < 18 else {nothing}"
    )
    thickness = np.arange(10.0, 20)
    columns = {"thickness": thickness, TARGET: 0.2 / thickness}
    found = weldbench.calibrate(campaign(f'formula = "own.py:strain"\n{keys}', **columns))
    factor = found.refit.coefficients[0]
    assert [factor.lower, factor.value, factor.upper] == pytest.approx([0.2] * 3, rel=1e-4)
    assert any(x.endswith("out: case 9 (row 10), case 10 (row 11)") for x in found.warnings)


def test_a_formula_that_answers_too_few_rows_is_not_refitted(campaign, write):
    path = campaign('formula = "own.py:f"\nenvelope = "upper"', **results(np.arange(10.0, 20)))
    write("own.py", "def f(thickness, a=0.1):\n    return a if thickness < 14 else None")
    found = weldbench.calibrate(path)
    assert (found.refit, "no form can be fitted" in found.warnings[-1]) == (None, True)
    write("own.py", "def f(thickness, a=0.1):\n    return None")
    with pytest.raises(weldbench.InputError, match=r"no value.* 10 samples"):
        weldbench.calibrate(path)


@pytest.mark.parametrize(
    "form", [x.name for x in MODELS["elbow"].forms if "opening, m" not in x.name]
)
def test_a_form_for_another_kind_of_case_is_an_input_error(cli, write, form):
    keys = (
        f'model = "elbow"\ntarget = "max_moment"\nform = "{form}"\n[vary]\nbend_radius = [450, 900]'
    )
    fixed = (
        'diameter = 300\nthickness = 12\ngrade = "X60"\ndirection = "opening"\nprocess = "mandrel"'
    )
    status, _, error = cli("calibrate", write("s.toml", f"{keys}\n[fixed]\n{fixed}"))
    assert (status, "choose 'table 3, opening, mandrel'" in error) == (2, True)


@pytest.mark.parametrize(("form", "is_wrong"), [("axial flow", True), ("transverse flow", False)])
def test_a_form_that_runs_on_the_wrong_kind_of_case_is_pointed_out(study, form, is_wrong):
    warnings = weldbench.calibrate(study(form=f'"{form}"', samples=5)).warnings
    assert bool(holding(warnings, form, "not the formula")) == is_wrong


@pytest.mark.parametrize(
    ("key", "line"),
    [
        ("samples", "samples = 99"),
        ("accuracy", 'accuracy = "fine"'),
        ("points", "vary = { thickness = { range = [1, 99], points = 3 } }"),
    ],
)
def test_a_key_with_no_effect_is_pointed_out(campaign, key, line):
    found = weldbench.calibrate(campaign(line, **results(np.linspace(10, 20, 6))))
    assert [x.split()[0] for x in found.warnings if "has no effect" in x] == [key]
    assert not any("has no effect" in x for x in found.surrogate.warnings)


def test_the_fits_keep_blas_to_one_thread_and_then_give_the_others_back(campaign, monkeypatch):
    def threads():
        return {x["num_threads"] for x in threadpool_info() if x["user_api"] == "blas"}

    seen, cholesky = set(), np.linalg.cholesky
    monkeypatch.setattr(np.linalg, "cholesky", lambda x: seen.update(threads()) or cholesky(x))
    import_module("scipy.linalg")  # which has a BLAS of its own
    with threadpool_limits(2):
        before = threads()
        weldbench.calibrate(campaign(**results(np.linspace(10, 20, 12))))
        assert (seen, threads()) == ({1}, before)
