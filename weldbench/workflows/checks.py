"""`verify`: the checks of suites, held to their baselines."""

from collections.abc import Sequence
from pathlib import Path

from weldbench.benchmarks.baselines import Baselines
from weldbench.benchmarks.suite_file import Trial, built_in_files, read_suites
from weldbench.benchmarks.verification import CHECKS, Verification, run_trials, write_verification
from weldbench.core.errors import InputError
from weldbench.files.reading import Reading, require_path
from weldbench.files.writing import make_folder, write_text
from weldbench.options import AnyPath, Options, optional_path
from weldbench.report.checks.junit import junit_xml
from weldbench.report.html import TitleBlock
from weldbench.workflows.shared import REPORT, claimed, solver_for, title_block, write_report


def verify(suites: Sequence[AnyPath], options: Options) -> Verification:
    """The result of each check of `suites`, or of the built-in suite if there are none."""
    accuracy, strict = options.accuracy_or_standard, options.strict
    baseline = optional_path(options.baseline)
    with Reading(options.encoding) as reading:
        read = read_suites(_paths(suites, options))
        baselines = Baselines(read, baseline, options.accept, strict)
        trials, left_out = _selected([trial for path in read for trial in read[path]], options)
        head = _title_block(suites, options)
        outputs = claimed("verify", [*CHECKS, REPORT], reading, options)
        outputs.claim([] if options.junit is None else [Path(options.junit)])
        if baseline and options.accept:
            make_folder(baseline.parent)
        with solver_for((trial.check.model for trial in trials), options) as solver:
            checks, results = run_trials(trials, accuracy, solver, baselines)
    # The built-in suite vouches for what this machine can run. A user's own check must never lapse.
    not_run = [check for check in checks if check.error_kind == "unavailable" and not suites]
    if len(not_run) < len(checks):
        checks = [check for check in checks if check not in not_run]
    written = baselines.write() if options.accept else []
    faults = [*baselines.faults(), *baselines.at_other_accuracy(trials, accuracy)]
    verification = Verification(checks, left_out, not_run, written, faults, strict)
    with solver, outputs.written():
        if options.out is not None:
            from weldbench.report.checks.page import checks_page  # plotting is slow to import

            out = outputs.drafts(Path(options.out))
            write_verification(verification, out, options.xlsx)
            write_report(checks_page(verification, trials, results, solver), head, reading, out)
        if options.junit is not None:
            write_text(outputs.draft(Path(options.junit)), junit_xml(verification))
    return verification


def _paths(suites: Sequence[AnyPath], options: Options) -> list[Path]:
    for suite in suites:
        require_path(Path(suite))
    if (options.accept or options.strict) and not suites and options.baseline is None:
        raise InputError("the built-in suite has no baseline beside it; name one with --baseline")
    return [Path(suite) for suite in suites] or built_in_files()


def _selected(trials: list[Trial], options: Options) -> tuple[list[Trial], int]:
    """Those to run, and how many more `full` would give."""
    pattern = options.pattern
    matching = [trial for trial in trials if trial.matches(pattern or "")]
    chosen = [trial for trial in matching if options.full or not trial.check.full]
    if not chosen:
        reason = f"matches {pattern!r}; change the pattern or" if pattern else "is selected;"
        raise InputError(f"no check {reason} add --full")
    return chosen, len(matching) - len(chosen)


def _title_block(suites: Sequence[AnyPath], options: Options) -> TitleBlock:
    names = "accuracy", "pattern", "baseline", "full", "accept", "strict"
    settings = {name: getattr(options, name) or None for name in names}
    which = ", ".join(str(Path(suite)) for suite in suites) or "the built-in suite"
    return title_block(f"verify {which}", settings, options)
