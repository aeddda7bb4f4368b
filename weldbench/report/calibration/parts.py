"""A calibration as words and tables of text, for the terminal and the page alike."""

import math
from collections.abc import Callable
from typing import TypeAlias

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.refitting import Refit
from weldbench.catalogue import registry
from weldbench.modelling.validation import validations
from weldbench.report import validation as validation_text
from weldbench.report.blocks import Listing
from weldbench.report.cells import figure, input_figure

_Rows: TypeAlias = tuple[tuple[str, str, Callable[[float], str]], ...]
_FACTORS: _Rows = (
    ("mean correction", "mean_correction", figure),
    ("scatter of the error (CoV)", "error_cov", lambda x: f"{100 * x:.3g} %"),
    ("of which between series (CoV)", "between_series", lambda x: _as_cov(x)),
    ("scatter from the inputs (CoV)", "input_cov", lambda x: f"{100 * x:.3g} %"),
    ("characteristic factor", "characteristic_factor", figure),
    ("design factor", "design_factor", figure),
    ("partial factor", "partial_factor", figure),
)
WORKING: _Rows = (
    ("m", "log_mean", figure),
    ("s", "log_deviation", figure),
    ("kn, characteristic", "characteristic_k", figure),
    ("kn, design", "design_k", figure),
    ("the annex's b by least squares (not used)", "least_squares_correction", figure),
)
"""What a checker needs to work the factors out again."""
_FEW_SERIES = 4


def _as_cov(deviation: float) -> str:
    return f"{100 * math.sqrt(math.expm1(deviation**2)):.3g} %"


def title(calibration: Calibration) -> str:
    """What was calibrated."""
    saved = calibration.surrogate.saved
    return f"{saved.study}: {saved.target} of {saved.model}"


def findings(calibration: Calibration) -> list[str]:
    """The audit's, or why there is none."""
    if calibration.audit:
        return calibration.audit.findings
    return ["No formula covers these cases, so there is none to audit."]


def validation(calibration: Calibration) -> list[str]:
    """For samples from the FE, its distance from tests, and how many findings lie within that."""
    study, samples = calibration.study, calibration.samples
    if not study.settings.solves or (fe := study.space.model.fe) is None:
        return []
    inputs, target = study.space.fixed | samples[0].inputs, study.settings.quantity.counterpart
    found = validations(fe.experiments, inputs, [target])
    if not found:
        return [f"Validation: none. The FE's {target} has not been compared with any experiment."]
    unsafe = [x.ratio for x in samples if x.verdict == "unconservative"]
    lines = validation_text.notes(found.values())
    if within := sum(found[target].covers(ratio) for ratio in unsafe if ratio):
        lines.append(
            f"In {within} of the {len(unsafe)} unconservative samples, {validation_text.WITHIN}."
        )
    return lines


def provenance(calibration: Calibration) -> str:
    """Where the samples came from."""
    settings, samples = calibration.study.settings, calibration.samples
    layout = "rows" if calibration.study.rows else f"{settings.sampling} samples"
    kinds = {
        "design": layout,
        "adaptive": "adaptive ones",
        "audit": "from the search for the worst",
    }
    counts = {word: sum(x.purpose == purpose for x in samples) for purpose, word in kinds.items()}
    text = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    if bounds := sum(sample.bound is not None for sample in samples):
        text += f" ({bounds} {bounds_in_words(calibration).removesuffix('s' * (bounds == 1))})"
    if calibration.designs < calibration.counts["used"]:
        text += f", with {calibration.designs} distinct designs"
    if calibration.groups:
        text += f", in {calibration.groups} test series"
    if not settings.solves:
        return f"{text}. Values are from {settings.data or 'the full formula'}."
    origins = {"solved": "solved", "reused": "reused", "recorded": "recorded with the study"}
    solves = ", ".join(f"{n} {origins[origin]}" for origin, n in calibration.solves.items() if n)
    return f"{text}. FE at {settings.accuracy}: {solves}."


def bounds_in_words(calibration: Calibration) -> str:
    """What its samples that are bounds are called."""
    is_life = calibration.lines and calibration.lines.is_life and calibration.study.settings.data
    return "run-outs" if is_life and all(x.side >= 0 for x in calibration.samples) else "bounds"


def trust(calibration: Calibration) -> str:
    """Which fit does best."""
    scores = calibration.cross_validation
    closest = min(scores, key=lambda name: scores[name].rms)
    return f"On held-out samples the {closest} is closest, at {percent(scores[closest].rms)} RMS."


def about_refit(calibration: Calibration, refit: Refit) -> str:
    """What a design note must say beside the equation."""
    sides = ""
    if not calibration.study.settings.envelope:
        sides = "It errs to both sides; for a bound, set envelope. "
        if calibration.surrogate.saved.data.sign:
            sides = f"It is fitted in logarithms, so it is the median. {sides}"
    if not calibration.surrogate.saved.data.sign:
        sides = f"The values are not all of one sign, so it is not fitted in logarithms. {sides}"
    units = "N, mm, MPa and degrees" if _is_built_in(calibration) else "the model's declared units"
    return (
        f"Refit of {refit.form} ({refit.source}), by {refit.method}. {sides}It is in {units}, and "
        "holds within the study's ranges."
    )


