"""A study from start to finish, and the `Calibration` that it returns."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from typing import Any, get_args

from weldbench.benchmarks.results import SCHEMA, Result, ShownInNotebook, dataframe
from weldbench.benchmarks.runner import Job, Row, run_jobs, stored_result
from weldbench.benchmarks.samples import Sample, Status, sample_columns
from weldbench.calibration import sampling
from weldbench.calibration.audit import Audit, audit, worst_sample
from weldbench.calibration.design_values import design_values
from weldbench.calibration.doubts import about_formula, about_surrogate
from weldbench.calibration.fitting import PROCESS, Fitting, Score
from weldbench.calibration.lines import Lines, lines
from weldbench.calibration.plain_refit import PlainRefit, plain_refit
from weldbench.calibration.refitting import Refit, refitting
from weldbench.calibration.study import Study
from weldbench.calibration.surrogate import Saved, Surrogate
from weldbench.calibration.sweep import Sweep
from weldbench.core.arrays import Array
from weldbench.core.threads import one_blas_thread
from weldbench.core.wording import with_unit
from weldbench.modelling.outcome import Value
from weldbench.solving.solver import Solver
from weldbench.surrogates.design_factors import DesignFactors

_STALE_RECORD = (
    "a recorded sample came out otherwise when it was solved again, so none of them was used; "
    "replace that file with this study's samples.csv"
)


@dataclass(frozen=True)
class Calibration(ShownInNotebook):
    """What `calibrate` found. Its public parts are those in docs/python.md."""

    surrogate: Surrogate
    samples: list[Sample]
    cross_validation: dict[str, Score]
    refit: Refit | None
    audit: Audit | None
    """None if there is no formula."""
    solves: dict[str, int]
    """How many were `solved` now, `reused` from the store, or `recorded` with the study."""
    warnings: list[str]
    study: Study = field(repr=False)
    held_out: tuple[list[Sample], dict[str, Array]] = field(repr=False)
    """The samples that were held out, and each fit's predictions of them."""
    worst: Result | None = field(default=None, repr=False)
    design: DesignFactors | None = None
    """For the formula as given. None without one, or if the target is no capacity or demand."""
    refit_design: DesignFactors | None = None
    plain: PlainRefit | str | None = field(default=None, repr=False)
    """The refit for a spreadsheet, or why it cannot be written so."""
    lines: Lines | None = field(default=None, repr=False)

    @property
    def counts(self) -> dict[Status, int]:
        """How many samples have each status."""
        counted = Counter(sample.status for sample in self.samples)
        return {status: counted[status] for status in get_args(Status)}

    @property
    def designs(self) -> int:
        """How many of the samples with a value are distinct, with copies counted once."""
        return self.surrogate.saved.data.distinct

    @property
    def groups(self) -> int:
        """How many test series those samples are from. 0 if they have no `group`."""
        return len({x.group for x in self.samples if x.group and x.value is not None})

    @property
    def ok(self) -> bool:
        """Whether every solve converged."""
        return not self.counts["failed"]

    def refit_notes(self) -> list[str]:
        """For its workbook and its function: where it is from and holds, and the warnings."""
        study, refit, saved = self.study, self.refit, self.surrogate.saved
        assert refit is not None
        specs = study.space.model.inputs.specs()
        fixed = [
            f"{name} {with_unit(x, specs[name].unit) if isinstance(x, float) else x}"
            for name, x in study.space.fixed.items()
            if name not in study.space.unmodelled
        ]
        lines = [
            f"Refit of {refit.form} ({refit.source}), by {refit.method}, to "
            f"{self.counts['used']} samples of {saved.evidence}.",
            f"From the study {saved.study} of the model {saved.model}, by weldbench "
            f"{saved.versions['weldbench']}.",
            f"It holds only within the study's ranges{', and at ' if fixed else ''}"
            f"{'; '.join(fixed)}, with every other input at its default.",
            "The refit itself has no safety factor.",
        ]
        if self.refit_design and saved.evidence == "FE":
            lines.append(
                "Its factors are against FE, and leave out the FE's own distance from tests."
            )
        return lines + [f"Warning: {text}" for text in self.warnings]

    def to_dict(self) -> dict[str, Any]:
        """The document that `calibrate --json` prints."""
        about = {"study", "model", "target", "unit", "role", "evidence", "accuracy", "ranges"}
        fits = {"fixed", "cross_validation", "refit", "versions"}
        return {
            "schema": SCHEMA,
            "ok": self.ok,
            **self.surrogate.saved.model_dump(mode="json", include=about | fits),
            "counts": self.counts,
            "designs": self.designs,
            "groups": self.groups,
            "solves": self.solves,
            "audit": self.audit and asdict(self.audit),
            "design": self.design and asdict(self.design),
            "refit_design": self.refit_design and asdict(self.refit_design),
            "warnings": self.warnings,
            "samples": [
                asdict(x) | {"warnings": list(x.warnings), "ratio": x.ratio} for x in self.samples
            ],
        }

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the columns of samples.csv, and their units in `attrs`."""
        return dataframe(
            sample_columns(self.study.space.model, self.study.settings.quantity, self.samples)
        )


def calibrate(study: Study, solver: Solver) -> Calibration:
    """Sweep, fit, validate and audit."""
    with one_blas_thread():
        return _calibration(study, solver)


def _calibration(study: Study, solver: Solver) -> Calibration:
    settings, audited = study.settings, study.audited
    # The model's formula cannot be tested against itself.
    sweep = Sweep(study, audited if audited.form or settings.values == "fe" else None, solver)
    sampling.add_design(sweep)
    sampling.add_adaptive(sweep)
    fitting = Fitting(study, sweep.samples)
    cases = [sample.inputs for sample in fitting.used]
    form_fit, about_refit = refitting(study, fitting.used, fitting.data)
    if form_fit is None:
        sweep.require_answers(cases, [sample.formula for sample in fitting.used])
    refit = form_fit.refit if form_fit else None
    held_out = fitting.held_out_predictions(form_fit.fit if form_fit else None)
    scores = {name: score for name, found in held_out.items() if (score := fitting.score(found))}
    if fitting.data.formula and not settings.data and not study.space.unmodelled:
        sampling.add_worst_cases(sweep, fitting)
    saved = Saved.of(study, sweep.samples, fitting, scores, refit)
    carried = about_surrogate(study, sweep.samples, fitting, saved, held_out[PROCESS])
    saved = saved.model_copy(update={"warnings": (*carried,)})
    design = design_values(study, sweep.samples, sweep.audited, form_fit)
    return Calibration(
        surrogate=Surrogate(saved, study.space, audited.form),
        samples=sweep.samples,
        cross_validation=scores,
        refit=refit,
        audit=audit(study, sweep.samples, fitting, audited.source(cases)),
        solves={"solved": solver.solved, "reused": solver.reused, "recorded": sweep.recorded},
        warnings=[
            *carried,
            *about_formula(study, sweep.samples, form_fit),
            *design.warnings,
            *about_refit,
            *study.unused,
            *([_STALE_RECORD] if sweep.record_holds is False else []),
        ],
        study=study,
        held_out=([fitting.used[i] for i in fitting.held], held_out),
        worst=_worst(study, [x for x in sweep.samples if x.value is not None], solver),
        design=design.given,
        refit_design=design.refitted,
        plain=plain_refit(study, form_fit, fitting.used) if form_fit else None,
        lines=lines(study, fitting.used, form_fit, sweep.audited),
    )


def _worst(study: Study, used: list[Sample], solver: Solver) -> Result | None:
    """The least conservative sample, or else the first, with its convergence if that is stored."""
    settings = study.settings
    if settings.data:
        return None
    sample = worst_sample(settings.role, used) or used[0]
    row = Row(sample.name, sample.inputs)
    if settings.solves and (
        stored := stored_result(Job(settings.model, row, settings.accuracy), solver)
    ):
        return stored
    (result,) = run_jobs([Job(settings.model, row, None)], solver)
    known: dict[str, Value] = (
        {settings.quantity.counterpart: sample.value} if settings.solves else {}
    )
    return replace(result, fe=known)
