"""The report of `weldbench run`, and the parts of it that a verification shares."""

from collections.abc import Sequence
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.core.errors import InputError
from weldbench.modelling.model import Model
from weldbench.report.blocks import MOST_ROWS, Block, Heading, Listing, bullets, first_of, shortened
from weldbench.report.html import Page, versions_line
from weldbench.report.results import tables
from weldbench.report.results.evidence import Drawn, pictures
from weldbench.report.results.formula import formula_blocks
from weldbench.report.results.inputs import NAMES_NOTE, differing_inputs, full_inputs, own_inputs
from weldbench.report.results.method import method_blocks
from weldbench.report.results.section import section_blocks
from weldbench.report.results.verdict import deciding, headlines, warnings
from weldbench.sections.parametric import is_drawn_section, section_of
from weldbench.solving.solver import Solver
from weldbench.solving.versions import versions

FE_LIMIT = (
    "The FE error covers the mesh and the load steps. It leaves out the idealisation and the "
    "inputs' own uncertainty, and no value here holds a safety factor."
)


def results_page(model: Model[Any], results: Sequence[Result], solver: Solver) -> Page:
    """In a checker's order: verdict, warnings, case, formula, method, results, evidence, limits."""
    valid = [result for result in results if result.inputs]
    errors = [[x.name, x.error] for x in results if x.error]
    findings = tables.findings(model, results)
    shown = case_in_detail(model, valid)
    drawn = pictures(model, valid, shown, solver) if shown else Drawn([], [])
    sections: dict[str, list[Block]] = {
        "Unconservative findings": findings,
        "Cases with no result": shortened(Listing(["case", "cause"], errors)),
        "Warnings": bullets(warnings(results)),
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


def _cases(
    model: Model[Any], results: Sequence[Result], shown: Result | None, sketches: list[Block]
) -> dict[str, list[Block]]:
    if not (valid := [result for result in results if result.inputs]):
        return {}
    differing = differing_inputs(valid)
    inputs = [NAMES_NOTE, *full_inputs(model, valid, differing, MOST_ROWS)]
    if len(results) == 1:
        return {"The case": [*sketches, *inputs, *resolved_section(model, valid[0])]}
    if not shown:
        return {"The cases": inputs}
    own = [*own_inputs(model, shown, differing), *resolved_section(model, shown)]
    return {"The cases": inputs, "The case in detail": [which_case(shown), *sketches, *own]}


def resolved_section(model: Model[Any], result: Result) -> list[Block]:
    """The section of a model file. Nothing if the section is the model's inputs."""
    if not is_drawn_section(model):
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
    blocks: list[Block] = []
    if len(results) == 1:
        blocks += [x for x in tables.one_case(model, results[0]) if x.rows]
    else:
        blocks += [
            tables.many_cases(model, results[:MOST_ROWS]),
            *first_of(MOST_ROWS, len(results)),
        ]
        if shown:
            blocks += [Heading(f"Every quantity of {shown.name}"), *tables.one_case(model, shown)]
    return [*blocks, *tables.footnotes(results), *(tables.meanings(model, shown) if shown else [])]


def case_in_detail(model: Model[Any], results: Sequence[Result]) -> Result | None:
    """One that gives way, or else the one where the formula is least conservative."""
    solved = [result for result in results if not result.error]
    quantity = deciding(model, solved)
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
