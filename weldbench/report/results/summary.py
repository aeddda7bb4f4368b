"""What `weldbench run` prints, and a notebook shows."""

from collections.abc import Iterator, Sequence
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.report import validation
from weldbench.report.blocks import Note, TextBlock, notes
from weldbench.report.results import tables
from weldbench.report.results.inputs import brief_inputs
from weldbench.report.results.verdict import alerts, verdict, warnings


def results_summary(
    model: Model[Any], results: Sequence[Result], whole: str = "", most: int = 1000
) -> Iterator[TextBlock]:
    """The inputs, the comparison, the verdict and the warnings.

    Only `most` cases are listed, if the `whole` table is somewhere else, such as "results.csv".
    Each block is made when it is needed, since those of a long table are large.
    """
    if not (valid := [result for result in results if result.inputs]):
        return
    listed = results[:most] if whole else results
    yield notes(alerts(results), "strong")
    yield [Note(model.summary, lead=model.name)]
    yield from brief_inputs(model, valid, most=sum(bool(result.inputs) for result in listed))
    if len(results) > 1:
        yield tables.many_cases(model, listed)
    else:
        title = "quantity" if results[0].name == "case 1" else results[0].name
        yield from tables.one_case(model, results[0], title)
    footnotes = [*_sources(model, valid), *tables.footnotes(valid)]
    if len(valid) > 1:
        footnotes.append(
            f"Use {whole or '--json or --out'} for every default and quantity of every case."
        )
    yield notes(footnotes, "faint")
    yield notes(verdict(model, results), "strong")
    yield notes(warnings(listed), lead="warning")
    if rest := results[len(listed) :]:
        warned, failed = sum(bool(x.warnings) for x in rest), sum(bool(x.error) for x in rest)
        cut = (
            f"Only the first {most} of {len(results)} cases and their warnings are listed. Of the "
            f"others, {whole} shows {warned} with warnings and {failed} with an error."
        )
        yield [Note(cut, "strong")]


def _sources(model: Model[Any], results: Sequence[Result]) -> Iterator[str]:
    """Where each side comes from."""
    yield f"Formula: {'; '.join(dict.fromkeys(x.source for x in results if x.source)) or 'none'}."
    if not (solved := [result for result in results if result.fe]):
        return
    if model.fe:
        meshes = dict.fromkeys(_meshes(model, result) for result in solved)
        yield f"FE: {model.fe.method} ({'; '.join(meshes)})."
    yield from validation.notes(x for result in solved for x in result.validation.values())


def _meshes(model: Model[Any], result: Result) -> str:
    if not model.has_estimate:
        return "one solve, and no error estimate, since it has no refinement"
    is_refined = result.convergence or result.accuracy != "quick"
    return f"{result.accuracy}: {'three refinements' if is_refined else 'no error estimate'}"
