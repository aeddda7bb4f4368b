"""Redraw the sketch of each page in docs/models, from the first example command on that page."""

import re
import shlex
from pathlib import Path

import matplotlib

import weldbench
from weldbench.catalogue import registry
from weldbench.modelling.sketch import Sketch
from weldbench.report.plots.sketch import sketch_figure

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs" / "models").glob("*.md"))


def example_sketch(page: Path) -> Sketch:
    """Of the case of the page's first `weldbench run`, with its derived inputs."""
    command = re.search(rf"^weldbench run {page.stem} (.*)", page.read_text("utf-8"), re.MULTILINE)
    assert command, f"{page.name} has no example command"
    words = shlex.split(command[1].partition(" --")[0])
    file = next((ROOT / word for word in words if "=" not in word), None)
    inputs: dict[str, object] = {
        name: str(ROOT / value) if value.startswith("examples/") else value
        for name, _, value in (word.partition("=") for word in words if "=" in word)
    }
    result = weldbench.run_cases(page.stem, file, inputs=inputs, fe=False)[0]
    model = registry.find(page.stem)
    assert model.drawings.sketch, f"{page.stem} has no sketch"
    return model.drawings.sketch(model.inputs.parse(result.inputs))


def main() -> None:
    """Write docs/images/<page>.svg. Its text stays text, which keeps the file small."""
    for page in PAGES:
        figure = sketch_figure(example_sketch(page))
        with matplotlib.rc_context({"svg.hashsalt": "weldbench", "svg.fonttype": "none"}):
            figure.savefig(
                ROOT / "docs" / "images" / f"{page.stem}.svg",
                facecolor="white",
                metadata={"Date": None, "Creator": None},
            )


if __name__ == "__main__":
    main()
