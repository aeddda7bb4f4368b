"""A buried pipe's three meshes show the mesh's error, and the rest is measured apart."""

from functools import partial

import pytest

import weldbench
from scripts.random_cases import OTHER_KINDS, random_bend, random_case, random_operated_bend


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