def _is_built_in(calibration: Calibration) -> bool:
    return registry.is_built_in(calibration.study.space.model)


def inputs(calibration: Calibration) -> Listing:
    """The ranges, each with its part in the formula's error, and then the fixed inputs."""
    space, audit = calibration.study.space, calibration.audit
    drivers = {
        x.input: [f"{100 * x.share:.0f} %", x.trend if x.share >= 0.01 else ""]
        for x in (audit.drivers if audit else ())
    }
    rows = [
        [
            axis.name,
            axis.in_words(space.unit(axis)),
            *drivers.get(axis.name, ["", ""]),
        ]
        for axis in space.box
    ]
    specs = space.model.inputs.specs()
    rows += [
        [name, input_figure(value, specs[name].unit), "", ""]
        for name, value in space.fixed.items()
        if name not in calibration.study.unmodelled
    ]
    ratio = f"formula/{calibration.study.settings.evidence}"
    return Listing(["input", "value", "share of the formula's error", ratio], rows, (2,))


def scores(calibration: Calibration) -> Listing:
    """The cross-validation."""
    rows = [
        [name, percent(x.rms), percent(x.worst)] for name, x in calibration.cross_validation.items()
    ]
    return Listing(["on held-out samples", "RMS error", "worst"], rows, (1, 2))


def coefficients(calibration: Calibration) -> Listing:
    """The published coefficients beside ours."""
    rows = [
        [
            x.name,
            "" if x.published is None else f"{x.published:g}",
            f"{x.value:.12g}",
            x.note or f"{figure(x.lower)} to {figure(x.upper)}",
        ]
        for x in (calibration.refit.coefficients if calibration.refit else ())
    ]
    before = (
        "as given"
        if calibration.study.settings.formula or not _is_built_in(calibration)
        else "published"
    )
    return Listing(["coefficient", before, "refitted", "95 % confidence"], rows, (1, 2))


def design_factors(calibration: Calibration, which: _Rows = _FACTORS) -> Listing:
    """Those on the formula as given, beside those on its refit."""
    both = calibration.design, calibration.refit_design
    rows = [
        [label, *(shown(getattr(x, name)) if x else "" for x in both)]
        for label, name, shown in which
        if any(x and getattr(x, name) for x in both)
    ]
    return Listing(
        [f"against {calibration.study.settings.evidence}", "formula", "refit"], rows, (1, 2)
    )


def about_design(calibration: Calibration) -> str:
    """What a design note must say beside the factors, or why there are none."""
    settings, factors = calibration.study.settings, calibration.design or calibration.refit_design
    if factors is None:
        no_role = f"There are no design factors, since {settings.target} is no capacity or demand."
        return "" if settings.role else no_role
    method = "after EN 1990, annex D (D8)"
    if settings.role == "demand":
        method = "by the mirror image of EN 1990, annex D (D8), which covers only a resistance"
    scatter = ", ".join(f"{name} {percent(x)}" for name, x in settings.scatter.items())
    against = {
        "FE": "A factor against FE leaves out the FE's own distance from tests.",
        "data": "If the data are FE results, a factor leaves out their own distance from tests.",
    }.get(settings.evidence, "A factor against a formula leaves out its own distance from tests.")
    both = {"formula": calibration.design, "refit": calibration.refit_design}
    if widened := " and the ".join(name for name, x in both.items() if x and x.widened):
        against += (
            f" The errors of the {widened} are not lognormal, so the factors are widened to hold "
            "on the samples. No sample can confirm the design value's share."
        )
    if 1 < calibration.groups <= _FEW_SERIES:
        against += (
            f" The scatter between only {calibration.groups} series is poorly known, so the "
            "design factor may be too cautious to use. That takes about five series."
        )
    return (
        f"Design factors from {factors.samples} samples, {method}, for a reliability index of "
        f"{factors.reliability_index:g}. Each factor multiplies the formula of its own column, at "
        "the mean values of its inputs. "
        + (f"The inputs' scatter is: {scatter}. " if scatter else "No input has any [scatter]. ")
        + against
    )


def about_take_away(calibration: Calibration) -> str:
    """Where to find the refit for a spreadsheet, or why it is not there."""
    if isinstance(calibration.plain, str):
        return f"There is no workbook of this refit, since {calibration.plain}."
    return "With --out, refit.xlsx and refit.py hold this refit."


def percent(share: float) -> str:
    """A share, to two figures or in whole percent.

    >>> percent(0.00123), percent(1.5)
    ('0.12 %', '150 %')
    """
    if share >= 1e4:
        return f"{100 * share:.1e} %"
    return f"{100 * share:.0f} %" if share >= 0.1 else f"{100 * share:.2g} %"
