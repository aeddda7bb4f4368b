"""The output of `weldbench run`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.report.results import verdict as text
from weldbench.report.terminal import (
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
    return separated(_blocks(model, results, MOST_BESIDE_FILES if has_files else len(results)))


def _blocks(model: Model[Any], results: Sequence[Result], most: int) -> Iterator[Iterable[str]]:
    """Each is made when it is needed, since those of a long table are large."""
    valid, listed = [result for result in results if result.inputs], results[:most]
    yield (bold(paragraph(alert)) for alert in text.alerts(results))
    yield [f"{bold(model.name)}: {model.summary}"]
    yield from input_tables(model, valid, most=sum(bool(result.inputs) for result in listed))
    yield from _comparison(model, listed)
    notes = text.footnotes(model, valid)
    if len(valid) > 1:
        notes.append("Use --json or --out for every default and quantity of every case.")
    yield (dim(paragraph(note)) for note in notes)
    yield (bold(paragraph(line)) for line in text.verdict(model, results))
    yield _warnings(listed)
    if rest := results[most:]:
        warned, failed = (sum(bool(getattr(x, key)) for x in rest) for key in ("warnings", "error"))
        note = (
            f"Only the first {most} of {len(results)} cases and their warnings are listed. Of the "
            f"others, results.csv shows {warned} with warnings and {failed} with an error."
        )
        yield [bold(paragraph(note))]


def input_tables(
    model: Model[Any],
    results: Sequence[Result],
    filled_in: str = "by default",
    most: int | None = None,
) -> tuple[Iterator[str], Iterator[str]]:
    """The lines of the inputs that all the cases share, and of the first `most` cases' own."""
    shared, own = text.inputs(model, results, filled_in, most)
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
