"""A refit as a workbook of live formulas: one sheet for a case, and one for the samples."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from weldbench.calibration.calibration import Calibration
from weldbench.calibration.files.spreadsheet_formulas import (
    cell_formula,
    in_short_steps,
    joined,
    quoted,
)
from weldbench.calibration.plain_refit import Limit, PlainRefit
from weldbench.calibration.steps import expression_of
from weldbench.core.wording import titled
from weldbench.files.writing import replacing
from weldbench.tables.writing import as_legal_text

OUTSIDE = "outside the range"
_ROUNDING = 1e-9  # a ratio of inputs may miss its bound by this share
_FORM = "refit"
_WIDTHS = {"A": 36, "B": 19, "C": 10, "D": 16, "E": 19, "F": 26}


class _Live(str):
    """A formula. Any other text stays text."""


def write_refit_workbook(path: Path, calibration: Calibration, plain: PlainRefit) -> None:
    """Its cells hold no saved results, so a spreadsheet works them out as it opens the file."""
    book, plain = Workbook(), replace(plain, steps=in_short_steps(plain.steps))
    book.active.title = _FORM
    shared = _CaseSheet(book.active, calibration, plain).fill()
    _fill_samples(book.create_sheet("samples"), calibration, plain, shared)
    with replacing(path) as draft:
        book.save(draft)


def _put(sheet: Any, row: int, *values: object, bold: bool = False) -> None:
    for column, value in enumerate(values, 1):
        is_text = isinstance(value, str) and not isinstance(value, _Live)
        given = as_legal_text(value) if isinstance(value, str) else value
        cell = sheet.cell(row, column, given)
        if is_text:
            cell.data_type = "s"
        cell.font = Font(name="Calibri", size=11, bold=bold)
        cell.alignment = Alignment(horizontal="left", vertical="top")


class _CaseSheet:
    """Written from the top down, so that each cell refers only to those above it."""

    def __init__(self, sheet: Any, calibration: Calibration, plain: PlainRefit) -> None:
        self._sheet, self._calibration, self._plain = sheet, calibration, plain
        self._row = 0
        self._cells: dict[str, str] = {}

    def fill(self) -> dict[str, str]:
        """Return the addresses of the coefficients and the fixed inputs, for another sheet."""
        plain, saved = self._plain, self._calibration.surrogate.saved
        self._add(f"{saved.study}: {saved.target} of {saved.model}", bold=True)
        self._inputs()
        self._heading("Result", "value", "unit")
        results = self._row + 1
        self._row += 3 if self._calibration.refit_design else 1
        self._constants()
        shared = {name: f"{_FORM}!{cell}" for name, cell in self._cells.items()}
        self._heading("Range of validity", "value", "unit", "from", "to", "inside")
        is_inside = f"AND({','.join(self._unchanged() + [self._limit(x) for x in plain.limits])})"
        self._heading("Steps", "value")
        for step in plain.steps:
            formula = cell_formula(expression_of(step), self._cells)
            text = expression_of(step).text()
            about = ", ".join(filter(None, (step.symbol.words, step.symbol.number)))
            text = f"= {text}  [{about}]" if about else f"= {text}"
            self._named(step.name, _Live(formula), step.symbol.unit or None, text)
            self._wrap("D")
        self._results(results, is_inside)
        self._heading("Notes")
        for text in self._calibration.refit_notes():
            self._add(text)
            self._wrap("A")
        for column, width in _WIDTHS.items():
            self._sheet.column_dimensions[column].width = width
        self._sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self._sheet.page_setup.fitToHeight = 0
        return shared

    def _add(self, *values: object, bold: bool = False) -> None:
        self._row += 1
        _put(self._sheet, self._row, *values, bold=bold)

    def _heading(self, *titles: str) -> None:
        self._row += 1
        self._add(*titles, bold=True)

    def _named(self, name: str, *values: object) -> None:
        self._add(name, *values)
        self._cells[name] = f"$B${self._row}"

    def _wrap(self, column: str) -> None:
        """Let the last row's text run from `column` to the sheet's edge, and onto more lines."""
        cell = self._sheet[f"{column}{self._row}"]
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        self._sheet.merge_cells(f"{column}{self._row}:{max(_WIDTHS)}{self._row}")
        room = sum(width for letter, width in _WIDTHS.items() if letter >= column)
        self._sheet.row_dimensions[self._row].height = 15 * (1 + len(cell.value) // (room - 5))

    def _inputs(self) -> None:
        self._heading("Inputs, to type over", "value", "unit")
        for x in self._plain.inputs:
            self._named(x.name, x.samples[0], x.unit, x.description)
            self._sheet.cell(self._row, 2).fill = PatternFill("solid", fgColor="FFF2CC")

    def _constants(self) -> None:
        refit = self._calibration.refit
        assert refit is not None
        self._heading("Coefficients", "refitted", "as given", "95 % from", "to")
        for name, x in zip(self._plain.coefficients, refit.coefficients, strict=True):
            lower, upper = (end and float(f"{end:.4g}") for end in (x.lower, x.upper))
            self._named(name, x.value, x.published, x.note or lower, upper)
        if self._plain.fixed:
            self._heading("Fixed in the study", "value", "unit")
        for fixed in self._plain.fixed:
            self._named(fixed.name, fixed.samples[0], fixed.unit, fixed.description)

    def _limit(self, limit: Limit) -> str:
        """Add its row, and return the address of its test."""
        row = self._row + 1
        value = "/".join(self._cells[name] for name in limit.name.split("/"))
        ends: tuple[object, object] = limit.low, limit.high
        test = (
            f"AND(COUNT({value.replace('/', ',')})={limit.name.count('/') + 1},"
            f"B{row}>=D{row}-{_ROUNDING:G}*ABS(D{row}),B{row}<=E{row}+{_ROUNDING:G}*ABS(E{row}))"
        )
        if limit.among:
            for synonym, word in limit.synonyms:
                value = f"IF({self._cells[limit.name]}={quoted(synonym)},{quoted(word)},{value})"
            self._cells[limit.name] = f"$B${row}"
            ends = limit.in_words, None
            test = joined("OR", [f"B{row}={_literal(x)}" for x in limit.among])
        self._add(limit.name, _Live(f"={value}"), limit.unit, *ends, _Live(f"={test}"))
        return f"F{row}"

    def _unchanged(self) -> list[str]:
        """The tests that no fixed input has been typed over, and that no input is blank."""
        same = [
            f"{self._cells[x.name]}={_literal(x.samples[0])}"
            for x in self._plain.fixed
            if x.samples[0] is not None
        ]
        given = [f"NOT(ISBLANK({self._cells[x.name]}))" for x in self._plain.inputs]
        test = _Live(f"=AND({','.join(given + same)})")
        self._add("inputs given, fixed ones unchanged", None, None, None, None, test)
        return [f"F{self._row}"]

    def _results(self, row: int, is_inside: str) -> None:
        saved, factors = self._calibration.surrogate.saved, self._calibration.refit_design
        value = _Live(f"=IF({is_inside},{self._cells[saved.target]},{quoted(OUTSIDE)})")
        _put(self._sheet, row, saved.target, value, saved.unit, bold=True)
        if factors is None:
            return
        both = {"characteristic": factors.characteristic_factor, "design": factors.design_factor}
        for i, (kind, factor) in enumerate(both.items(), row + 1):
            value = _Live(f"=IF(ISNUMBER(B{row}),B{row}*E{i},B{row})")
            _put(self._sheet, i, f"{kind} value", value, saved.unit, "with the factor", factor)


def _literal(value: str | float) -> str:
    return quoted(value) if isinstance(value, str) else repr(value).upper()


def _fill_samples(
    sheet: Any, calibration: Calibration, plain: PlainRefit, shared: Mapping[str, str]
) -> None:
    """A row for each sample, which works the refit out again beside weldbench's value."""
    saved = calibration.surrogate.saved
    names = [x.name for x in plain.inputs] + [step.name for step in plain.steps]
    header = ["sample", *(titled(x.name, x.unit) for x in plain.inputs)]
    header += [step.name for step in plain.steps[:-1]]
    header += [titled(x, saved.unit) for x in ("refit", "refit by weldbench", saved.evidence)]
    header += ["bound"] if any(sample.bound for sample in plain.samples) else []
    _put(sheet, 1, *header, bold=True)
    for i, (sample, value) in enumerate(zip(plain.samples, plain.values, strict=True)):
        own = {x: f"{get_column_letter(j)}{i + 2}" for j, x in enumerate(names[:-1], 2)}
        live = (_Live(cell_formula(expression_of(x), {**shared, **own})) for x in plain.steps)
        inputs = (x.samples[i] for x in plain.inputs)
        bound = [sample.bound] if sample.bound else []
        _put(sheet, i + 2, sample.name, *inputs, *live, value, sample.value, *bound)
    for j, title in enumerate(header, 1):
        sheet.column_dimensions[get_column_letter(j)].width = max(len(title) + 3, 14)
    sheet.freeze_panes = "B2"
