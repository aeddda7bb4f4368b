"""A verification as JUnit XML, in the form that Jenkins's junit-10.xsd allows."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from weldbench.benchmarks.baselines import BaselineFault
from weldbench.benchmarks.checks import CheckResult
from weldbench.benchmarks.suite_file import numbered
from weldbench.benchmarks.verification import Verification
from weldbench.report.blocks import printable

# JUnit has no word for the last two. A known discrepancy is never a pass, and an inconclusive
# check must not let a build through.
_TAGS = {
    "fail": "failure",
    "error": "error",
    "known discrepancy": "skipped",
    "inconclusive": "failure",
}


class _Case(NamedTuple):
    suite: str
    name: str
    tag: str | None
    """The element that says how the case ended. A pass has none."""
    kind: str
    message: str
    details: list[str]


def junit_xml(verification: Verification) -> str:
    """One test suite for each suite file, with a test case for each check on each case.

    A fault of a baseline is a test case too, and so is a check that this machine could not run.
    """
    cases = [
        *(_of_check(check, _TAGS.get(check.status)) for check in verification.checks),
        *(_of_check(check, "skipped") for check in verification.not_run),
        *(_of_fault(fault) for fault in verification.baseline_faults),
    ]
    by_suite: dict[str, list[_Case]] = {}
    for case in cases:
        by_suite.setdefault(printable(case.suite), []).append(case)
    root = Element("testsuites", _counts("weldbench", cases))
    for name, own in by_suite.items():
        skipped = sum(case.tag == "skipped" for case in own)
        suite = SubElement(root, "testsuite", _counts(name, own), skipped=str(skipped))
        # A CI server keeps only one of the cases that share a name.
        for case, title in zip(own, numbered(printable(x.name) for x in own), strict=True):
            _fill(SubElement(suite, "testcase", classname=name, name=title), case)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _of_check(check: CheckResult, tag: str | None) -> _Case:
    evidence = ": ".join(filter(None, [check.evidence, check.source]))
    details = [f"{check.quantity} of {check.model}", evidence, *check.warnings]
    return _Case(check.suite, check.title, tag, check.status, check.message, details)


def _of_fault(fault: BaselineFault) -> _Case:
    name = f"{fault.kind}: {fault.label}" if fault.label else fault.kind
    tag = "failure" if fault.fails else "skipped"
    return _Case(fault.suite, name, tag, fault.kind, fault.message, details=[])


def _fill(element: Element, case: _Case) -> None:
    """GitLab shows the body of a failure, and other servers its message."""
    body = "\n".join(printable(line) for line in [case.message, *case.details] if line)
    if case.tag:
        SubElement(element, case.tag, type=case.kind, message=printable(case.message)).text = body
    SubElement(element, "system-out").text = body


def _counts(name: str, cases: list[_Case]) -> dict[str, str]:
    tags = [case.tag for case in cases]
    return {
        "name": name,
        "tests": str(len(cases)),
        "failures": str(tags.count("failure")),
        "errors": str(tags.count("error")),
    }
