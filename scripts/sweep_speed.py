"""Wall time of a sweep on one core and on two, and of a surrogate's predictions."""

import tempfile
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import weldbench
from scripts.fresh_cases import PIPELINE_STUDY, draw
from scripts.timing import show, wall_time
from weldbench.calibration.files.studies import shipped

CASES, SAMPLES = 100_000, 100


def main() -> None:
    """Print the timings."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.toml")
        study = shipped(".toml")["onuki-3.12"].read_text("utf-8").replace("recorded =", "# ")
        path.write_text(study.replace("samples = 96", f"samples = {SAMPLES}"), "utf-8")
        one, two = (wall_time("calibrate", str(path), "--jobs", jobs) for jobs in "12")
    row = [f"calibrate, {SAMPLES} girth welds", f"{one:.0f}", f"{two:.0f}", f"{one / two:.2f}"]
    fillets = wall_time(
        "calibrate", str(Path(__file__).with_name("fillet-study.toml")), "--jobs", "2"
    )
    show(
        ["wall s", "one core", "two cores", "ratio"],
        [row, ["calibrate, 48 fillet toes", "", f"{fillets:.0f}", ""]],
    )
    rows = []
    for surrogate in (
        *(weldbench.calibrate(study).surrogate for study in ("onuki-3.12", PIPELINE_STUDY)),
        *map(weldbench.load_surrogate, ("cruciform-toe", "lap-joint")),
    ):
        cases = draw(surrogate, CASES)
        columns: dict[str, Any] = {
            name: np.array([case[name] for case in cases]) for name in surrogate.inputs
        }
        seconds = timeit.timeit(partial(surrogate.predict, **columns), number=1)
        rows.append([surrogate.model, f"{seconds:.2f}"])
    show(["surrogate of", f"wall s for {CASES} cases"], rows)


if __name__ == "__main__":
    main()
