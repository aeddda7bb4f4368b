"""The output of `weldbench run`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.report import results_text as text
from weldbench.report.layout import (
    bold,
    dim,
    fitted,
    grid_lines,
    paragraph,
    separated,
    warnings_by_case,
)

MOST_BESIDE_FILES = 1000


def render(model: Model[Any], results: Sequence[Result], has_files: bool = False) -> Iterator[str]:
    """The lines of the inputs, the comparison, the verdict and the warnings.

    If the run `has_files` that hold every case, only the first of a long table are listed.
    """
    listed = results[:MOST_BESIDE_FILES] if has_files else results
    return separated(_blocks(model, results, listed))


def _blocks(
    model: Model[Any], results: Sequence[Result], listed: Sequence[Result]
) -> Iterator[Iterable[str]]:
    """Each is made when it is needed, since those of a long table are large."""
    valid = [result for result in results if result.inputs]
    yield (bold(paragraph(alert)) for alert in text.alerts(results))
    yield [f"{bold(model.name)}: {model.summary}"]
    if listed_valid := [result for result in listed if result.inputs]:
        yield from input_tables(model, listed_valid)
    yield from _comparison(model, listed)
    notes = text.footnotes(model, valid)
    if len(valid) > 1:
        notes.append("Use --json or --out for every default and quantity of every case.")
    yield (dim(paragraph(note)) for note in notes)
    yield (bold(paragraph(line)) for line in text.verdict(model, results))
    yield _warnings(listed)
    if rest := results[len(listed) :]:
        warned = sum(bool(result.warnings) for result in rest)
        note = (
            f"The tables and warnings above are of the first {len(listed)} cases. results.csv has "
            f"the other {len(rest)} too, of which {warned} have warnings."
        )
        yield [bold(paragraph(note))]


def input_tables(
    model: Model[Any], results: Sequence[Result], filled_in: str = "by default"
) -> tuple[Iterator[str], Iterator[str]]:
    """The lines of the inputs that the cases share, and of those that differ."""
    shared, own = text.inputs(model, results, filled_in)
    return grid_lines(*shared), fitted(own)


def _comparison(model: Model[Any], results: Sequence[Result]) -> list[Iterator[str]]:
    table, *lists = text.comparison(model, results)
    return [grid_lines(*table), *map(fitted, lists)]


def _warnings(results: Sequence[Result]) -> Iterator[str]:
    if len(results) > 1:
        return warnings_by_case((result.name, result.warnings) for result in results)
    (result,) = results
    texts = [x for x in result.warnings if x not in (result.failure, result.alert)]
    return (paragraph(x, "warning") for x in texts)
