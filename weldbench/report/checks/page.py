"""The report of `weldbench verify`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.benchmarks.suite_file import Trial, is_built_in, numbered
from weldbench.benchmarks.verification import Verification
from weldbench.modelling.model import Model
from weldbench.report.blocks import Block, Heading, Listing, bullets, grouped_warnings, shortened
from weldbench.report.checks import summary
from weldbench.report.html import Page, versions_line
from weldbench.report.results import tables
from weldbench.report.results.evidence import pictures
from weldbench.report.results.inputs import NAMES_NOTE, differing_inputs, full_inputs, own_inputs
from weldbench.report.results.method import method_blocks
from weldbench.report.results.page import (
    FE_LIMIT,
    case_in_detail,
    resolved_section,
    the_formula,
    which_case,
)
from weldbench.solving.solver import Solver
from weldbench.solving.versions import versions

_EVERY_CASE = 40  # the inputs of more than this would bury the rest
_KINDS = (
    "A check has one result for each of its cases, and ends as its worst result does. Fitted: an "
    "input was inferred from the numbers that are checked. Self-consistency: two of our own "
    "solutions agree. Regression pin: our own earlier value. Those three are not independent."
)
_LIMITS = [
    "A check passes if its value is within its tolerance. That does not make a formula "
    "conservative.",
    "A known discrepancy pins our own value where a source cannot be met. It is never a pass.",
    FE_LIMIT,
]


def checks_page(
    verification: Verification, trials: Sequence[Trial], results: Sequence[Result], solver: Solver
) -> Page:
    """What did not pass and what is unconservative, then the checks, then each model's cases."""
    by_model = _distinct(trials, results)
    findings = {name: tables.findings(*entry, most=10) for name, entry in by_model.items()}
    checks = summary.named_apart(verification.checks)
    unpassed = [[x.status, x.title, x.message] for x in checks if x.status != "pass"]
    sources = {(x.name, x.evidence or "", x.source): None for x in verification.checks if x.source}
    sections: dict[str, list[Block]] = {
        "Evidence": [summary.by_evidence(verification), _KINDS],
        "Unconservative findings": [
            block for name, found in findings.items() if found for block in (Heading(name), *found)
        ],
        "Checks that did not pass": shortened(Listing(["status", "check", "why"], unpassed)),
        "What the baseline does not guard": bullets(summary.baseline_gaps(verification)),
        "Checks": shortened(summary.check_table(verification), 500),
    }
    is_own = not all(is_built_in(trial.path) for trial in trials)
    sections |= {f"{name}: cases": _about(*x, solver, is_own) for name, x in by_model.items()}
    sections |= {
        "Sources of the expected values": shortened(
            Listing(["check", "evidence", "source"], [*map(list, sources)]), 500
        ),
        "Assumptions and limits": [[*_LIMITS, NAMES_NOTE]],
        "Versions": [versions_line(versions())],
    }
    unsafe = [name for name, found in findings.items() if found]
    verdict = [
        f"{summary.totals(verification)}.",
        f"A formula is unconservative against the FE in cases of {', '.join(unsafe)}."
        if unsafe
        else "No case shows a formula to be unconservative against the FE.",
        *summary.baseline_advice(verification),
        *summary.omissions(verification),
    ]
    return Page("Verification", verdict, bool(unsafe) or not verification.ok, sections)


def _distinct(
    trials: Sequence[Trial], results: Sequence[Result]
) -> dict[str, tuple[Model[Any], list[Result]]]:
    """By title, each design model with its cases. A case has its FE side if any check solved it."""
    models = {_identity(trial.check.model): trial.check.model for trial in trials}
    cases: dict[object, dict[tuple[object, ...], Result]] = {}
    for trial, result in zip(trials, results, strict=True):
        if not result.error and not trial.check.model.is_check_problem:
            whose = trial.formula and (trial.path, trial.check.formula, trial.check.quantity)
            own = cases.setdefault(_identity(trial.check.model), {})
            key = repr(result.inputs), whose
            if key not in own or _depth(result) > _depth(own[key]):
                is_named = trial.case and not trial.row.name.startswith("case ")
                own[key] = replace(result, name=trial.row.name if is_named else trial.label)
    entries = [(models[identity], list(own.values())) for identity, own in cases.items()]
    return dict(zip(numbered(model.name for model, _ in entries), entries, strict=True))


def _identity(model: Model[Any]) -> object:
    """Two of the user's models may have one name."""
    return model.name, model.origin and model.origin.digest


def _depth(result: Result) -> int:
    return bool(result.fe) + bool(result.fe_error)


def _about(model: Model[Any], cases: list[Result], solver: Solver, with_lists: bool) -> list[Block]:
    """One model's cases, in the order of the report of `run`."""
    shown, differing = case_in_detail(model, cases), differing_inputs(cases)
    assert shown is not None, "a case with an error is left out"
    drawn = pictures(model, cases, shown, solver)
    most = len(cases) if len(cases) <= _EVERY_CASE else 5
    blocks = full_inputs(model, cases, differing, most, with_lists=with_lists)
    if len(cases) > 1:
        blocks += [Heading("The case in detail"), which_case(shown)]
    limits = [*model.assumptions, *grouped_warnings((x.name, x.warnings) for x in cases)]
    parts: dict[str, list[Block]] = {
        "The formula": the_formula(model, cases, shown),
        "The FE method": method_blocks(model, cases, shown),
        "Results of the case in detail": [
            *tables.one_case(model, shown),
            *tables.unsteady_note([shown]),
        ],
        "Evidence": drawn.evidence,
        "Assumptions and warnings": bullets(limits, 8),
    }
    return [
        *blocks,
        *drawn.sketches,
        *own_inputs(model, shown, differing),
        *resolved_section(model, shown),
        *(x for title, part in parts.items() if part for x in (Heading(title), *part)),
    ]
