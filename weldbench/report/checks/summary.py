"""The output of `weldbench verify`."""

from weldbench.benchmarks.pins import unpinned
from weldbench.benchmarks.suites import Verification
from weldbench.report import checks_text as text
from weldbench.report.terminal import bold, grid, paragraph, warnings_by_case

_MOST_DISCREPANCIES = 5


def render(verification: Verification, with_warnings: bool) -> str:
    """A line for each check, the reason for each case that did not pass, and the totals.

    Many known discrepancies would bury the ending, so their reasons are then left out.
    A value that has no pin is reported even if `with_warnings` is off.
    """
    checks = text.named_apart(verification.checks)
    unpassed = [x for x in checks if x.status != "pass"]
    advice = [*text.baseline_advice(verification), *text.omissions(verification)]
    if verification.counts["known discrepancy"] > _MOST_DISCREPANCIES:
        unpassed = [x for x in unpassed if x.status != "known discrepancy"]
        advice.append("For the reason of a known discrepancy, pick it with -k, or see the report.")
    reasons = [paragraph(f"{x.title}: {x.message}", x.status) for x in unpassed]
    faults = verification.baseline_faults
    reasons += [paragraph(x.message, "fail" if x.fails else "warning") for x in faults]
    notes = [(x.title, x.warnings if with_warnings else unpinned(x)) for x in checks]
    has_evidence = any(x.evidence for x in checks)
    blocks = (
        grid(*text.summary(verification)),
        "\n".join(warnings_by_case(notes)),
        "\n".join(reasons),
        grid(*text.by_evidence(verification)) if has_evidence else "",
        "\n".join(map(paragraph, advice)),
        "\n".join(paragraph(f"pinned the values in {path}") for path in verification.baselines),
        bold(text.totals(verification)),
    )
    return "\n\n".join(block for block in blocks if block)
