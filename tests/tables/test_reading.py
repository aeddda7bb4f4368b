import datetime
import zipfile

import pytest

import weldbench
from tests.tables.lines import read
from weldbench import InputError
from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS
from weldbench.files import reading
from weldbench.files.reading import Reading
from weldbench.tables import rows, workbooks

HEADER = ["name", "diameter [in]", "thickness", "hardening_strain [%]", "grade"]
CLEAN = [HEADER, ["a", 24, 13.6, 4.5, "X65"], ["b", 12, 9.525, 3, "X65"]]
VALUES = [
    {"diameter": 609.6, "thickness": 13.6, "hardening_strain": 0.045, "grade": "x65"},
    {"diameter": 304.8, "thickness": 9.525, "hardening_strain": 0.03, "grade": "x65"},
]
BARE = ["name", "diameter", "thickness", "hardening_strain", "grade"]
WIDE = str.maketrans({chr(i): chr(i + 0xFEE0) for i in range(0x21, 0x7F)})
LAYOUTS = {
    "clean": CLEAN,
    "title": [["Route 7; rev. 2, final"], [], ["by", "the office"], *CLEAN],
    "units row": [BARE, ["", "in", "mm", "%", ""], *CLEAN[1:]],
    "bracketed units": [HEADER, ["unit", "[in]", "(mm)", "[%]", "-"], *CLEAN[1:]],
    "blank rows": [[], HEADER, [], CLEAN[1], [""] * 5, CLEAN[2], []],
    "indented": [["", *row] for row in CLEAN],
    "headers": [
        [" NAME", "Diameter (in)", "THICKNESS ", "HardeningStrain[%]", "Grade"],
        *CLEAN[1:],
    ],
    "full width": [[str(cell).translate(WIDE) for cell in row] for row in CLEAN],
    "commas": [[str(cell).replace(".", ",") for cell in row] for row in CLEAN],
}


def delimited(table, mark):
    quoted = ([f'"{x}"' if mark in str(x) else str(x) for x in row] for row in table)
    return "".join(mark.join(row) + "\r\n" for row in quoted)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp932"])
@pytest.mark.parametrize("mark", ",\t;")
def test_text_reads_the_same_however_it_is_laid_out(write, layout, encoding, mark):
    with Reading(encoding if encoding in ("utf-16-le", "cp932") else None):
        first, second = read(write("t.csv", delimited(LAYOUTS[layout], mark), encoding))
    assert first.values == VALUES[0]
    if mark == ";" and layout != "commas":
        assert "thickness '9.525'" in second.error
    else:
        assert second.values == VALUES[1]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_workbook_reads_the_same_however_it_is_laid_out(workbook, layout):
    assert [row.values for row in read(workbook(*LAYOUTS[layout]))] == VALUES


@pytest.mark.parametrize(
    ("column", "doubtful"),
    [
        (["1,200", "610"], [0]),
        (["1,200", "610,5", "610.5"], [0]),
        (["1.200", "610,5"], [0]),
        (["1,200", "610,5", "1.200,5"], []),
    ],
)
def test_a_number_that_reads_two_ways_is_refused(write, column, doubtful):
    found = read(
        write("t.tsv", delimited([["name", "diameter [mm]"], *(["a", x] for x in column)], "\t"))
    )
    assert [i for i, row in enumerate(found) if row.error] == doubtful
    assert doubtful or [row.values["diameter"] for row in found] == [1.2, 610.5, 1200.5]


def test_a_units_row_covers_a_list(write):
    path = write("t.csv", 'charpy_energy,plastic_strain_history\nJ,%\n200,"0,1"\n')
    (row,) = read_cases(MODELS["toughness"], path, {})
    assert row.values["plastic_strain_history"] == [0, 0.01]


@pytest.mark.parametrize("power", "⁰¹²³⁴⁵⁶⁷⁸⁹")
def test_a_raised_digit_never_joins_its_number(write, power):
    assert read(write("t.csv", f"diameter\n10{power}\n"))[0].error


def test_no_command_writes_over_its_own_table(cli, write, suite, study, tmp_path):
    text = "thickness\n10\n11\n12\n13\n14\n"
    tables = [write(f"{name}.csv", text) for name in ("results", "checks", "samples")]
    keys = {"table": '"samples.csv"', "samples": None, "fixed": {"ground_displacement": 2000}}
    for arguments in (
        ("run", "pipeline", tables[0]),
        ("verify", suite(cases='"checks.csv"')),
        ("calibrate", study(**keys, vary={"ground_displacement": None})),
    ):
        status, _, error = cli(*arguments, "--out", tmp_path)
        assert (status, "would overwrite it" in error) == (2, True)
    assert {path.read_text() for path in tables} == {text}


def test_the_commas_of_a_list_stay_separators(write):
    path = write("t.csv", "charpy_energy;plastic_strain_history\n200,5;0,1\n")
    (row,) = read_cases(MODELS["toughness"], path, {})
    assert row.values == {"charpy_energy": 200.5, "plastic_strain_history": [0, 1]}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([BARE, ["", "zoll", "mm", "", ""], CLEAN[1]], "zoll"),
        ([BARE, ["", "zoll", "", "", ""], CLEAN[1]], "zoll"),
        ([HEADER, ["", "mm", "mm", "%", ""], CLEAN[1]], "diameter.* in .* mm"),
        ([["flow_angle", 0], *CLEAN], "row 1 .*flow_angle"),
        ([["Site A", "flow_angle", 0], *CLEAN], "row 1 .*flow_angle"),
        ([BARE[:3], ["a", 610, 9], *CLEAN], "row 1 .*diameter"),
        ([["", "", "cm"], *CLEAN], "row 1 .*thickness"),
        ([["名称", "外径", "板厚(cm)"], *CLEAN], "row 1 .*thickness"),
        ([["Flow angle: 0"], *CLEAN], "row 1 .*flow_angle"),
    ],
)
def test_what_could_change_every_row_stops_them_all(write, workbook, table, message):
    for path in (write("t.csv", delimited(table, ",")), workbook(*table)):
        with pytest.raises(InputError, match=message):
            read(path)


