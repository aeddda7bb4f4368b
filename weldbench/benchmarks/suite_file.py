"""Read a suite from TOML into trials: each of its checks on each of its cases."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.checks import SAFE_SIDES, SIDES, Check
from weldbench.benchmarks.runner import Job, Row
from weldbench.benchmarks.samples import read_samples
from weldbench.catalogue import registry
from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.core.wording import explain
from weldbench.files.documents import read_toml
from weldbench.modelling.model import Formula, Model
from weldbench.own_models.finding import find_model
from weldbench.own_models.formulas import read_own_formula
from weldbench.own_models.model_files import read_coefficients
from weldbench.solving.convergence import Accuracy
from weldbench.tables.columns import to_quantity

_TABLES = ("cases", "samples")
_KEYS: dict[str, str | None] = dict.fromkeys(
    [*Check.model_fields, "inputs", "coefficients", *_TABLES, "rows"]
)
_CATALOGUE = Path(registry.__file__).parent


@dataclass(frozen=True)
class Trial:
    """One check on one case."""

    path: Path
    """The file of its suite. If that has several, the first."""
    check: Check
    row: Row
    case: str | None
    formula: Formula[Any] | None = None
    table: Path | None = None
    """The file that the row is from."""
    side: int = 0
    """Where the row's reference is only a bound, which way the true value lies from it."""
    label: str = ""
    """No other trial of the suite has the same."""
    suite: str = ""
    """The stem of its file, after as many folders as tell it from the other suites of the run."""

    def matches(self, pattern: str) -> bool:
        """Whether `pattern` (any letter case, `*` for anything) is in one of the trial's names."""
        alone = self.case if self.check.statistic == "each" else None  # a median needs them all
        names = (self.suite, self.check.name, self.check.model.name, alone or "")
        wildcard = f"*{pattern.lower().replace('[', '[[]')}*"
        return any(fnmatchcase(name.lower(), wildcard) for name in names)

    def job(self, accuracy: Accuracy) -> Job:
        """What to run. A check's own accuracy comes before the run's."""
        own = self.check.accuracy_in(accuracy)
        return Job(self.check.model, self.row, own if self.check.needs_fe else None, self.formula)


def built_in_files(pattern: str = "*.toml") -> list[Path]:
    """The built-in suites, or other files, from the `checks` folder of each built-in model."""
    return sorted(_CATALOGUE.glob(f"*/checks/{pattern}"), key=lambda path: (path.name, path))


def built_in_file(name: str) -> Path:
    """The one table or model file of the built-in checks that has this name."""
    (path,) = built_in_files(name)
    return path


def is_built_in(suite: Path) -> bool:
    """Whether it is among the `built_in_files`."""
    return suite.parent.name == "checks" and suite.parent.parent.parent == _CATALOGUE


def read_suites(paths: Iterable[Path]) -> dict[Path, list[Trial]]:
    """The trials of each distinct suite, by its first file.

    Suites of one name are told apart by their folders, except that a built-in suite has a file of
    its name for each model that it covers.
    """
    parts: dict[object, list[Path]] = {}
    for file, path in {path.resolve(): path for path in paths}.items():
        parts.setdefault(path.name if is_built_in(path) else file, []).append(path)
    firsts = [files[0] for files in parts.values()]
    suites = {}
    for first, *rest in parts.values():
        name = _distinct_name(first, [other for other in firsts if other != first])
        trials = [trial for path in (first, *rest) for trial in _read(path)]
        suites[first] = _labelled(trials, first, name)
    return suites


def read_suite(path: Path) -> list[Trial]:
    """Every check of a suite on each of its cases. A malformed check raises an InputError."""
    return read_suites([path])[path]


def _distinct_name(path: Path, others: list[Path]) -> str:
    """The shortest end of `path`, less its suffix, that none of the `others` has."""
    own, *theirs = ((*x.parent.resolve().parts, x.stem) for x in [path, *others])
    for count in range(1, len(own)):
        if all(own[-count:] != parts[-count:] for parts in theirs):
            return "/".join(own[-count:])
    return path.as_posix()


def _read(path: Path) -> list[Trial]:
    document = read_toml(path)
    entries = document.pop("check", None)
    if unknown := list(document):
        raise InputError(f"{path}: {unknown_name('key', unknown[0], ['check', 'schema'])}")
    if not (entries and isinstance(entries, list) and all(isinstance(x, dict) for x in entries)):
        raise InputError(f"{path}: no checks; start each with [[check]]")
    models: dict[str, Model[Any]] = {}

    def find(written: object) -> Model[Any]:
        """Each model is read once, however many checks it has."""
        if repr(written) not in models:
            models[repr(written)] = find_model(written, path.parent)
        return models[repr(written)]

    trials = []
    for number, entry in enumerate(entries, 1):
        label = f" ({entry['name']!r})" if "name" in entry else ""
        with about(f"{path}, check {number}{label}"):
            trials += _trials(path, {"name": f"check {number}"} | entry, find)
    return trials


