"""What `weldbench calibrate` prints and a notebook shows, in parts that the page has too.

Names and units are as declared everywhere, since the refitted equation is in them.
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.lines import Lines
from weldbench.calibration.refitting import Refit
from weldbench.catalogue import registry
from weldbench.core.arrays import Array
from weldbench.core.wording import titled
from weldbench.modelling.validation import validations
from weldbench.report import validation
from weldbench.report.blocks import Equation, Listing, Note, TextBlock, notes
from weldbench.report.cells import figure, input_figure, percent
from weldbench.surrogates.design_factors import design_share


def _as_cov(deviation: float) -> str:
    return f"{100 * math.sqrt(math.expm1(deviation**2)):.3g} %"


_Rows: TypeAlias = tuple[tuple[str, str, Callable[[float], str]], ...]
_FACTORS: _Rows = (
    ("mean correction", "mean_correction", figure),
    ("scatter of the error (CoV)", "error_cov", lambda x: f"{100 * x:.3g} %"),
    ("of which between series (CoV)", "between_series", _as_cov),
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


def calibration_summary(calibration: Calibration) -> Iterator[TextBlock]:
    """The findings, the fits and the warnings."""
    verdict, *more = findings(calibration)
    yield [Note(title(calibration), "strong"), Note(provenance(calibration), "faint")]
    yield [Note(verdict, "strong"), *notes(more)]
    yield from (inputs(calibration), scores(calibration))
    if calibration.refit:
        yield from refitted(calibration, calibration.refit)
        yield [Note(about_take_away(calibration), "faint")]
    yield from (about_design(calibration), design_factors(calibration))
    if calibration.lines and (table := strengths(calibration, calibration.lines)).rows:
        yield from (about_lines(calibration, calibration.lines), table)
    yield notes(calibration.warnings, lead="warning")


def title(calibration: Calibration) -> str:
    """What was calibrated."""
    saved = calibration.surrogate.saved
    return f"{saved.study}: {saved.target} of {saved.model}"


def findings(calibration: Calibration) -> list[str]:
    """The audit's, or why there is none; and then how far tests uphold them."""
    audit, none = calibration.audit, "No formula covers these cases, so there is none to audit."
    return [*(audit.findings if audit else [none]), *_validation(calibration)]


def _validation(calibration: Calibration) -> list[str]:
    """For samples from the FE, its distance from tests, and how many findings lie within that."""
    study, samples = calibration.study, calibration.samples
    if not study.settings.solves or (fe := study.space.model.fe) is None:
        return []
    inputs, target = study.space.fixed | samples[0].inputs, study.settings.quantity.counterpart
    found = validations(fe.experiments, inputs, [target])
    if not found:
        return [f"Validation: none. The FE's {target} has not been compared with any experiment."]
    unsafe = [x.ratio for x in samples if x.verdict == "unconservative"]
    lines = validation.notes(found.values())
    if within := sum(found[target].covers(ratio) for ratio in unsafe if ratio):
        lines.append(
            f"In {within} of the {len(unsafe)} unconservative samples, {validation.WITHIN}."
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


def refitted(calibration: Calibration, refit: Refit) -> list[TextBlock]:
    """The equation, and its coefficients."""
    about = _about_refit(calibration, refit)
    return [Equation(refit.equation, about), _coefficients(calibration, refit)]


def _about_refit(calibration: Calibration, refit: Refit) -> str:
    """What a design note must say beside the equation."""
    sides = ""
    if not calibration.study.settings.envelope:
        sides = "It errs to both sides; for a bound, set envelope. "
        if calibration.surrogate.saved.data.sign:
            sides = f"It is fitted in logarithms, so it is the median. {sides}"
    if not calibration.surrogate.saved.data.sign:
        sides = f"The values are not all of one sign, so it is not fitted in logarithms. {sides}"
    is_built_in = registry.is_built_in(calibration.study.space.model)
    units = "N, mm, MPa and degrees" if is_built_in else "the model's declared units"
    return (
        f"Refit of {refit.form} ({refit.source}), by {refit.method}. {sides}It is in {units}, and "
        "holds within the study's ranges."
    )


def inputs(calibration: Calibration) -> Listing:
    """The ranges, each with its part in the formula's error, and then the fixed inputs."""
    space, audit = calibration.study.space, calibration.audit
    drivers = {
        x.input: [f"{100 * x.share:.0f} %", x.trend if x.share >= 0.01 else ""]
        for x in (audit.drivers if audit else ())
    }
    rows = [[x.name, x.in_words(space.unit(x)), *drivers.get(x.name, ["", ""])] for x in space.box]
    specs = space.model.inputs.specs()
    rows += [
        [name, input_figure(value, specs[name].unit), "", ""]
        for name, value in space.fixed.items()
        if name not in space.unmodelled
    ]
    ratio = f"formula/{calibration.study.settings.evidence}"
    return Listing(["input", "value", "share of the formula's error", ratio], rows, (2,))


def scores(calibration: Calibration) -> Listing:
    """The cross-validation."""
    rows = [
        [name, percent(x.rms), percent(x.worst)] for name, x in calibration.cross_validation.items()
    ]
    return Listing(["on held-out samples", "RMS error", "worst"], rows, (1, 2))


def _coefficients(calibration: Calibration, refit: Refit) -> Listing:
    """The published coefficients beside ours."""
    rows = [
        [
            x.name,
            "" if x.published is None else f"{x.published:g}",
            f"{x.value:.12g}",
            x.note or f"{figure(x.lower)} to {figure(x.upper)}",
        ]
        for x in refit.coefficients
    ]
    study = calibration.study
    is_published = registry.is_built_in(study.space.model) and not study.settings.formula
    before = "published" if is_published else "as given"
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


def strengths(calibration: Calibration, lines: Lines) -> Listing:
    """For lives, where each line passes 2 million. They may be reversals, or have a scale."""
    rows = []
    for name, curve in named_curves(calibration, lines).items():
        if lines.is_life and curve is not None and (found := lines.strength(curve)):
            is_inside = not lines.axis.outside(np.array([found]))[0]
            rows.append([name, figure(found), "" if is_inside else "beyond the samples' range"])
    unit = calibration.study.space.unit(lines.axis)
    heading = f"where {calibration.study.settings.target} is 2 million"
    return Listing([heading, titled(lines.axis.name, unit), "note"], rows, (1,))