def test_a_workbooks_formats_merges_and_other_sheets(workbook):
    def edit(book):
        sheet = book.active
        sheet["D2"], sheet["D2"].number_format = 0.045, "0.0%"
        sheet["D3"].number_format = '0"%"'
        sheet.merge_cells("E2:E3")
        sheet["A9000"].number_format = "0.0"
        book.create_sheet("notes", 0).append(["Name", "checked in May"])
        book.copy_worksheet(sheet).sheet_state = "hidden"

    assert [row.values for row in read(workbook(*CLEAN, edit=edit))] == VALUES


@pytest.mark.parametrize("cell", [datetime.date(2024, 6, 13), "#DIV/0!", True])
def test_a_cell_that_is_no_number_is_its_rows_error(workbook, cell):
    first, second = read(workbook(HEADER, ["a", 24, cell, 4.5, "X65"], CLEAN[2]))
    assert ("thickness" in first.error, second.values) == (True, VALUES[1])


def test_an_ambiguous_or_broken_workbook_is_refused(workbook):
    with pytest.raises(InputError, match="could each be meant"):
        read(workbook(*CLEAN, edit=lambda book: book.copy_worksheet(book.active)))
    with pytest.raises(InputError, match="C2"):
        read(workbook(HEADER, ["a", 24, "=2*7", 4.5, "X65"]))
    path = workbook(*CLEAN)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for broken in ("xl/workbook.xml", "xl/worksheets/sheet1.xml"):
        with zipfile.ZipFile(path, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, part[: len(part) // 2] if name == broken else part)
        with pytest.raises(InputError, match="damaged"):
            read(path)


@pytest.mark.parametrize(
    ("module", "limit", "value", "message"),
    [
        (reading, "MOST_BYTES", 50, "it is over 0 MB"),
        (rows, "MOST_COLUMNS", 4, "row 1 has over 4 columns"),
        (rows, "MOST_CELLS", 12, "over 12 cells"),
        (workbooks, "MOST_UNPACKED_BYTES", 50, "unpacks to over"),
    ],
)
def test_each_limit_refuses(workbook, monkeypatch, module, limit, value, message):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(InputError, match=f"t.xlsx: .*{message}"):
        read(workbook(*CLEAN))


@pytest.mark.parametrize("layout", ["clean", "title", "units row", "blank rows"])
def test_only_cases_count_towards_the_limit_of_rows(write, workbook, monkeypatch, layout):
    monkeypatch.setattr(workbooks, "MOST_ROWS", 0)  # so that the rows are counted first
    for path in (write("t.csv", delimited(LAYOUTS[layout], ",")), workbook(*LAYOUTS[layout])):
        monkeypatch.setattr(rows, "MOST_ROWS", 2)
        assert [row.values for row in read(path)] == VALUES
        monkeypatch.setattr(rows, "MOST_ROWS", 1)
        with pytest.raises(InputError, match=path.name):
            read(path)


@pytest.mark.parametrize("unit", ["m^9^9^9", "m*" * 10**5, "sqrt" + " " * 10**5 + "(", "(" * 10**5])
def test_a_unit_is_never_evaluated(pipe, unit):
    with pytest.raises(InputError, match="unknown unit"):
        weldbench.run("pipeline", fe=False, **pipe | {"diameter": f"3 {unit}"})


ROWS = "name;diameter;thickness\na;600;10,5\nb;300;12\nc;400;15\n"


def errors(write, text):
    return [row.error for row in read(write("cases.csv", text))]


@pytest.mark.parametrize(
    "footer",
    [
        "Total;1300;37,5",
        "SUM:;;37,6",
        "合計;１３００;37,5",  # noqa: RUF001
        "Average;433;12,5",
        "Summe;1300;37,5\nMittelwert;433,33;12,5",
    ],
)
def test_a_summary_is_not_taken_for_a_case(write, footer):
    found = errors(write, ROWS + footer)
    assert found[:3] == [None] * 3
    assert [bool(text) for text in found[3:]] == [True] * len(footer.splitlines())


@pytest.mark.parametrize(
    "text",
    [
        ROWS + "Total;610;13,6",
        ROWS + "d;1300;37,5",
        "name,diameter,thickness\nlow,600,10\nhigh,600,14\nmean,600,12",
        "name,diameter,thickness\na,600,10\ntotal,600,10",
    ],
)
def test_a_case_may_look_like_one(write, text):
    assert not any(errors(write, text))


def test_nor_is_one_whose_numbers_all_have_units(write):
    text = "name,diameter,hardening_strain\na,24 in,2 %\nb,12 in,3 %\nTotal,36 in,5 %"
    assert [bool(error) for error in errors(write, text)] == [False, False, True]


@pytest.mark.parametrize("footer", ["Total,75,0.15", "mean,12.5,0.025"])
def test_a_summary_is_never_fitted(write, footer):
    rows = "".join(f"run {i},{10 + i},{0.030 - 0.002 * i:.3f}\n" for i in range(6))
    write("runs.csv", f"name,thickness,peak_tensile_strain\n{rows}{footer}")
    keys = 'model = "pipeline"\ntarget = "peak_tensile_strain"\ndata = "runs.csv"\n'
    fixed = '[fixed]\ndiameter = 610\ngrade = "X65"\nground_displacement = 2000'
    with pytest.raises(weldbench.InputError, match="row 8"):
        weldbench.calibrate(write("study.toml", keys + fixed))
