"""What `weldbench verify` prints and a notebook shows, in parts that the page has too."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from weldbench.benchmarks.baselines import unpinned
from weldbench.benchmarks.checks import WORST_FIRST, CheckResult, by_check, worst_status
from weldbench.benchmarks.results import reuse_note
from weldbench.benchmarks.verification import Verification
from weldbench.report.blocks import Listing, Note, TextBlock, grouped_warnings, notes

_MOST_DISCREPANCIES = 5


def checks_summary(verification: Verification, with_warnings: bool) -> Iterator[TextBlock]:
    """A line for each check, the reason for each case that did not pass, and the totals.

    Many known discrepancies would bury the ending, so their reasons are then left out.
    A value that has no pin is reported even if `with_warnings` is off.
    """
    checks = named_apart(verification.checks)
    unpassed = [x for x in checks if x.status != "pass"]
    advice = [*baseline_advice(verification), *omissions(verification)]
    if verification.counts["known discrepancy"] > _MOST_DISCREPANCIES:
        unpassed = [x for x in unpassed if x.status != "known discrepancy"]
        advice.append("For the reason of a known discrepancy, pick it with -k, or see the report.")
    warned = ((x.title, x.warnings if with_warnings else unpinned(x)) for x in checks)
    reasons = [Note(f"{x.title}: {x.message}", lead=x.status) for x in unpassed]
    faults = verification.baseline_faults
    reasons += [Note(x.message, lead="fail" if x.fails else "warning") for x in faults]
    yield check_table(verification)
    yield notes(grouped_warnings(warned), lead="warning")
    yield reasons
    if any(x.evidence for x in checks):
        yield by_evidence(verification)
    yield notes(advice)
    yield notes(f"pinned the values in {path}" for path in verification.baselines)
    yield [Note(totals(verification), "strong")]


def named_apart(checks: list[CheckResult]) -> list[CheckResult]:
    """`checks`, with the suite before each name that another suite has too."""
    suites = Counter(name for name, _ in {(check.name, check.suite) for check in checks})
    return [replace(x, name=f"{x.suite}: {x.name}") if suites[x.name] > 1 else x for x in checks]


def check_table(verification: Verification) -> Listing:
    """A line for each check."""
    header = ["status", "check", "cases", "worst", "allowed", "order", "evidence"]
    return Listing(header, [*map(_line, by_check(named_apart(verification.checks)))], (2, 3, 4, 5))


def by_evidence(verification: Verification) -> Listing:
    """For each kind of evidence, how its checks ended, and how many results they have."""
    statuses = [x for x in reversed(WORST_FIRST) if verification.check_counts[x]]
    rows = []
    for kind, part in verification.by_evidence().items():
        ended = part.check_counts
        counts = sum(ended.values()), *(ended[status] for status in statuses), len(part.checks)
        rows.append([kind, *map(str, counts)])
    header = ["evidence", "checks", *statuses, "results"]
    return Listing(header, rows, tuple(range(1, len(header))))


def omissions(verification: Verification) -> list[str]:
    """The checks that were not run, or not solved, and why."""
    lacking = dict.fromkeys(check.message for check in verification.not_run)
    count = len(by_check(verification.not_run))
    lines = [f"{count} checks were not run: {text}" for text in lacking]
    if verification.left_out:
        lines.append(f"--full gives {verification.left_out} more results.")
    return lines + reuse_note([check.reused for check in verification.checks])


def baseline_gaps(verification: Verification) -> list[str]:
    """What the baselines do not guard: their faults, and the values that have no pin."""
    lacking = [(check.title, unpinned(check)) for check in named_apart(verification.checks)]
    return [*(fault.message for fault in verification.baseline_faults), *grouped_warnings(lacking)]


def baseline_advice(verification: Verification) -> list[str]:
    """A line on how to make the `baseline_gaps` fail a run, if there are any and they did not."""
    has_failed = verification.strict or any(fault.fails for fault in verification.baseline_faults)
    if has_failed or not baseline_gaps(verification):
        return []
    return ["The baseline does not match the checks, so a change could pass. --strict fails on it."]


def _line(cases: list[CheckResult]) -> list[str]:
    passed = sum(case.status == "pass" for case in cases)
    return [
        worst_status(cases),
        cases[0].name,
        f"{passed}/{len(cases)}",
        *_deviation(cases),
        f"{cases[0].order:.1f}" if len(cases) == 1 and cases[0].order else "",
        cases[0].evidence or "",
    ]


def _deviation(cases: list[CheckResult]) -> tuple[str, str]:
    """Deviation and tolerance of the case that uses the most of its tolerance."""
    numbers = [
        (case.actual - case.expected, case.tolerance, abs(case.expected))
        for case in cases
        if isinstance(case.actual, float)
        and isinstance(case.expected, float)
        and case.tolerance
        and case.relation == "equal"
    ]
    if not numbers:
        return "", ""
    deviation, tolerance, scale = max(numbers, key=lambda number: abs(number[0]) / number[1])
    if scale == 0:
        return f"{deviation:+.2g}", f"{tolerance:.2g}"
    return f"{deviation / scale:+.2%}".replace("%", " %"), f"{100 * tolerance / scale:.3g} %"


def totals(verification: Verification) -> str:
    """How many results ended in each way, and of how many checks they are."""
    counts = verification.counts
    others = [
        f"{status}: {counts[status]}"
        for status in WORST_FIRST
        if counts[status] and status not in ("pass", "fail")
    ]
    line = f"{counts['pass']} passed, {counts['fail']} failed"
    if others:
        line += f" ({', '.join(others)})"
    results, checks = len(verification.checks), sum(verification.check_counts.values())
    if results > checks:
        line += f": {results} results of {checks} check{'s' if checks > 1 else ''}"
    if any(fault.fails for fault in verification.baseline_faults):
        line += ", and the baseline fails"
    return line
