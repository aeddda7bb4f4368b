"""The report of a calibration."""

from dataclasses import replace

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.plain_refit import PlainRefit
from weldbench.calibration.steps import expression_of
from weldbench.core.wording import titled
from weldbench.report.blocks import Block, Equation, Heading, Listing, Math, shortened
from weldbench.report.calibration import summary
from weldbench.report.cells import error_figure, figure, input_figure
from weldbench.report.html import Page, versions_line
from weldbench.report.mathml import typeset
from weldbench.report.plots import calibration as plots
from weldbench.report.results.evidence import in_detail
from weldbench.report.results.formula import formula_blocks
from weldbench.report.results.method import method_blocks
from weldbench.solving.solver import Solver

_SIGNS = {0: "", 1: "> ", -1: "< "}
_LIMITS = [
    "The surrogate's intervals hold on average over cases drawn like the samples, within "
    "the ranges. They are no guarantee for one case, least of all in a corner.",
    "The intervals describe how well the surrogate matches its samples. They leave out how well "
    "those match a real structure, and they hold no safety factor.",
    "The design factors hold over cases drawn like the samples. They cover the inputs in "
    "[scatter], and no uncertainty of the loads besides.",
    "The worst case is the worst that was found. A worse one may exist.",
]


def calibration_page(calibration: Calibration, solver: Solver) -> Page:
    """The findings first, and then the evidence."""
    audit, saved = calibration.audit, calibration.surrogate.saved
    lost = [[x.name, x.status, x.message] for x in calibration.samples if x.value is None]
    model, solves = calibration.study.space.model, calibration.study.settings.solves
    sources = [f"Formula: {audit.source}."] if audit else []
    assumptions = list(model.assumptions) if solves else []
    sections: dict[str, list[Block]] = {
        "Warnings": [calibration.warnings] if calibration.warnings else [],
        "Samples and lines": _lines(calibration),
        "Inputs": [summary.provenance(calibration), summary.inputs(calibration)],
        "The FE method": _method(calibration),
        "Audit of the formula" if audit else "Samples' values": [
            *sources,
            plots.against_inputs(calibration),
        ],
        "Refitted equation": _refit(calibration),
        "Design values": _design(calibration),
        "Cross-validation": [summary.scores(calibration), plots.parity(calibration)],
        f"{'The worst' if audit else 'One'} sample in detail": _worst(calibration, solver),
        "Samples with no value": [Listing(["sample", "status", "cause"], lost)] if lost else [],
        "Assumptions and limits": [assumptions + _LIMITS],
        "Samples": [_samples(calibration)],
        "Versions": [versions_line(saved.versions)],
    }
    is_unsafe = any(sample.verdict == "unconservative" for sample in calibration.samples)
    verdict = [*summary.findings(calibration), summary.trust(calibration)]
    return Page(summary.title(calibration), verdict, is_unsafe, sections)


def _lines(calibration: Calibration) -> list[Block]:
    if not (lines := calibration.lines):
        return []
    return [plots.with_lines(calibration, lines), *shortened(summary.strengths(calibration, lines))]


def _method(calibration: Calibration) -> list[Block]:
    settings, worst = calibration.study.settings, calibration.worst
    if not (settings.solves and worst):
        return []
    solved = replace(worst, accuracy=settings.accuracy)
    return method_blocks(settings.model, [solved], solved)[:1]  # the verdict has the validation


def _refit(calibration: Calibration) -> list[Block]:
    if not (refit := calibration.refit):
        return []
    return [
        *summary.refitted(calibration, refit),
        *_in_steps(calibration),
        summary.about_take_away(calibration),
    ]


def _in_steps(calibration: Calibration) -> list[Block]:
    """The refit in full, with every fixed value that a check by hand needs."""
    if not isinstance(plain := calibration.plain, PlainRefit):
        return []
    fixed = [
        f"{x.name} = {input_figure(x.samples[0], x.unit)}"
        for x in plain.fixed
        if x.samples[0] is not None
    ]
    lead = f"Step by step{', with ' if fixed else ''}{', '.join(fixed)}:"
    return [lead, *(Math(typeset(x.name, expression_of(x))) for x in plain.steps)]


def _design(calibration: Calibration) -> list[Block]:
    factors = calibration.design or calibration.refit_design
    if factors is None:
        return [about] if (about := summary.about_design(calibration)) else []
    sign = "-" if calibration.study.settings.role == "capacity" else "+"
    method = [
        "m, s = the mean and standard deviation of ln(sample / formula)",
        "b = exp(m + s²/2), and Vδ² = exp(s²) - 1",
        "V² = Vδ² + Vrt², and each Q² = ln(1 + V²)",
        f"factor = b exp({sign} k∞ Qrt²/Q {sign} kn Qδ²/Q - Q²/2), which is exp(m {sign} kn s) "
        "if Vrt = 0",
        f"k∞ = 1.645 for the characteristic value, and {0.8 * factors.reliability_index:.3f} for "
        "the design value",
    ]
    return [
        summary.about_design(calibration),
        summary.design_factors(calibration),
        "The mean correction is b, and the scatters are Vδ and Vrt. The partial factor is the "
        "ratio of the two factors. Bounds count by their likelihood. kn allows for the refit's "
        "coefficients and for the number of series. Samples that were added for being hard are "
        "not in m and s, but the design value holds for them.",
        Equation(method),
        summary.design_factors(calibration, summary.WORKING),
    ]


def _worst(calibration: Calibration, solver: Solver) -> list[Block]:
    if not (result := calibration.worst):
        return []
    model = calibration.study.space.model
    working = [] if calibration.study.form else formula_blocks(model, result)
    if calibration.study.settings.formula:  # the model's charts are of the model's own formula
        result = replace(result, formula={})
    worked = [Heading(f"The formula, worked for {result.name}"), *working] if working else []
    return [f"This is {result.name}.", *in_detail(model, result, solver), *worked]


def _samples(calibration: Calibration) -> Listing:
    space, settings = calibration.study.space, calibration.study.settings
    specs = space.model.inputs.specs()
    inputs = [titled(name, specs[name].unit).replace("_", " ") for name in space.varied]
    header = [
        "sample",
        "group",
        *inputs,
        titled(settings.evidence, settings.quantity.unit),
        "error",
        "formula",
        "ratio",
        "formula is",
    ]
    rows = [
        [
            x.name,
            x.group or "",
            *(figure(x.inputs[name]) for name in space.varied),
            _SIGNS[x.side] + (figure(x.value) or x.status),
            error_figure(x.value, x.error),
            figure(x.formula),
            "" if x.ratio is None else _SIGNS[x.ratio_side] + figure(x.ratio),
            x.verdict or "",
        ]
        for x in calibration.samples
    ]
    return Listing(header, rows, tuple(range(2, len(header) - 1)))
