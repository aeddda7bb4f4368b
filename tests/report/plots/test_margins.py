"""The margins come from counting characters, so they are held to matplotlib's own measurement."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from weldbench.report.plots.figures import make_logarithmic, panels
from weldbench.report.plots.margins import colour_bar, fit_panels


@pytest.mark.parametrize("seed", range(12))
def test_no_text_leaves_the_figure_or_meets_another_panel(seed):
    generator = np.random.default_rng(seed)
    every = panels(seed % 6 + 1)
    for axes in every:
        x, y = generator.normal(size=(2, 5)) * 10.0 ** generator.integers(-7, 8, (2, 1))
        kind = generator.choice(["plain", "logarithmic", "in full", "to scale"])
        if kind == "to scale":
            axes.plot(x, x[::-1] / 100)
            axes.set_aspect("equal", adjustable="datalim")
            axes.locator_params(axis="x", nbins=3)
        else:
            axes.plot(*(np.abs([x, y]) if kind == "logarithmic" else [x, y]))
            axes.set(xlabel="element size", ylabel="strain [%]")
        if kind == "logarithmic":
            make_logarithmic(axes, "xy")
        if kind == "in full":
            axes.yaxis.set_major_formatter("{x:.7g}")
            axes.set_title("strain [%]\nmonotone", fontsize="medium")
    if len(every) == 2:
        colour_bar(every[1], ScalarMappable(Normalize(0, 3 * 10.0 ** -(seed % 4))), "strain [%]")
    figure = every[0].figure
    fit_panels(figure)
    boxes = [axes.get_tightbbox() for axes in every]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.get_points())
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
