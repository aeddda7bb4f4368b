"""The [section] of a model file: how it is read, what it refuses, and its drawing."""

import json
import math
from pathlib import Path

import pytest

import weldbench
from scripts.random_cases import GALLERY, random_section
from weldbench import InputError
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.fem.meshing import gmsh_process

pytestmark = pytest.mark.usefixtures("gmsh")

FILLET, EDGE = (built_in_file(f"sections/{x}.toml").read_text() for x in ("fillet", "edge-crack"))
EDGE_K = EDGE.replace("[outputs.life]", "[outputs.life]\nfe = false")
TOE = '["attachment/2 + leg", "thickness/2", "radius"]'
EXAMPLES = Path(__file__).parents[2] / "examples"


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1) if old else text + new


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (FILLET, "notches", "notchs", "section: .*notchs.*notches"),
        (FILLET, "near =", "neer =", "notches, entry 1, neer: .*mean near"),
        (FILLET, "near =", "at =", "notches, entry 1, at: unknown key"),
        (
            FILLET,
            '[200, "thickness/2"]',
            '[200, "thicknes/2"]',
            "outline, entry 3, entry 2: .*did you",
        ),
        (FILLET, '[200, "thickness/2"]', '[200, "c"]', "c is a coefficient"),
        (FILLET, "toe.stress", "toe.stres", "outputs.kt.fe: .*did you mean toe.stress"),
        (FILLET, "toe.stress", "tip1.k1", "tip1.k1 needs cracks"),
        (FILLET, "toe.stress", "limit_factor", "needs materials, with a yield_strength"),
        (FILLET, "toe.stress / '1 MPa'", "leg / radius", "no output uses a result"),
        (EDGE, "[outputs.life]", "[outputs.cycles]", "outputs.cycles.fe: .*fe = false"),
        (FILLET, 'hold = "y"', 'hold = "z"', "supports, entry 1, hold"),
        (FILLET, "", '\n[solver]\ncommand = ["a"]', "keep one of them"),
        (FILLET, "", 'idealisation = "shell"', "idealisation"),
        (FILLET, "", 'geometry = "a.dxf"', "either a geometry or an outline"),
        (EDGE, "MPa*mm^0.5", "MPa", r"outputs.k1.fe: .*MPa\*mm\^0.5.* converted to MPa;"),
        (EDGE, '[0, "depth"]', '[0, "stress_range"]', "stress_range.* MPa.* mm"),
        (EDGE, "", 'forces = [{ at = [0, 25], force = [0, "-width"] }]', "divide it by the thick"),
        (EDGE, "", 'forces = [{ at = [0, 25], force = [0, "6 kN"] }]', "converted to N/mm"),
        (EDGE, "exponent = 3, ", "", "growth, exponent: this is missing"),
    ],
)
def test_a_mistake_is_refused_when_the_file_is_read(write, text, old, new, message):
    with pytest.raises(InputError, match=message) as refusal:
        weldbench.models(write("m.toml", changed(text, old, new)))
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "old", "new", "inputs", "message"),
    [
        (FILLET, "", "", {"radius": 30}, r"30 mm.*\(16, 10\).*not fit"),
        (FILLET, "", "", {"radius": -1}, r"radius.*\(16, 10\).*least 0"),
        (FILLET, "", "", {"radius": 0}, r"sharp corner \(16, 10\).*radius"),
        (FILLET, TOE, TOE.replace(', "radius"', ""), {}, r"sharp corner \(16, 10\)"),
        (FILLET, "", "", {"attachment": -30, "radius": 0.1}, r"outline cross at \(0, "),
        (FILLET, '0]], hold = "y"', '0]], hold = "x"', {}, "free to slide in y"),
        (
            FILLET,
            "",
            "holes = [{ centre = [90, 5], radius = 6 }]",
            {},
            r"\(90, 5\), cuts the section",
        ),
        (FILLET, "", "holes = [{ centre = [90, 50], radius = 6 }]", {}, "hole 1.* lies outside"),
        (FILLET, "", "holes = [{ centre = [90, 6], radius = 4 }]", {}, r"touch at \(90, 10\)"),
        (FILLET, "", "cracks = [[[16, 10], [16, 9]]]", {}, "its radius has buried"),
        (
            FILLET,
            "",
            'idealisation = "plane stress"\nmaterials = { grade = "Y" }',
            {},
            "unknown grade",
        ),
        (EDGE_K, "", "", {"depth": 26}, r"to \(0, 26\) leaves the body"),
        (EDGE_K, "", "", {"depth": -0.5}, r"crack 1, from \(0, -1\).* outside"),
        (EDGE_K, "", "", {"stress_range": 0}, "every traction is 0"),
        (EDGE_K, "", 'idealisation = "axisymmetric"', {}, r"reaches \(-150, .*x is the radius"),
        (EDGE_K, ', { at = [150, 0], hold = "y" }', "", {}, r"free to turn about \(-150, 0\)"),
        (EDGE, '"width/2 - depth"', '"width"', {}, r"leaves the body.* at \(0, 25\), after 24.5"),
        (EDGE_K, "[[[0, -1]", '[[[0, "26 - width"]', {"width": 27}, r"\(0, -1\) and has left"),
        (EDGE_K, "[0, -1]", '[0, "24 - width"]', {"width": 23.9}, "is numbered otherwise"),
    ],
)
def test_an_invalid_case_names_the_place(write, text, old, new, inputs, message):
    text = changed(text, old, new).replace(
        "default = 0.5", "default = 2" if "26" in new else "default = 0.5"
    )
    with pytest.raises(InputError, match=message):
        weldbench.run(write("m.toml", text), accuracy="quick", **inputs)