def _labelled(trials: list[Trial], path: Path, suite: str) -> list[Trial]:
    """A label leaves out the row's place, so that a baseline outlives a new row."""
    labels = numbered(
        ", ".join(filter(None, [trial.check.name, trial.case and trial.row.name]))
        for trial in trials
    )
    return [
        replace(trial, path=path, label=label, suite=suite)
        for trial, label in zip(trials, labels, strict=True)
    ]


def _trials(path: Path, entry: dict[str, Any], find: Callable[[object], Model[Any]]) -> list[Trial]:
    inputs, chosen = entry.pop("inputs", {}), entry.pop("rows", None)
    cases, samples = (entry.pop(key, "") for key in _TABLES)
    if not (isinstance(inputs, dict) and isinstance(cases, str) and isinstance(samples, str)):
        raise InputError('write inputs = { name = value } and cases = "table.csv"')
    given = entry.pop("coefficients", {})
    if "model" in entry:
        entry["model"] = find(entry["model"])
    check = _check(entry)
    model = check.model
    coefficients = read_coefficients(given, model.inputs.specs())
    require(not given or bool(check.formula), "coefficients is for a formula; add one, or drop it")
    sides: Mapping[int, int] = {}
    if samples:
        require(not cases and not inputs, "samples hold their own inputs; drop cases and inputs")
        read = read_samples(model, check.measured, path.parent / samples)
        rows = [
            replace(row, reference={} if sample.value is None else {check.quantity: sample.value})
            for sample, row in read
        ]
        sides = {i: sample.side for i, (sample, _) in enumerate(read, 1) if sample.bound}
    else:
        rows = read_cases(model, path.parent / cases if cases else None, inputs, folder=path.parent)
    selected = _chosen(rows, chosen)
    require(
        check.statistic == "each" or not any(i in sides for i, _ in selected),
        "a median cannot take run-outs or other bounds; leave them out with rows = [...]",
    )
    wanted = {check.quantity, check.measured.counterpart}
    if check.expected == "ref" and not any(
        row.error or wanted & row.reference.keys() for row in rows
    ):
        raise InputError(f'expected = "ref" needs a ref_{check.quantity} column in its cases')
    own = (
        read_own_formula(check.formula, path.parent, model, check.quantity, coefficients)
        if check.formula
        else None
    )
    if not cases and not samples:
        model.inputs.parse(rows[0].values)
        return [Trial(path, check, replace(rows[0], origin=str(path)), None, own)]
    table = path.parent / (cases or samples)
    return [
        Trial(path, check, row, f"{row.name} (#{i})", own, table, sides.get(i, 0))
        for i, row in selected
    ]


def _chosen(rows: list[Row], numbers: object) -> list[tuple[int, Row]]:
    if numbers is None:
        return list(enumerate(rows, 1))
    if not (
        isinstance(numbers, list)
        and numbers
        and all(type(i) is int and 1 <= i <= len(rows) for i in numbers)
    ):
        raise InputError(f"rows must list the cases' numbers, from 1 to {len(rows)}, as in [1]")
    return [(i, rows[i - 1]) for i in dict.fromkeys(numbers)]


def _check(entry: dict[str, Any]) -> Check:
    is_one_sided = entry.get("relation") == "conservative"
    if (is_one_sided or "formula" in entry) and entry.get("expected") != "formula":
        entry = {"actual": "formula", "expected": "fe"} | entry
    if "model" in entry and isinstance(entry.get("quantity"), str):
        quantity = entry["model"].quantity(entry["quantity"])
        if is_one_sided:
            require(
                entry.get("actual") == "formula", 'a conservative check needs actual = "formula"'
            )
            require(
                quantity.role is not None,
                f'{quantity.name} has no safe side; use "at most" or "at least"',
            )
            entry["relation"] = SAFE_SIDES[quantity.role]
        for key in entry.keys() & {"expected", "atol", "pinned"}:
            if key != "expected" or entry[key] not in SIDES:
                entry[key] = to_quantity(key, entry[key], quantity)
    try:
        return Check.model_validate(entry)
    except ValidationError as error:
        raise InputError(explain(error.errors(), "key", _KEYS, {})) from None


def numbered(names: Iterable[str]) -> list[str]:
    """`names`, with a number after each repeat, so that no two are alike.

    >>> numbered(["a", "b", "a", "a (2)"])
    ['a', 'b', 'a (2)', 'a (2) (2)']
    """
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        while seen[name]:
            seen[name] += 1
            name = f"{name} ({seen[name]})"
        seen[name] = 1
        distinct.append(name)
    return distinct
