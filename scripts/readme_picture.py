"""Redraw the README's picture from two real runs."""

from pathlib import Path

import numpy as np

import weldbench
from scripts.fresh_cases import PIPELINE_STUDY
from weldbench.benchmarks.runner import Job, Row
from weldbench.catalogue import registry
from weldbench.fem.solid_view import solid_view
from weldbench.report.plots import fields
from weldbench.report.plots.figures import NEUTRAL, draw_points, panels
from weldbench.report.plots.margins import fit_panels
from weldbench.workflows.cases import analyse

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "readme.png"
WELD: dict[str, object] = {"diameter": 323.9, "thickness": 11.0, "grade": "X60"}


def main() -> None:
    """The example study's audit, beside a girth weld's neck."""
    left, right = panels(2)
    samples = weldbench.calibrate(PIPELINE_STUDY).samples
    ground, ratio = np.array(
        [(x.inputs["lateral_soil_strength_moving"], x.ratio) for x in samples]
    ).T
    unsafe = np.array([x.verdict == "unconservative" for x in samples])
    left.axhline(1.0, color=NEUTRAL, linewidth=1)
    draw_points(left, ground, ratio, unsafe, "pipelines")
    left.set(xlabel="strength of the moving ground [MPa]", ylabel="strain: formula / FE")
    left.legend(frameon=False)
    inputs = WELD | {"heat_input": 2400.0, "pressure_factor": 0.72}
    analysis, _ = analyse(Job(registry.find("girth-weld"), Row("", inputs), "standard"))
    fields.close_up(right, solid_view(analysis))
    right.set_title("a girth weld at maximum load", fontsize="medium")
    figure = left.get_figure(root=True)
    assert figure is not None
    fit_panels(figure)
    figure.savefig(PICTURE, dpi=110)


if __name__ == "__main__":
    main()
