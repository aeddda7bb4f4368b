"""What a workbook shows, against what it stores."""

import re
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

import weldbench
from tests.tables.lines import read
from weldbench import InputError
from weldbench.tables.reading import read_table
from weldbench.tables.writing import write_table


def rewrite(path, pattern, replacement):
    """Change the XML of a workbook into what another program writes."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(re.search(pattern, part) for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(pattern, replacement, part))
    return path


@pytest.mark.parametrize(
    "number_format",
    [
        *("General", "0.", "#,##0", "#,##0.00_);(#,##0.00)", "#\\ ##0", "#'##0", "##\\,##\\,##0"),
        *("0.00E+00", "# ??/16", "+0;-0;0", '#,##0;"▲ "#,##0', "0_ ;[Red]\\-0\\ ", '"Ø"0', "@"),
        *('_(* #,##0_);_(* \\(#,##0\\);_(* "-"??_);_(@_)', "[$-409]0", "0_m", ";;;", "[<10]0.0;0"),
    ],
)
def test_a_format_that_shows_only_the_number_changes_nothing(workbook, number_format):
    (row,) = read(workbook(["zone_width"], [3000.25], formats={"A2": number_format}))
    assert (row.values, row.error, row.warnings) == ({"zone_width": 3000.25}, None, ())


@pytest.mark.parametrize("title", ["hardening_strain", "hardening_strain [%]"])
@pytest.mark.parametrize(
    ("stored", "number_format"),
    [
        *((0.045, x) for x in ("0%", "0.0\\ %", '0.0%;[Red](0.0%);"-"??', "0.0%;@")),
        *((4.5, x) for x in ('0.0"%"', "0\\%", 'General" %"')),
    ],
)
def test_a_percentage_is_read(workbook, title, stored, number_format):
    (row,) = read(workbook([title], [stored], formats={"A2": number_format}))
    assert row.values == {"hardening_strain": 0.045}


UNITS = [
    *('0\\"', "0\\'", "0\\ \\i\\n", "0\u2033", "0\"''\"", '# ?/?\\"', 'General" in"', '@" in"'),
    *("0\\ [$in-409]", '"in "0', '0.0"\uff4d"', '0" Zoll"', '0"‰"', '0;0" m"', '0" (in)"'),
]
SCALES = ["0.0,", '0.0,"m"', "#,##0,,", "0,.0", '0"."0', '0"000"', '0"E+3"', "[<1]0%;0", "0%%"]
BOUNDS = ['">"0', "\\≥0", "0+", '0"→"', '0"*"', '[>=3000]"run-out";0']


@pytest.mark.parametrize(
    ("title", "number_format", "expected"),
    [
        ("zone_width [mm]", '0" mm"', 30),
        ("zone_width [m]", "#,##0.0\\ \\m", 30000),
        ("zone_width [in]", '# ?/8\\"', 762),
        ("flow_angle [deg]", "0°", 30),
    ],
)
def test_a_format_may_repeat_the_unit_of_its_header(workbook, title, number_format, expected):
    (row,) = read(workbook([title], [30], formats={"A2": number_format}))
    assert [*row.values.values()] == [pytest.approx(expected)]
    (bare,) = read(workbook([title.split()[0]], [30], formats={"A2": number_format}))
    assert number_format in bare.error


@pytest.mark.parametrize(
    "number_format", ['0.0," mm"', '">"0" mm"', '0" mm*"', *UNITS, *SCALES, *BOUNDS]
)
def test_any_other_format_refuses_its_cell_alone(workbook, number_format):
    table = ["name", "zone_width [mm]"], [1, 3000], [2, 4000]
    first, second = read(workbook(*table, formats=dict.fromkeys(["A3", "B2"], number_format)))
    assert "zone_width" in first.error
    assert number_format in first.error
    assert (second.name, second.values) == ("2", {"zone_width": 4000})


@pytest.mark.parametrize(
    ("title", "stored", "number_format"),
    [
        ("zone_width", "3000", '@" in"'),
        ("ground_position", 3000, '0" m"'),
        ("ground_position", "0,3000", '@" m"'),
        ("ref_axial_force", 3000, '0" kN"'),
    ],
)
def test_so_it_does_for_text_a_list_or_a_reference(workbook, title, stored, number_format):
    (row,) = read(workbook([title], [stored], formats={"A2": number_format}))
    assert number_format in row.error


def test_a_unit_in_the_format_of_a_title_is_refused(workbook):
    with pytest.raises(InputError, match=r"t\.xlsx: .*zone_width"):
        read(workbook(["zone_width"], [3000], formats={"A1": '@" (in)"'}))


def test_a_unit_in_the_format_of_a_curve_is_refused(workbook):
    table = ["true_strain", "true_stress"], [0.002, 400], [0.1, 550]
    with pytest.raises(InputError, match="row 3: true_stress"):
        read(None, curve=workbook(*table, formats={"B3": '0" ksi"'}))


def test_a_run_out_in_a_format_is_never_fitted_as_a_failure(workbook, write):
    runs = ([10 + i, 0.03 - 0.002 * i] for i in range(6))
    workbook(["thickness", "peak_tensile_strain"], *runs, formats={"B4": '">"0.000'})
    keys = 'model = "pipeline"\ntarget = "peak_tensile_strain"\ndata = "t.xlsx"\n'
    fixed = '[fixed]\ndiameter = 610\ngrade = "X65"\nground_displacement = 2000'
    with pytest.raises(InputError, match="row 4: peak_tensile_strain"):
        weldbench.calibrate(write("study.toml", keys + fixed))


def test_a_merged_unit_holds_for_each_of_its_columns(workbook):
    (row,) = read(workbook(["diameter", "thickness"], ["in"], [24, 0.5], merged="A2:B2"))
    assert row.values == {"diameter": 609.6, "thickness": 12.7}


@pytest.mark.parametrize(
    ("thickness", "width", "expected"),
    [
        ("17,6", "200.000", "could be thousands"),
        ("17,6", 200.125, 200.125),
        ("17.6", "200.125", 200.125),
        (17.6, "200.000", "could be thousands"),
        (17.6, "200,000", "could be thousands"),
    ],
)
def test_only_text_can_have_thousands_points(workbook, thickness, width, expected):
    (row,) = read(workbook(["thickness", "zone_width [mm]"], [thickness, width]))
    if isinstance(expected, str):
        assert expected in row.error
    else:
        assert (row.values["zone_width"], row.warnings) == (expected, ())


FORMULA = r'<c r="B2".*?</c>'
AWAITING = ' fullCalcOnLoad="1"'


@pytest.mark.parametrize(
    ("cell", "is_awaiting", "expected"),
    [
        ("><f>2*7</f><v>0</v>", True, "refused"),
        ("><f>2*7</f><v>0.0</v>", True, "refused"),
        (' t="str"><f>2*7</f><v></v>', True, "refused"),
        (' t="str"><f>2*7</f><v>0</v>', True, "refused"),
        (' t="str"><f>2*7</f>', False, "refused"),
        ("><f>2*7</f><v/>", False, "refused"),
        ('><f t="shared" si="0"/><v>0</v>', True, "refused"),
        ("><f>2*7</f><v>14</v>", True, 14),
        ("><v>0</v>", True, 0),
        (' t="str"><f>""</f><v></v>', False, None),
    ],
)
def test_a_formula_counts_only_once_it_is_calculated(workbook, cell, is_awaiting, expected):
    path = workbook(["diameter", "flow_angle"], [610, 1])
    rewrite(path, FORMULA, f'<c r="B2"{cell}</c>')
    rewrite(path, AWAITING, AWAITING if is_awaiting else "")
    if expected == "refused":
        with pytest.raises(InputError, match=r"t\.xlsx: .*B2"):
            read(path)
    else:
        assert read(path)[0].values.get("flow_angle") == expected


def test_a_zero_is_no_result_if_calculation_is_off_or_nothing_shows_that_it_was_on(workbook):
    path = workbook(["diameter", "flow_angle"], [610, 1])
    rewrite(path, FORMULA, '<c r="B2"><f>2*7</f><v>0</v></c>')
    rewrite(path, AWAITING, ' calcMode="manual" calcOnSave="0"')
    with pytest.raises(InputError, match="B2"):
        read(path)
    (row,) = read(rewrite(path, ' calcOnSave="0"', ""))
    assert "B2" in row.error
    (row,) = read(rewrite(path, "<workbookPr", '<fileVersion appName="xl"/><workbookPr'))
    assert row.values["flow_angle"] == 0


def test_a_zero_is_a_result_where_others_of_its_column_were_calculated(workbook):
    path = rewrite(workbook(["diameter", "flow_angle"], [610, 1], [610, 1]), AWAITING, "")
    rewrite(path, FORMULA, '<c r="B2"><f>7-7</f><v>0</v></c>')
    rewrite(path, r'<c r="B3".*?</c>', '<c r="B3"><f>2*7</f><v>14</v></c>')
    assert [row.values["flow_angle"] for row in read(path)] == [0, 14]


@pytest.mark.parametrize(
    ("cells", "number_format", "is_refused"),
    [
        ("B2:B9", '0" m"', True),
        ("A7 B2", "0.0,", True),
        ("B3", '0" m"', False),
        ("B2", "0.00", False),
    ],
)
def test_a_unit_in_a_conditional_format_is_refused(workbook, cells, number_format, is_refused):
    path = workbook(["diameter", "zone_width"], [610, 3000])
    book = openpyxl.load_workbook(path)
    style = DifferentialStyle(numFmt=NumberFormat(200, number_format))
    book.active.conditional_formatting.add(cells, Rule("expression", dxf=style, formula=["TRUE"]))
    book.save(path)
    assert bool(read(path)[0].error) == is_refused


def test_so_is_one_that_a_newer_rule_holds_itself(workbook):
    rule = (
        '<extLst><ext uri="{78C0D931-6437-407d-A8EE-F0AAD7539E65}" xmlns:x14="urn:x14">'
        "<x14:conditionalFormattings><x14:conditionalFormatting><x14:cfRule><x14:dxf>"
        '<numFmt numFmtId="200" formatCode="0.0,"/></x14:dxf></x14:cfRule><x14:sqref>A2</x14:sqref>'
        "</x14:conditionalFormatting></x14:conditionalFormattings></ext></extLst></worksheet>"
    )
    first, second = read(rewrite(workbook(["zone_width"], [3000], [4000]), "</worksheet>", rule))
    assert ("0.0," in first.error, second.values) == (True, {"zone_width": 4000})


def test_an_array_formula_covers_its_whole_range(workbook):
    path = workbook(["remark", "flow_angle"], [1, 0])
    rewrite(path, r'<c r="A2".*?</c>', '<c r="A2"><f t="array" ref="A2:B2">{1,2}</f><v>0</v></c>')
    with pytest.raises(InputError, match="B2"):
        read(path, ignore_unknown=True)


def test_an_uncalculated_formula_matters_only_where_it_is_read(workbook):
    path = workbook(["=TODAY()"], ["diameter", "thickness", "remark"], [610, "=1", "=2"])
    assert read(path, ignore_unknown=True, thickness=9)[0].values["diameter"] == 610
    with pytest.raises(InputError, match="B1"):
        read(workbook(["diameter", '="thickness"'], [610, 9]), ignore_unknown=True)
    with pytest.raises(InputError, match="B2"):
        read(None, curve=workbook(["true_strain", "true_stress"], [0.1, "=500"]))


def test_strict_open_xml_is_read_with_its_formats(workbook):
    path = workbook(["grade", "hardening_strain [%]"], ["X65", 0.04], formats={"B2": "0%"})
    strict = "http://purl.oclc.org/ooxml/"
    rewrite(
        path, r"http://schemas.openxmlformats.org/(\w+ml|officeDocument)/2006/", rf"{strict}\1/"
    )
    assert read(path)[0].values == {"grade": "x65", "hardening_strain": 0.04}


def test_a_table_in_a_hidden_sheet_is_named(tmp_path):
    book = openpyxl.Workbook()
    hidden = book.create_sheet("cases")
    hidden.append(["diameter"])
    hidden.sheet_state = "hidden"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="'cases'"):
        read(tmp_path / "t.xlsx")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("text", ["x" * 32_768, "a b  cd" * 30_000, "\U00020bb7" * 20_000], ids=len)
def test_long_text_reads_back_whole(tmp_path, text, suffix):
    rows = [["a", text, "1"], ["b", "short", "2"]]
    write_table(tmp_path / "t.csv", ["name", "note", "diameter"], rows, xlsx=True)
    table = read_table(tmp_path / f"t{suffix}", {"name": False, "diameter": True})
    assert [list(filter(None, cells)) for cells in table.rows.values()] == rows
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert max(len((cell.value or "").encode("utf-16-le")) for cell in sheet[2]) <= 2 * 32_767


def test_results_with_a_long_curve_read_back_as_the_same_case(tmp_path):
    strains = [0.002 + i / 70_000 for i in range(7000)]
    curve = {"curve_strain": strains, "curve_stress": [400 + 900 * min(x, 0.04) for x in strains]}
    inputs = {"diameter": 610, "thickness": 14, "ground_displacement": 3000, **curve}
    inputs["curve_measure"] = "true"
    weldbench.run_cases("pipeline", inputs=inputs, fe=False, out=tmp_path, xlsx=True)
    for name in ("results.csv", "results.xlsx"):
        (row,) = read(tmp_path / name, ignore_unknown=True)
        for key, points in curve.items():
            np.testing.assert_allclose(row.values[key], points, rtol=1e-14)


def test_a_hidden_row_of_a_curve_is_refused(workbook):
    path = workbook(["true_strain", "true_stress"], [0.002, 400], [0.05, 500], [0.1, 550])
    with pytest.raises(InputError, match="row 3"):
        read(None, curve=rewrite(path, '<row r="3"', '<row r="3" hidden="1"'))
