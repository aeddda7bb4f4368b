import pytest

import weldbench
from weldbench import InputError
from weldbench.files.reading import Reading, read_text

KOREAN = ["배관", "관1", "매립지 A", "하천 횡단", "부산항", "제1구간", "특징", "A구역"]
SIMPLIFIED = ["管道", "管1", "河流穿越", "工况A", "软土", "码头", "山石", "A段"]
TRADITIONAL = ["管線", "道", "河川穿越", "北區", "碼頭", "甲段", "A案"]
NAMES = [
    *((name, "cp949") for name in KOREAN),
    *((name, "gbk") for name in SIMPLIFIED),
    *((name, "big5") for name in TRADITIONAL),
    ("護岸", "euc_jp"),
]


def table(name):
    return f"name,diameter\n{name},3\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("배관", "cp949"),
        ("管道", "gbk"),
        ("護岸", "cp932"),
        ("Müller", "cp1252"),
        ("a", "utf-16-le"),
    ],
)
def test_no_encoding_is_guessed(write, name, encoding):
    with pytest.raises(InputError, match=r"t\.csv.*--encoding"):
        read_text(write("t.csv", table(name), encoding))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *NAMES,
        *(("東", x) for x in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "iso2022_jp")),
        ("Müller", "cp850"),
        ("Přerov", "cp1250"),
        ("Αθήνα", "cp1253"),
        ("ɽʯ", "utf-8"),
    ],
)
def test_a_stated_encoding_is_honoured(write, name, encoding):
    with Reading(encoding):
        assert read_text(write("t.csv", table(name), encoding)) == table(name)


@pytest.mark.parametrize("order", ["le", "be"])
def test_utf16_needs_no_mark_and_no_plain_letter_once_it_is_stated(write, order):
    text = "直径、板厚、材質、名称\n"
    with Reading(f"utf-16-{order}"):
        assert read_text(write("t.csv", text, f"utf-16-{order}")) == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("stated", ["cp949", "gbk", "cp1252"])
@pytest.mark.parametrize("name", ["배관", "45°", "Müller"])
def test_a_byte_order_mark_comes_before_what_is_stated(write, name, stated, encoding):
    with Reading(stated):
        assert read_text(write("t.csv", table(name), encoding)) == table(name)


def test_one_command_reads_a_utf8_case_and_its_cp949_curve(write, pipe):
    write("곡선.csv", "true_strain,true_stress,비고\n0.002,400,항복\n0.1,600,\n", "cp949")
    case = write("c.toml", 'name = "배관"\nflow_angle = "45°"\ncurve = "곡선.csv"')
    (result,) = weldbench.run_cases("pipeline", case, inputs=pipe, fe=False, encoding="cp949")
    assert (result.name, result.inputs["flow_angle"]) == ("배관", 45)
    assert result.inputs["curve_stress"] == [400, 600]
    with pytest.raises(InputError, match="--encoding"):
        weldbench.run_cases("pipeline", case, inputs=pipe, fe=False)


def test_utf8_that_is_read_as_something_else_draws_a_warning(write, caplog):
    with Reading("cp1252"):
        read_text(write("t.csv", table("Müller"), "cp1252"))
        assert not caplog.text
        read_text(write("t.csv", table("Müller")))
    assert "t.csv" in caplog.text


def test_a_wrong_or_unknown_encoding_is_named(write):
    with Reading("cp949"), pytest.raises(InputError, match="line 2: the text is not cp949"):
        read_text(write("t.csv", table("café"), "cp1252"))
    for name in ("klingon", "hex"):
        with pytest.raises(InputError, match="unknown encoding"), Reading(name):
            pass
