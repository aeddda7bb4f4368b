"""A verification in words and tables, for the terminal and the report alike."""

from collections import Counter
from dataclasses import replace

from weldbench.benchmarks.checks import WORST_FIRST, CheckResult, by_check, worst_status
from weldbench.benchmarks.pins import unpinned
from weldbench.benchmarks.results import reuse_note
from weldbench.benchmarks.suites import Verification
from weldbench.report.blocks import Listing, grouped_warnings, printable


def named_apart(checks: list[CheckResult]) -> list[CheckResult]:
    """`checks`, with the suite before each name that another suite has too."""
    suites = Counter(name for name, _ in {(check.name, check.suite) for check in checks})
    return [replace(x, name=f"{x.suite}: {x.name}") if suites[x.name] > 1 else x for x in checks]


def summary(verification: Verification) -> Listing:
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
    worst = _deviation(cases)
    return [
        worst_status(cases),
        printable(cases[0].name),
        f"{passed}/{len(cases)}",
        *worst,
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
