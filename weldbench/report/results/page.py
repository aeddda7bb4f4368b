"""The report of `weldbench run`, and the parts of it that a verification shares."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from weldbench.benchmarks.results import Result, reuse_note
from weldbench.core.errors import InputError
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import Chart, DeformedBeam, SectionSketch
from weldbench.modelling.model import Model
from weldbench.modelling.sketch import Sketch
from weldbench.report import section_plot
from weldbench.report.blocks import (
    MOST_ROWS,
    Block,
    Heading,
    Listing,
    Page,
    grouped_warnings,
    shortened,
    versions_line,
)
from weldbench.report.formula_blocks import formula_blocks
from weldbench.report.labels import Labels
from weldbench.report.plots import fields
from weldbench.report.plots import results as result_plots
from weldbench.report.plots.formula_curve import formula_curve
from weldbench.report.plots.sketch import sketch_plot
from weldbench.report.results import tables as result_tables
from weldbench.report.results import verdict as text
from weldbench.report.results.evidence import DrawnMesh, View, finest_mesh, illustrate
from weldbench.report.results.headlines import headlines, leading_number
from weldbench.report.results.inputs import input_blocks, own_inputs
from weldbench.report.results.method import method_blocks
from weldbench.report.results.section import section_blocks
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parametric import section_of
from weldbench.solving.versions import versions

_SKETCHES = (Sketch, SectionSketch)
FE_LIMIT = (
    "The FE error covers the mesh and the load steps. It leaves out the idealisation and the "
    "inputs' own uncertainty, and no value here holds a safety factor."
)
NAMES_NOTE = (
    "Under each label is its name in a command and in the JSON and CSV files, with the unit that a "
    "bare number has there. Warnings use those names and units. An input that is filled in is a "
    "default, or follows from other inputs, and the case may have no use for it."
)


class Drawn(NamedTuple):
    """The pictures of one case."""

    sketches: list[Block]
    evidence: list[Block]


def results_page(model: Model[Any], results: Sequence[Result]) -> Page:
    """In a checker's order: verdict, warnings, case, formula, method, results, evidence, limits."""
    valid = [result for result in results if result.inputs]
    errors = [[x.name, x.error] for x in results if x.error]
    findings = result_tables.findings(model, results)
    shown = case_in_detail(model, valid)
    drawn = pictures(model, valid, shown) if shown else Drawn([], [])
    sections: dict[str, list[Block]] = {
        "Unconservative findings": [*findings, *text.unsteady_note(results)] if findings else [],
        "Cases with no result": shortened(Listing(["case", "cause"], errors)),
        "Warnings": _warnings(results),
        **_cases(model, results, shown, drawn.sketches),
        "The formula": the_formula(model, valid, shown),
        "The FE method": method_blocks(model, valid, shown) if shown else [],
        "Results": _results(model, results, shown),
        "Evidence": drawn.evidence,
        "Assumptions and limits": [[*model.assumptions, FE_LIMIT]],
        "Versions": [versions_line(versions())],
    }
    verdict = headlines(model, results)
    if errors:
        verdict.append(f"{len(errors)} of {len(results)} cases have no result.")
    is_unsafe = bool(findings or errors) or any(x.alert or x.failure for x in results)
    title = f"{model.name}: {model.summary}"
    if len(results) == 1 and results[0].name != "case 1":
        title = f"{results[0].name} \N{EM DASH} {title}"
    return Page(title, verdict, is_unsafe, sections)


def _warnings(results: Sequence[Result]) -> list[Block]:
    if len(results) == 1:
        (result,) = results
        return shortened([x for x in result.warnings if x not in (result.alert, result.failure)])
    shown: set[str] = set()
    for warning in _all_warnings(results):
        if len(shown) == MOST_ROWS:
            break
        shown.add(warning)
    lines = grouped_warnings((x.name, [*filter(shown.__contains__, x.warnings)]) for x in results)
    # A long table has a million warnings. Their hashes take a tenth of the memory of a set.
    hashes = np.sort(np.fromiter(map(hash, _all_warnings(results)), np.int64))
    count = int(np.count_nonzero(np.diff(hashes))) + 1 if shown else 0
    return shortened(list(lines), count=count)


def _all_warnings(results: Sequence[Result]) -> Iterator[str]:
    return chain.from_iterable(result.warnings for result in results)


def _cases(
    model: Model[Any], results: Sequence[Result], shown: Result | None, sketches: list[Block]
) -> dict[str, list[Block]]:
    if not (valid := [result for result in results if result.inputs]):
        return {}
    differing = text.differing_inputs(valid)
    inputs = [NAMES_NOTE, *input_blocks(model, valid, differing, MOST_ROWS)]
    if len(results) == 1:
        return {"The case": [*sketches, *inputs, *resolved_section(model, valid[0])]}
    if not shown:
        return {"The cases": inputs}
    own = [*own_inputs(model, shown, differing), *resolved_section(model, shown)]
    return {"The cases": inputs, "The case in detail": [which_case(shown), *sketches, *own]}


