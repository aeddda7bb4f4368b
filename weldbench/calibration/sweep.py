"""From cases to samples: their values, and the formula's verdict on each."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from weldbench.benchmarks.comparison import side_of, sign_warnings
from weldbench.benchmarks.results import Result, Verdict
from weldbench.benchmarks.runner import Job, Row, run_jobs
from weldbench.benchmarks.samples import Sample, Status
from weldbench.calibration.audited_formula import AuditedFormula, Cases
from weldbench.calibration.study import Study
from weldbench.core.errors import InputError, UnavailableError
from weldbench.solving.solver import Solver

_SAME = 0.002  # another machine may mesh a case a little differently


@dataclass
class Sweep:
    """The samples of a study so far."""

    study: Study
    audited: AuditedFormula | None
    solver: Solver
    samples: list[Sample] = field(default_factory=list)
    recorded: int = 0
    """How many came from the study's own record."""
    record_holds: bool | None = None
    """Whether a recorded sample came out the same when it was solved again, once one has been."""

    def add(self, blanks: list[Sample]) -> None:
        """Add those samples, each with its value, the formula's, and the verdict."""
        # The formula goes first: a slip in the user's own must not wait for the solves.
        cases = [blank.inputs for blank in blanks]
        found = self.audited.of(cases).tolist() if self.audited else [math.nan] * len(blanks)
        formulas = [None if math.isnan(x) else x for x in found]
        settings = self.study.settings
        if not (self.samples or settings.data):
            self.require_answers(cases, formulas)
        valued = blanks if settings.data else self._valued(blanks)
        flag = settings.quantity.unjudged_if
        unjudged = self.audited.flagged(cases, flag) if self.audited else [False] * len(cases)
        for sample, formula, is_unjudged in zip(valued, formulas, unjudged, strict=True):
            known = replace(sample, formula=formula)
            signs = sign_warnings(settings.model, {settings.target: known.value})
            warnings = tuple(dict.fromkeys([*self._relevant(known.warnings), *signs]))
            verdict = None if is_unjudged else self._verdict(known)
            self.samples.append(replace(known, verdict=verdict, warnings=warnings))

    def _relevant(self, warnings: tuple[str, ...]) -> Sequence[str]:
        """In a study of the user's own formula, "the formula" must not mean the model's."""
        if not self.study.settings.formula:
            return warnings
        if self.study.settings.values == "formula":
            return [text.replace("the formula", "the full formula") for text in warnings]
        return [text for text in warnings if "formula" not in text]

    def require_answers(self, cases: Cases, formulas: list[float | None]) -> None:
        """A study that names a formula must not go on to audit nothing."""
        form = self.audited.form if self.audited else None
        if form and set(formulas) == {None} and any(map(self.study.space.admits, cases)):
            raise InputError(
                f"the formula {form.name} has no value for any of the {len(cases)} samples; "
                "correct it, or leave it out"
            )

    def _valued(self, blanks: list[Sample]) -> list[Sample]:
        settings, recorded = self.study.settings, self.study.recorded
        accuracy = settings.accuracy if settings.solves else None
        record = {
            case_key(sample.inputs): sample
            for sample in (recorded.samples if recorded else ())
            if sample.accuracy == accuracy and sample.status != "failed"
        }
        known = [record[key] for blank in blanks if (key := case_key(blank.inputs)) in record]
        if recorded and known and not (recorded.is_shipped or self._holds(known)):
            record = {}
        wanted = [blank for blank in blanks if case_key(blank.inputs) not in record]
        self.recorded += len(blanks) - len(wanted)
        jobs = [Job(settings.model, Row(blank.name, blank.inputs), accuracy) for blank in wanted]
        for blank, result in zip(wanted, run_jobs(jobs, self.solver), strict=True):
            record[case_key(blank.inputs)] = self._sample(replace(blank, accuracy=accuracy), result)
        return [
            replace(
                record[case_key(blank.inputs)],
                name=blank.name,
                purpose=blank.purpose,
                group=blank.group,
            )
            for blank in blanks
        ]

    def _holds(self, recorded: list[Sample]) -> bool:
        """Whether the record stands. One of its samples is solved again, once, to find out."""
        if self.record_holds is None:
            old = max(recorded, key=lambda sample: bool(sample.value))
            job = Job(self.study.settings.model, Row(old.name, old.inputs), old.accuracy)
            new = self._sample(
                Sample(name=old.name, inputs=old.inputs), run_jobs([job], self.solver)[0]
            )
            self.record_holds = (old.status, old.bound) == (new.status, new.bound) and math.isclose(
                old.value or 0.0, new.value or 0.0, rel_tol=_SAME
            )
        return self.record_holds

    def _sample(self, blank: Sample, result: Result) -> Sample:
        if result.error_kind == "unavailable":
            raise UnavailableError(result.error)
        settings = self.study.settings
        name = settings.quantity.counterpart if settings.solves else settings.target
        value = (result.fe if settings.solves else result.formula).get(name)
        # An alert is a decision about one case, and says nothing against its value.
        sample = replace(blank, warnings=tuple(x for x in result.warnings if x != result.alert))
        if isinstance(value, float) and not result.error:
            return replace(
                sample,
                value=value,
                bound="lower" if settings.quantity.is_bound(result.fe) else None,
                error=result.fe_error.get(name),
                heading=result.heading.get(name, 0.0),
            )
        status: Status = "gave way" if result.failure else "no value"
        if result.error:
            status = "impossible" if result.error_kind == "input" else "failed"
        absent = f"the {settings.evidence} gives no {name} for this case"
        return replace(sample, status=status, message=result.error or result.failure or absent)

    def _verdict(self, sample: Sample) -> Verdict | None:
        settings = self.study.settings
        if sample.formula is None or settings.role is None:
            return None
        if sample.value is None:
            missed = sample.status == "gave way" and settings.role == "demand"
            return "unconservative" if missed else None
        share = 0.0
        if sample.accuracy == "quick":
            share = settings.model.tolerance_without_estimate(settings.quantity.counterpart)
        margin = sample.error or share * abs(sample.value)
        if sample.bound and sample.side * (sample.formula - sample.value) > -margin:
            return "undetermined"
        return side_of(
            settings.model, settings.role, sample.formula, sample.value, margin, sample.heading
        )


def case_key(inputs: dict[str, Any]) -> str:
    """The same text for the same inputs, in any order."""
    return json.dumps(inputs, sort_keys=True)
