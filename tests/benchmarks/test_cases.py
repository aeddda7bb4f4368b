import pytest

from tests.messages import holding, holds
from tests.tables.lines import read
from weldbench import InputError
from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS

TABLE = "name,diameter [in],thickness,profile,ref_tensile_strain [%]\n東,24,13.6,step,1.5\n"
VALUES = {"diameter": 609.6, "thickness": 13.6, "profile": "step"}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8"),
        (TABLE, "utf-8-sig"),
        (TABLE.replace(",", "\t"), "utf-16"),
        (TABLE.replace("\n", "\r\n"), "utf-8"),
        (TABLE.replace("\n", "\r"), "utf-8"),
        (TABLE.replace(",", ";"), "utf-8"),
        ("sep=;\n" + TABLE.replace(",", ";"), "utf-8"),
        (TABLE.replace(",", " , "), "utf-8"),
        (TABLE.replace("\n", ",,\n"), "utf-8"),
        ("\n" + TABLE.replace("\n", "\n,,,,\n"), "utf-8"),
        (TABLE.replace("diameter [in]", "Diameter (in)").replace("step", "Step"), "utf-8"),
        (TABLE.replace("ref_tensile_strain", "Ref tensile-strain"), "utf-8"),
        (TABLE.replace("24", "609.6 mm"), "utf-8"),
    ],
)
def test_a_table_reads_the_same_however_it_is_saved(write, text, encoding):
    (row,) = read(write("t.csv", text, encoding))
    assert (row.name, row.values, row.reference) == ("東", VALUES, {"tensile_strain": 0.015})


@pytest.mark.parametrize("schema", ["", "schema = 1\n"])
def test_a_toml_file_is_one_case(write, schema):
    (row,) = read(
        write("c.toml", f'{schema}diameter = "24 in"\nthickness = 13.6\nprofile = "step"')
    )
    assert row.values == VALUES


@pytest.mark.parametrize(
    "file", [("t.csv", "yield_strength\n448\n"), ("c.toml", "yield_strength = 448")]
)
def test_a_grade_overrides_the_strengths_in_a_file(write, file):
    assert read(write(*file), grade="X42")[0].values == {"grade": "x42"}


def test_overrides_replace_cells_unread(write):
    rows = read(write("t.csv", "diameter [in],thickness\n24,?\n,9\n"), thickness="1 cm")
    assert [row.values for row in rows] == [{"diameter": 609.6, "thickness": 10}, {"thickness": 10}]