def test_an_invalid_geometry_costs_a_sweep_only_those_cases(write, in_process):
    study = {"model": write("m.toml", FILLET), "target": "kt", "samples": 16, "accuracy": "quick"}
    found = weldbench.calibrate(study | {"vary": {"radius": [1, 24]}})
    fits = 10 * math.sqrt(2) / 2 / math.tan(math.pi / 8)
    for sample in found.samples:
        assert sample.status == ("used" if sample.inputs["radius"] < fits else "impossible")
    assert sum("does not fit" in sample.message for sample in found.samples) >= 4


def test_a_study_solves_only_for_its_target_and_a_run_is_not_given_that(write, in_process):
    model = write("m.toml", EDGE.replace("[section]", '[section]\nkinematics = "linear"'))
    study = {"model": model, "target": "k1", "accuracy": "quick", "sampling": "grid", "samples": 5}
    weldbench.calibrate(study | {"vary": {"depth": [0.5, 20]}})  # past the end of the growth
    assert weldbench.run(model, depth=0.5, accuracy="quick").fe.keys() == {"k1", "life"}


def test_a_derived_name_serves_everywhere_and_hides_no_angle():
    inputs = {"angle": {"unit": "deg", "default": 60}}
    model = {"inputs": inputs, "derived": {"half": "angle / 2"}}
    outputs = {"y": {"formula": "sin(radians(half))"}}
    assert weldbench.run(model | {"outputs": outputs}).formula["y"] == pytest.approx(0.5)
    with pytest.raises(InputError, match="is in degrees"):
        weldbench.run(model | {"outputs": {"y": {"formula": "sin(half)"}}})


@pytest.mark.parametrize("name", GALLERY)
def test_the_gallery_solves_draws_and_calibrates(name, tmp_path, in_process):
    path = EXAMPLES / f"gallery/{name}.toml"
    result = weldbench.run(path, accuracy="quick", out=tmp_path, **random_section(path, 1000))
    assert 0.3 < min(result.ratio.values()) <= max(result.ratio.values()) < 3
    assert "The section as drawn" in (tmp_path / "report.html").read_text("utf-8")
    scores = weldbench.calibrate(path.with_stem(f"{name}-study"), accuracy="quick").cross_validation
    assert scores["refitted form"].rms < scores["formula"].rms


def test_a_drawing_needs_no_mesh_and_shows_a_faulty_section(cli, write, tmp_path, monkeypatch):
    monkeypatch.delattr(gmsh_process, "_MESHER")
    model = write("m.toml", EDGE)
    assert cli("export", model, "--to", tmp_path / "a.svg")[0] == 0
    labels = ("tip1", "support 2: displacement y = 0 mm", "traction 2: 100 MPa")
    assert all(f"<!-- {x} -->" in (tmp_path / "a.svg").read_text() for x in labels)
    status, _, error = cli("export", model, "depth=30", "--to", tmp_path / "b.png")
    assert (status, (tmp_path / "b.png").read_bytes()[1:4]) == (2, b"PNG")
    assert "leaves the body" in error


