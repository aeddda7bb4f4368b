"""A calibration's mean, characteristic and design lines, as words and a table."""

import math

import numpy as np

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.lines import Lines
from weldbench.core.arrays import Array
from weldbench.core.wording import titled
from weldbench.report.blocks import Listing
from weldbench.report.calibration.parts import percent
from weldbench.report.cells import figure
from weldbench.surrogates.design_factors import design_share


def named_curves(calibration: Calibration, lines: Lines) -> dict[str, Array | None]:
    """The fit's middle, characteristic and design lines, and then the formula as given."""
    called, fit = next(iter(lines.curves.items()))
    factors = calibration.refit_design if called == "refit" else calibration.design
    is_middle = lines.is_life and called == "refit" and not calibration.study.settings.envelope
    return {
        "mean line (the refit)" if is_middle else called: fit,
        "characteristic line": factors.characteristic_factor * fit if factors else None,
        "design line": factors.design_factor * fit if factors else None,
        "formula as given": lines.curves.get("formula") if called == "refit" else None,
    }


def about_lines(calibration: Calibration, lines: Lines) -> str:
    """What the lines mean."""
    space, called = calibration.study.space, next(iter(lines.curves))
    factors = calibration.refit_design if called == "refit" else calibration.design
    text = ""
    if lines.is_life and called == "refit" and not calibration.study.settings.envelope:
        text += "The mean line is that of log life, which half of the lives outlast. "
    if factors:
        text += (
            f"The characteristic and design lines are the {called} times its factors. Of new "
            f"results, 5 % and {percent(design_share(factors.reliability_index))} should lie on "
            "their unsafe sides. "
        )
    if factors and lines.is_life:
        deviation = factors.log_deviation / math.log(10)
        text += f"The standard deviation of log10 life is {deviation:.3f}. "
    if held := [f"{x.name} {x.value_in_words(at, space.unit(x))}" for x, at in lines.held.items()]:
        text += (
            f"They are for {', '.join(held)}, and each sample is scaled to that by the {called}."
        )
    return text.strip() or f"The samples and the {called}."


def strengths(calibration: Calibration) -> Listing:
    """For lives, where each line passes 2 million. They may be reversals, or have a scale."""
    lines, rows = calibration.lines, []
    if not (lines and lines.is_life):
        return Listing([], [])
    for name, curve in named_curves(calibration, lines).items():
        if curve is not None and (found := lines.strength(curve)):
            is_inside = not lines.axis.outside(np.array([found]))[0]
            rows.append([name, figure(found), "" if is_inside else "beyond the samples' range"])
    unit = calibration.study.space.unit(lines.axis)
    heading = f"where {calibration.study.settings.target} is 2 million"
    return Listing([heading, titled(lines.axis.name, unit), "note"], rows, (1,))
