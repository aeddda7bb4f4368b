"""What the workbook and the Python function of a refit both say about it."""

from weldbench.calibration.calibration import Calibration
from weldbench.core.wording import with_unit


def notes(calibration: Calibration) -> list[str]:
    """Where the refit is from, where it holds, and the study's warnings."""
    study, refit, saved = calibration.study, calibration.refit, calibration.surrogate.saved
    assert refit is not None
    specs = study.space.model.inputs.specs()
    fixed = [
        f"{name} {with_unit(x, specs[name].unit) if isinstance(x, float) else x}"
        for name, x in study.space.fixed.items()
        if name not in study.space.unmodelled
    ]
    lines = [
        f"Refit of {refit.form} ({refit.source}), by {refit.method}, to "
        f"{calibration.counts['used']} samples of {saved.evidence}.",
        f"From the study {saved.study} of the model {saved.model}, by weldbench "
        f"{saved.versions['weldbench']}.",
        f"It holds only within the study's ranges{', and at ' if fixed else ''}{'; '.join(fixed)}"
        ", with every other input at its default.",
        "The refit itself has no safety factor.",
    ]
    if calibration.refit_design and saved.evidence == "FE":
        lines.append("Its factors are against FE, and leave out the FE's own distance from tests.")
    return lines + [f"Warning: {text}" for text in calibration.warnings]