def test_each_class_is_shown_with_its_scheme(cli):
    out = cli("run", "cruciform", "crack_site=toe", "root_half_length=0", "--no-fe")[1]
    assert all(x in out for x in ("JSSC G", "IIW FAT 56"))  # 155 / 2.48 is 62.5 MPa


def test_cracked_section_has_what_a_model_file_has(cli, write, tmp_path):
    case = write(
        "case.toml",
        """
        idealisation = "plane stress"
        outline = [[0, 0], [40, 0], [40, 100], [0, 100, 2]]
        holes = [{ centre = [25, 20], radius = "0.3 cm" }]
        cracks = [[[-1, 49], [4, 54]]]
        supports = [{ along = [[0, 0], [40, 0]], hold = "y" }, { at = [0, 0], hold = "x" }]
        pressures = [{ along = [[0, 100], [40, 100]], pressure = "-y" }]
        nominal_stress = 100
        materials = { grade = "X65" }
        notches = [{ name = "hole", near = [28, 20] }]
        growth = { by = 2, coefficient = 5.21e-13, exponent = 3, path = "free" }
        """,
    )
    assert cli("run", "cracked-section", case, "--accuracy", "quick", "--out", tmp_path)[0] == 0
    (result,) = json.loads((tmp_path / "results.json").read_text())["results"]
    fe = result["fe"]
    assert fe["k2_signed"] == fe["k2"] > 0 > fe["growth_angle"]
    assert (fe["notch_name"], fe["notch_stress"]) == (["hole"], [pytest.approx(300, rel=0.1)])
    assert 0.7 < fe["limit_factor"] / 4.5 < 1
    assert fe["j_integral"] > fe["k_equivalent"] ** 2 / 206000
    again = weldbench.run("cracked-section", accuracy="quick", cache=False, **result["inputs"])
    assert again.fe["life"] == fe["life"]


@pytest.mark.parametrize(
    ("idealisation", "body", "unit", "expected"),
    [
        ("body", "plane strain", "kN/mm", -0.1 * 10),
        ("axisymmetric", "plane strain", "kN", -0.1 * math.pi * (20**2 - 10**2)),
        ("body", "axisymmetric", "kN/mm", None),
    ],
)
def test_a_reaction_is_never_given_in_the_wrong_unit(write, idealisation, body, unit, expected):
    path = write(
        "ring.toml",
        f"""
        [inputs]
        body = {{ choices = ["plane strain", "axisymmetric"] }}
        [outputs.held]
        fe = "support1.y"
        unit = "{unit}"
        [section]
        idealisation = "{idealisation}"
        outline = [[10, 0], [20, 0], [20, 30], [10, 30]]
        supports = [{{ along = [[10, 0], [20, 0]], hold = "xy" }}]
        tractions = [{{ along = [[10, 30], [20, 30]], stress = [0, 100] }}]
        """,
    )
    (result,) = weldbench.run_cases(path, inputs={"body": body}, accuracy="quick")
    if expected is None:
        assert "cannot depend on an input" in result.error
    else:
        assert result.fe["held"] == pytest.approx(expected)


def test_a_limit_loads_error_covers_what_is_left_of_its_rise(monkeypatch):
    model, flaw = EXAMPLES / "gallery/girth-weld-flaw.toml", {"wall": 30, "offset": 0.8}
    flaw |= {"diameter": 330, "depth": 2.8, "steel": "X52", "cache": False}
    found = weldbench.run(model, **flaw)
    monkeypatch.setattr("weldbench.sections.fe.plastic.LEVELLED_OFF", 2e-5)
    further = weldbench.run(model, **flaw).fe["limit_factor"]
    assert 0 < further - found.fe["limit_factor"] < found.fe_error["limit_factor"]


def test_a_limit_load_has_the_same_error_on_a_worker():
    model, flaw = EXAMPLES / "gallery/girth-weld-flaw.toml", {"wall": 30, "offset": 0.8}
    flaw |= {"diameter": 330, "depth": 2.8, "steel": "X52"}
    here = weldbench.run(model, **flaw, cache=False)
    there, _ = weldbench.run_cases(model, [flaw, flaw | {"depth": 3}], jobs=2, cache=False)
    assert there.fe_error == pytest.approx(here.fe_error, rel=1e-4)
