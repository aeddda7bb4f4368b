"""Redraw the sketch of each page in docs/models, from the first example command on that page."""

import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

import weldbench
from weldbench.catalogue import registry
from weldbench.catalogue.registry import MODELS
from weldbench.fem.views import SectionSketch
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.sketch import Sketch
from weldbench.report.plots.sketch import sketch_figure
from weldbench.report.section_plot import section_figure
from weldbench.sections.fe_side import sketch_of

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs" / "models").glob("*.md"))
SKETCHES: dict[str, Callable[[Any], Sketch | SectionSketch]] = {
    "cracked-section": sketch_of,
    **{name: x.drawings.case_sketch for name, x in MODELS.items() if x.drawings.case_sketch},
}


def example_case(page: Path) -> Inputs:
    """The case of the page's first `weldbench run`, with its derived inputs."""
    command = re.search(rf"^weldbench run {page.stem} (.*)", page.read_text("utf-8"), re.MULTILINE)
    assert command, f"{page.name} has no example command"
    words = shlex.split(command[1].partition(" --")[0])
    file = next((ROOT / word for word in words if "=" not in word), None)
    inputs: dict[str, object] = {
        name: str(ROOT / value) if value.startswith("examples/") else value
        for name, _, value in (word.partition("=") for word in words if "=" in word)
    }
    result = weldbench.run_cases(page.stem, file, inputs=inputs, fe=False)[0]
    case: Inputs = registry.find(page.stem).inputs.parse(result.inputs)
    return case


def figure_of(sketch: Sketch | SectionSketch) -> Figure:
    """Either kind of sketch."""
    return sketch_figure(sketch) if isinstance(sketch, Sketch) else section_figure(sketch)


def main() -> None:
    """Write docs/images/<page>.svg. Its text stays text, which keeps the file small."""
    for page in PAGES:
        figure = figure_of(SKETCHES[page.stem](example_case(page)))
        with matplotlib.rc_context({"svg.hashsalt": "weldbench", "svg.fonttype": "none"}):
            figure.savefig(
                ROOT / "docs" / "images" / f"{page.stem}.svg",
                facecolor="white",
                metadata={"Date": None, "Creator": None},
            )


if __name__ == "__main__":
    main()
