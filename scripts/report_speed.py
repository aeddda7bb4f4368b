"""The time of a report on a stored solve, and of a section's drawing, against the last release."""

import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.timing import RELEASE, ROOT, cost, released, report, show

ROUNDS = 5
T_JOINT = "{tree}/examples/gallery/t-joint.toml"
REPORTS = {
    "girth-weld": [
        *("girth-weld", "diameter=323.9", "thickness=11", "grade=X60"),
        *("heat_input=2400", "pressure_factor=0.72"),
    ],
    "pipeline": [
        *("pipeline", "diameter=610", "thickness=13.6", "grade=X65"),
        "ground_displacement=3000",
    ],
    "t-joint.toml": [T_JOINT],
}
_MOST = 0.5  # of the release's time


def main() -> int:
    """Print the median CPU times, and return the exit status."""
    times = {f"run {name} --out": _seconds("run", *case, "--out") for name, case in REPORTS.items()}
    targets = {
        f"{name} takes at most {_MOST:g} of the time at {RELEASE}": ours <= _MOST * theirs
        for name, (ours, theirs) in times.items()
    }
    times["export t-joint.toml --to a.svg"] = _seconds("export", T_JOINT, "--to", suffix=".svg")
    rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{a / b:.2f}"] for name, (a, b) in times.items()]
    show(["on a stored solve", "CPU s", RELEASE, "ratio"], rows)
    return report(targets)


def _seconds(*arguments: str, suffix: str = "") -> tuple[float, float]:
    """Here and in the release, by turns. A first round fills the store and every cache."""
    with TemporaryDirectory() as folder:

        def once(tree: Path, name: str) -> float:
            out, store = Path(folder, name + suffix), Path(folder, f"{name}.sqlite")
            words = (word.format(tree=tree) for word in arguments)
            return cost(*words, str(out), tree=tree, store=store).cpu_seconds

        rounds = [(once(ROOT, "ours"), once(released(), "theirs")) for _ in range(ROUNDS + 1)]
    ours, theirs = map(statistics.median, zip(*rounds[1:], strict=True))
    return ours, theirs


if __name__ == "__main__":
    sys.exit(main())
