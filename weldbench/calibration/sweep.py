"""From cases to samples: their values, and the formula's verdict on each."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from weldbench.benchmarks.comparison import side_of, sign_warnings
from weldbench.benchmarks.results import Result, Verdict
from weldbench.benchmarks.runner import Job, Row, run_jobs
from weldbench.calibration.audited_formula import AuditedFormula, Cases
from weldbench.calibration.study import Purpose, Sample, Status, Study
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, UnavailableError
from weldbench.solving.solver import Solver
from weldbench.surrogates import box

_FIGURES = 6
_SAME = 0.002  # another machine may mesh a case a little differently


@dataclass
class Sweep:
    """The samples of a study so far."""

    study: Study
    audited: AuditedFormula | None
    solver: Solver
    samples: list[Sample]
    recorded: int = 0
    """How many came from the study's own record."""
    record_holds: bool | None = None
    """Whether a recorded sample came out the same when it was solved again, once one has been."""

    def design(self) -> None:
        """Add the samples that the study lays out."""
        settings, dimensions = self.study.settings, len(self.study.space.box)
        if self.study.rows:
            self._add(self.study.rows)
        elif self.study.levels:
            self.add(box.grid(self.study.levels), "design")
        else:
            draw = box.sobol if settings.sampling == "sobol" else box.latin_hypercube
            self.add(draw(dimensions, settings.samples, settings.seed), "design")

    def cases(self, shares: Array) -> Cases:
        """The cases at points of the unit cube."""
        return self.study.space.cases(box.spread(self.study.space.box, shares), _FIGURES)

    def add(self, shares: Array, purpose: Purpose) -> None:
        """Add a sample at each point of the unit cube, unless that case is one already."""
        cases = self.cases(shares)
        if any(axis.levels for axis in self.study.space.box):
            known = {_key(sample.inputs) for sample in self.samples}
            cases = [x for key, x in {_key(x): x for x in cases}.items() if key not in known]
        numbered = enumerate(cases, len(self.samples) + 1)
        self._add([Sample(name=f"case {i}", purpose=purpose, inputs=case) for i, case in numbered])

    def _add(self, blanks: list[Sample]) -> None:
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
        settings = self.study.settings
        accuracy = settings.accuracy if settings.solves else None
        record = {
            _key(sample.inputs): sample
            for sample in self.study.recorded
            if sample.accuracy == accuracy and sample.status != "failed"
        }
        if known := [record[key] for blank in blanks if (key := _key(blank.inputs)) in record]:
            record = record if self._trusts(known) else {}
        wanted = [blank for blank in blanks if _key(blank.inputs) not in record]
        self.recorded += len(blanks) - len(wanted)
        jobs = [Job(settings.model, Row(blank.name, blank.inputs), accuracy) for blank in wanted]
        for blank, result in zip(wanted, run_jobs(jobs, self.solver), strict=True):
            record[_key(blank.inputs)] = self._sample(replace(blank, accuracy=accuracy), result)
        return [
            replace(
                record[_key(blank.inputs)],
                name=blank.name,
                purpose=blank.purpose,
                group=blank.group,
            )
            for blank in blanks
        ]

    def _trusts(self, recorded: list[Sample]) -> bool:
        """Whether the record stands. The built-in suite vouches for one that ships with us."""
        if self.record_holds is None and not self.study.is_shipped:
            old = max(recorded, key=lambda sample: bool(sample.value))
            job = Job(self.study.settings.model, Row(old.name, old.inputs), old.accuracy)
            new = self._sample(
                Sample(name=old.name, inputs=old.inputs), run_jobs([job], self.solver)[0]
            )
            self.record_holds = (old.status, old.bound) == (new.status, new.bound) and math.isclose(
                old.value or 0.0, new.value or 0.0, rel_tol=_SAME
            )
        return self.record_holds is not False

    def _sample(self, blank: Sample, result: Result) -> Sample:
        if result.error_kind == "unavailable":
            raise UnavailableError(result.error)
        settings = self.study.settings
        name = settings.quantity.counterpart if settings.solves else settings.target
        value = (result.fe if settings.solves else result.formula).get(name)
        # An alert is a decision about one case, and says nothing against its value.
        sample = replace(blank, warnings=tuple(x for x in result.warnings if x != result.alert))
        if isinstance(value, float) and not result.error:
            heading = found.heading if (found := result.convergence.get(name)) else 0.0
            return replace(
                sample,
                value=value,
                bound="lower" if settings.quantity.is_bound(result.fe) else None,
                error=result.fe_error.get(name),
                heading=heading,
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


def _key(inputs: dict[str, Any]) -> str:
    return json.dumps(inputs, sort_keys=True)
