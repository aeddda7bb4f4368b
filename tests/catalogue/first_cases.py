"""The built-in suite's cases, which also serve a model that a test has none of its own for."""

from weldbench.benchmarks.suite_file import built_in_files, read_suite
from weldbench.catalogue.registry import MODELS

CHECK_PROBLEMS = {name for name, model in MODELS.items() if model.is_check_problem}


def built_in_trials():
    return [trial for path in built_in_files() for trial in read_suite(path)]


def first_cases(names):
    """The first case that the built-in suite has for each of the models `names`."""
    found = {}
    for trial in built_in_trials() if names else ():
        found.setdefault(trial.check.model.name, trial.row.values)
    return {name: found[name] for name in names}
