from xml.etree import ElementTree

import pytest

import weldbench

# Of the attributes that junit-10.xsd allows each element, those that we have a use for.
ALLOWED = {
    "testsuites": {"name", "tests", "failures", "errors"},
    "testsuite": {"name", "tests", "failures", "errors", "skipped"},
    "testcase": {"name", "classname"},
    "system-out": set(),
} | {tag: {"type", "message"} for tag in ("failure", "error", "skipped")}


@pytest.mark.parametrize(
    ("changes", "tag", "count"),
    [
        ({}, "system-out", None),
        ({"expected": 0.02}, "failure", "failures"),
        ({"rtol": 1e-6}, "failure", "failures"),
        ({"quantity": '"capacity_displacement"'}, "error", "errors"),
        ({"known_discrepancy": '"why"', "pinned": 0.0166, "expected": 1}, "skipped", "skipped"),
    ],
)
def test_each_status_has_its_element_and_names_stay_text(suite, tmp_path, changes, tag, count):
    weldbench.verify(suite(name=r'"<script>&\u0001"', **changes), junit=tmp_path / "junit.xml")
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    (case,) = root.iter("testcase")
    assert (case.get("name"), case[0].tag) == ("<script>& ", tag)
    assert " of pipeline" in case[0].text
    for key in ("failures", "errors", "skipped"):
        assert root[0].get(key) == ("1" if key == count else "0")
    assert root.attrib == {"name": "weldbench"} | {
        key: root[0].get(key) for key in ("tests", "failures", "errors")
    }
    assert all(set(element.attrib) <= ALLOWED[element.tag] for element in root.iter())


def test_names_are_distinct_within_a_suite_and_across_folders(cli, suite, tmp_path):
    text = suite(actual='"formula"').read_text()
    paths = [tmp_path / name for name in ("a/x/s.toml", "b/x/s.toml", "c/s.toml", "t.toml")]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + text)
    again = tmp_path / "c/../t.toml"
    out = cli("verify", *paths, again, "--junit", tmp_path / "junit.xml")[1]
    cases = ElementTree.parse(tmp_path / "junit.xml").iter("testcase")
    assert [(case.get("classname"), case.get("name")) for case in cases] == [
        (suite, name)
        for suite in ("a/x/s", "b/x/s", "c/s", "t")
        for name in ("case 9", "case 9 (2)")
    ]
    assert "fail: b/x/s: case 9:" in out