@pytest.mark.parametrize(
    ("bad", "named"),
    [
        ("610;abc", ["thickness", "abc"]),
        ("610;13,600", ["thickness", "13,600", "thousands"]),
        ("1.200;9", ["diameter", "1.200", "thousands"]),
        ("610", ["1 cells", "2"]),
        ("610;13;", ["3 cells", "2"]),
        ("610;13;6", ["3 cells", "2"]),
    ],
)
def test_a_bad_row_carries_its_own_error(write, bad, named):
    path = write("t.csv", f"diameter;thickness\n\n{bad}\n500;9\n")
    first, second = read(path)
    assert holds(first.locate(first.error), f"{path}, row 3", *named)
    assert second.values == {"diameter": 500, "thickness": 9}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.csv", "diamter\n3\n", "diamter.*mean diameter"),
        ("t.csv", "ref_tensle_strain\n3\n", "did you mean ref_tensile_strain"),
        ("t.csv", "diameter,Diameter [in]\n3,4\n", "diameter is given twice"),
        ("t.csv", "diameter [MPa]\n3\n", "diameter.*MPa.* mm"),
        ("t.csv", "diameter\n", "no data"),
        ("t.csv", "", "no data"),
        ("t.csv", 'name\n"open\nb\n', "check the quotes"),
        ("t.csv", "name\n\x81\n", "line 2.*UTF-8"),
        ("t.xlsx", "PK", "save the sheet as CSV"),
        ("c.toml", "diameter = 3 m", "not valid TOML"),
        ("c.toml", "[pipe]\ndiameter = 3", "unknown input 'pipe'"),
        ("c.toml", "schema = 2", "upgrade weldbench"),
    ],
)
def test_a_bad_file_is_refused_by_name(write, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(write(name, text, "latin-1"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("diameter =\u00a0610", "no-break space"),
        ("diameter\u200b = 610", "zero width space"),
        ("diameter = \u201c24 in\u201d", "left double quotation mark"),
        ("diameter = \u2212610", "minus sign"),
        ("diameter =\n", "need quotes"),
    ],
)
def test_a_pasted_character_that_breaks_toml_is_named(write, line, cause):
    with pytest.raises(InputError, match=f"line 2.*{cause}"):
        read(write("c.toml", f"thickness = 13.6\n{line}"))


def test_unknown_columns_can_be_ignored_but_not_unknown_overrides(write):
    path = write("t.csv", "diameter,remark\n610,old\n")
    (row,) = read(path, ignore_unknown=True)
    assert row.values == {"diameter": 610}
    assert holding(row.warnings, "ignored", "remark")
    with pytest.raises(InputError, match="thicknes"):
        read(path, ignore_unknown=True, thicknes=3)


def test_ignore_unknown_is_offered_only_where_it_would_work(write):
    for path in (write("t.csv", "diameter,remark\n610,old\n"), write("c.toml", "remark = 1")):
        with pytest.raises(InputError, match="--ignore-unknown"):
            read(path)
        with pytest.raises(InputError, match=r"pipeline`$"):
            read_cases(MODELS["pipeline"], path, {})
    with pytest.raises(InputError, match=r"pipeline`$"):
        read(None, remark=1)


@pytest.mark.parametrize("dash", ["-", "[-]", "(-)", "--", "\u2013", "\u2014", "\uff0d"])
def test_a_dash_in_a_units_row_is_no_unit(write, dash):
    header = "name,diameter [in],thickness,poisson_ratio,hardening_strain [-],flow_angle"
    units = ",".join([dash, dash, "cm", dash, dash, dash])
    (row,) = read(write("t.csv", f"{header}\n{units}\na,24,1,0.3,0.04,45\n"))
    assert list(row.values.values()) == [609.6, 10, 0.3, 0.04, 45]
    (row,) = read(write("t.csv", f"diameter,zone_width\nmm,{dash}\n610,200\n"))
    assert "zone_width 200 has no unit" in row.error


def test_a_dash_contradicts_a_percentage(write):
    with pytest.raises(InputError, match=r"hardening_strain.*percent.*header"):
        read(write("t.csv", "hardening_strain [%]\n-\n0.04\n0.05\n"))


def test_a_first_row_of_fractions_is_no_units_row(write):
    rows = read(write("t.csv", "diameter [in],thickness [in]\n3/4,1/8\n12 3/4,3/8\n"))
    assert [list(row.values.values()) for row in rows] == [[19.05, 3.175], [323.85, 9.525]]


@pytest.mark.parametrize(
    ("title", "labels", "names", "warns"),
    [
        ("", ["0", "1"], ["case 1", "case 2"], False),
        ('""', ['"1"', '"2"'], ["case 1", "case 2"], False),
        ("Unnamed: 0", ["7", "3"], ["case 1", "case 2"], False),
        (",Unnamed: 0.1,index", ["0,0,4", "1,1,9"], ["case 1", "case 2"], False),
        ("", ["quay", "river"], ["quay", "river"], True),
    ],
)
def test_the_index_of_a_data_frame_is_passed_over(write, title, labels, names, warns):
    rows = read(write("t.csv", f"{title},diameter\n{labels[0]},610\n{labels[1]},762\n"))
    assert [(row.name, row.values, bool(row.warnings)) for row in rows] == [
        (name, {"diameter": diameter}, warns)
        for name, diameter in zip(names, (610, 762), strict=True)
    ]


@pytest.mark.parametrize(
    "text",
    [",diameter\n13.6,610\n", ",diameter\n45,610\n", "diameter,\n610,0\n", ",name\nstep,a\n"],
)
def test_any_other_column_needs_its_header(write, text):
    assert "no header" in read(write("t.csv", text))[0].error


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["14\t2.500"], "could be thousands"),
        (["14\t2.500", "14\t800"], "could be thousands"),
        (["14\t2.500", "14\t1.200.000"], "could be thousands"),
        (["13,6\t2.500"], "could be thousands"),
        (["13.6\t2.500", "14\t800"], None),
    ],
)
def test_a_point_between_tabs_is_decimal_only_on_evidence(write, rows, expected):
    row = read(write("t.tsv", "\n".join(["thickness\tzone_width [mm]", *rows])))[0]
    said = row.error or "".join(row.warnings)
    assert expected in said if expected else (row.values["zone_width"], said) == (2.5, "")


@pytest.mark.parametrize(
    "note",
    [
        *("Units: m", "All dimensions in inches", "(単位\uff1acm)", "Units,m", "Units: kN, m"),
        *("Units: in", "Units are in mm and kPa", "Lengths [ft]", "Imperial units: US", "unit=bar"),
    ],
)
def test_a_unit_in_a_title_is_refused_over_bare_numbers(write, note):
    with pytest.raises(InputError, match=r"t\.csv: row 1 "):
        read(write("t.csv", f"{note}\nname,diameter,pressure\na,24,7\n"))


@pytest.mark.parametrize(
    "text",
    [
        "Units: mm, MPa\ndiameter,flow_angle\n600,45",
        "Units are in mm\ndiameter,flow_angle\n600,45",
        "Crossing in Kobe\ndiameter,flow_angle\n600,45",
        "Units: m\ndiameter [m],flow_angle\n0.6,45",
        "Units: m\ndiameter,flow_angle\n0.6 m,45",
    ],
)
def test_a_title_that_contradicts_no_number_is_passed_over(write, text):
    (row,) = read(write("t.csv", text))
    assert (row.values, row.warnings) == ({"diameter": 600, "flow_angle": 45}, ())


@pytest.mark.parametrize("title", ["zone_widht", "Zone width m", "presure [MPa]"])
def test_a_misspelt_input_is_not_passed_over(write, title):
    with pytest.raises(InputError, match="too like"):
        read(write("t.csv", f"diameter,{title}\n610,7\n"), ignore_unknown=True)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"curve_strain": "0.2,1,5 %"}, "on its last number alone"),
        ({"curve_strain": "[0.002,0.01,0.0"}, "cut short"),
        ({"curve [ksi]": "c.csv"}, "takes no unit"),
    ],
)
def test_a_list_that_could_be_misread_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        read(None, **inputs)
