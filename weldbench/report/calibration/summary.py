"""The output of `weldbench calibrate` and `weldbench predict`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.predictions import Predicted
from weldbench.core.wording import titled
from weldbench.modelling.model import Model
from weldbench.report.blocks import printable
from weldbench.report.calibration import parts as text
from weldbench.report.cells import figure
from weldbench.report.lines_text import about_lines, strengths
from weldbench.report.results.summary import input_tables
from weldbench.report.terminal import (
    bold,
    dim,
    grid,
    grid_lines,
    paragraph,
    separated,
    warnings_by_case,
)
from weldbench.surrogates.validation import one_sided


def render(calibration: Calibration) -> str:
    """The findings, the fits and the warnings."""
    verdict, *more = *text.findings(calibration), *text.validation(calibration)
    blocks = [
        f"{bold(printable(text.title(calibration)))}\n{dim(paragraph(text.provenance(calibration)))}",
        "\n".join([bold(paragraph(verdict)), *map(paragraph, more)]),
        grid(*text.inputs(calibration)),
        grid(*text.scores(calibration)),
    ]
    if refit := calibration.refit:
        heading = paragraph(text.about_refit(calibration, refit))
        blocks += ["\n  ".join([heading, *refit.equation]), grid(*text.coefficients(calibration))]
        blocks.append(dim(paragraph(text.about_take_away(calibration))))
    blocks += [paragraph(text.about_design(calibration)), grid(*text.design_factors(calibration))]
    if calibration.lines and (table := strengths(calibration)).rows:
        blocks += [paragraph(about_lines(calibration, calibration.lines)), grid(*table)]
    blocks.append("\n".join(paragraph(warning, "warning") for warning in calibration.warnings))
    return "\n\n".join(filter(None, blocks))


def render_predictions(model: Model[Any], results: Sequence[Predicted]) -> Iterator[str]:
    """The lines of the inputs, and of each case's prediction."""
    answered = [result for result in results if not result.error]
    target = results[0].target
    unit = model.quantity(target).unit
    rows = [
        [
            printable(x.name),
            figure(x.prediction["value"]),
            f"{figure(x.prediction['lower'])} to {figure(x.prediction['upper'])}",
            *map(figure, (x.prediction["design"], x.formula.get(target), x.reference.get(target))),
        ]
        for x in answered
    ]
    both, one = (100 * x for x in (results[0].confidence, one_sided(results[0].confidence)))
    header = [
        "case",
        titled(target, unit),
        f"{both:g} % interval",
        "design value",
        "study's formula",
        "reference",
    ]
    note = (
        f"The design value is the one-sided {one:g} % limit on the conservative side, with no "
        "safety factor."
    )
    blocks: list[Iterable[str]] = [
        *input_tables(model, answered, filled_in="fixed by the study"),
        grid_lines(header, rows, right=range(1, len(header))),
        [] if answered[0].prediction["design"] is None else [dim(paragraph(note))],
        [dim(paragraph(f"The formula is {x.source}.")) for x in answered[:1] if x.source],
        warnings_by_case((result.name, result.warnings) for result in answered),
    ]
    return separated(blocks)
