"""A buried pipe's three meshes show the mesh's error, and the rest is measured apart."""

from functools import partial

import pytest

import weldbench
from scripts.random_cases import OTHER_KINDS, random_bend, random_case, random_operated_bend
from weldbench.catalogue.shared.beam_levels import Resolution, with_own_errors
from weldbench.modelling.outcome import Outcome


def erring(resolution):
    """Exactly 1, but for errors of the second order in the mesh and in the rest."""
    return Outcome({"strain": 1 + 0.1 / 4**resolution.mesh - 0.01 / 4**resolution.detail})


def test_the_meshes_of_standard_differ_by_the_mesh_alone():
    values = [with_own_errors(erring, level).values["strain"] for level in range(3)]
    assert values == pytest.approx([1.09, 1.015, 0.99625])


@pytest.mark.parametrize(("level", "left"), [(2, 0.01), (3, 0.0025), (4, 0.000625)])
def test_the_own_error_holds_what_steps_and_fibres_leave(level, left):
    assert left < with_own_errors(erring, level).own_errors["strain"] < 2 * left


@pytest.mark.parametrize(("fails_on", "is_failure"), [({0}, False), ({0, 2}, True)])
def test_a_pipe_that_gives_way_only_in_finer_steps_is_not_passed_as_intact(fails_on, is_failure):
    def solve(resolution: Resolution):
        if resolution.detail and resolution.mesh in fails_on:
            return Outcome({"buckled": True}, failure="it folds")
        return erring(resolution)

    outcome = with_own_errors(solve, 2)
    assert bool(outcome.failure) is is_failure
    assert is_failure or outcome.own_errors["strain"] > 0.01


@pytest.mark.parametrize(
    ("model", "name", "draws"),
    [
        ("pipeline", "peak_tensile_strain", (random_case, partial(random_case, kinds=OTHER_KINDS))),
        ("pipe-bend", "bend_rotation", (random_bend, random_operated_bend)),
    ],
)
def test_most_random_cases_converge_steadily(model, name, draws):
    results = [weldbench.run(model, **draw(seed)) for draw in draws for seed in range(2000, 2012)]
    trends = [result.convergence[name].trend for result in results if not result.failure]
    assert len(trends) >= 20
    assert sum(trend in ("monotone", "settled") for trend in trends) >= 0.75 * len(trends)


def test_the_liquefaction_check_carries_the_errors_of_its_pipelines(pipe):
    weld = {"haz_width_ratio": 0.2, "haz_strength_ratio": 0.9}
    check = weldbench.run("liquefaction-check", **pipe | weld)
    line = weldbench.run("pipeline", **pipe)
    assert check.fe_error["transverse_strain_demand"] == pytest.approx(
        line.fe_error["peak_tensile_strain"]
    )