def resolved_section(model: Model[Any], result: Result) -> list[Block]:
    """The section of a model file. That of `cracked-section` is among its inputs."""
    if not model.drawings.sketch or issubclass(model.inputs, DrawnSection):
        return []
    try:
        section = section_of(model, model.inputs.parse(result.inputs))
    except InputError as error:
        return [f"The section cannot be worked out for this case: {error}."]
    return section_blocks(section) if section else []


def the_formula(model: Model[Any], results: Sequence[Result], shown: Result | None) -> list[Block]:
    """The sources of all the cases, and the working of the case `shown`."""
    sources = dict.fromkeys(result.source for result in results if result.source)
    working = formula_blocks(model, shown) if shown else []
    if working and len(results) == 1:
        return working
    cited: list[Block] = [f"Source: {'; '.join(sources)}."] if sources else []
    return [*cited, Heading(f"Worked for {shown.name}"), *working] if working and shown else cited


def _results(model: Model[Any], results: Sequence[Result], shown: Result | None) -> list[Block]:
    if len(results) == 1:
        tables = result_tables.one_case(model, results[0])
    else:
        tables = result_tables.many_cases(model, results)
        if shown:
            tables += [Heading(f"Every quantity of {shown.name}")]
            tables += result_tables.one_case(model, shown)
    notes = [*text.unsteady_note(results), *reuse_note([x.reused for x in results])]
    return [*tables, *notes, *result_tables.meanings(model, shown)]


def case_in_detail(model: Model[Any], results: Sequence[Result]) -> Result | None:
    """One that gives way, or else the one where the formula is least conservative."""
    solved = [result for result in results if not result.error]
    quantity = text.deciding(model, solved)
    side = -1 if quantity.role == "demand" else 1
    return max(
        solved,
        key=lambda x: (
            bool(x.failure),
            bool(x.fe),
            quantity.name in x.ratio,
            side * x.ratio.get(quantity.name, 0.0),
        ),
        default=None,
    )


def which_case(shown: Result) -> str:
    """A sentence that names the case in detail."""
    why = ", where the formula is least conservative" if shown.verdict else ""
    return f"The case in detail is {shown.name}{why}."


def pictures(
    model: Model[Any], results: Sequence[Result], shown: Result, mesh: DrawnMesh | None = None
) -> Drawn:
    """The formula against the FE in all the cases, and the meshes, curves and fields of `shown`.

    Fields are from `mesh`: by default, the finest that was solved.
    """
    mesh = mesh or finest_mesh(model, shown)
    labels, views = Labels(model), illustrate(model, shown, mesh)
    quantity = text.deciding(model, results)
    evidence: list[Block] = []
    if sum(quantity.name in result.ratio for result in results) > 1:
        evidence.append(result_plots.parity(results, quantity, labels))
        own: list[Block] = []
    else:
        own = _on_formula_curve(model, shown, views, mesh)
    own += _fe_evidence(model, shown, views, mesh)
    if own and len(results) > 1:
        evidence.append(Heading(f"Of {shown.name}"))
    return Drawn(_sketches(model, views, mesh), evidence + own)


def in_detail(model: Model[Any], result: Result) -> list[Block]:
    """One sample's sketch, convergence, curves and fields, for a calibration."""
    mesh = finest_mesh(model, result)
    views = illustrate(model, result, mesh)
    return [*_sketches(model, views, mesh), *_fe_evidence(model, result, views, mesh)]


def _sketches(model: Model[Any], views: Sequence[View], mesh: DrawnMesh) -> list[Block]:
    return [_drawn(x, Labels(model), mesh) for x in views if isinstance(x, _SKETCHES)]


def _fe_evidence(
    model: Model[Any], result: Result, views: Sequence[View], mesh: DrawnMesh
) -> list[Block]:
    blocks: list[Block] = []
    if result.convergence:
        blocks += [result_plots.convergence(model, result.convergence)]
        blocks += result_tables.meshes(model, result)
    return blocks + [_drawn(x, Labels(model), mesh) for x in views if not isinstance(x, _SKETCHES)]


def _on_formula_curve(
    model: Model[Any], result: Result, views: Sequence[View], mesh: DrawnMesh
) -> list[Block]:
    """Nothing if one of the model's own charts has the formula against that input already."""
    quantity = leading_number(model, [result], "formula")
    if result.verdict:
        quantity = text.deciding(model, [result])
    if not (quantity and (curve := formula_curve(model, result, quantity))):
        return []
    # The FE's own curves name their mesh, and the rest are the formula's.
    charts = (x for x in views if isinstance(x, Chart) and mesh.sentence not in x.caption)
    if any(chart.x_label.split()[:1] == [curve.input] for chart in charts):
        return []
    return [result_plots.on_formula_curve(curve, result, quantity, Labels(model))]


def _drawn(view: View, labels: Labels, mesh: DrawnMesh) -> Block:
    if isinstance(view, Chart):
        return result_plots.chart(view, labels)
    if isinstance(view, Sketch):
        return sketch_plot(view)
    if isinstance(view, SectionSketch):
        return section_plot.section(view)
    if isinstance(view, DeformedBeam):
        return fields.pipe(view, mesh.sentence)
    return fields.solid(view, mesh.sentence) if isinstance(view, Analysis) else view
