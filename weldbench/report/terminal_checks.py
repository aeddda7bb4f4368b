"""The output of `weldbench verify`."""

from weldbench.benchmarks.suites import Verification
from weldbench.report import checks_text as text
from weldbench.report.layout import bold, grid, paragraph, warnings_by_case


def render(verification: Verification, with_warnings: bool) -> str:
    """A line for each check, the reason for each case that did not pass, and the totals."""
    reasons = "\n".join(
        paragraph(f"{check.title}: {check.message}", check.status)
        for check in verification.checks
        if check.status != "pass"
    )
    notes = [(check.title, check.warnings) for check in verification.checks if with_warnings]
    blocks = (
        grid(*text.summary(verification)),
        warnings_by_case(notes),
        reasons,
        "\n".join(map(paragraph, text.omissions(verification))),
        "\n".join(paragraph(f"pinned the values in {path}") for path in verification.baselines),
        bold(text.totals(verification)),
    )
    return "\n\n".join(block for block in blocks if block)
