"""STEP, DXF and .geo files, written by other programs, of a plate with a known answer."""

import math
import subprocess
import sys

import ezdxf
import numpy as np
import pytest
from ezdxf.addons import r12writer
from ezdxf.xclip import XClip

import weldbench
from tests.sections.drawn import model_of
from weldbench import InputError
from weldbench.sections.reading.cad import read_geometry

pytestmark = pytest.mark.usefixtures("gmsh")

# An elliptical hole with half-axes of 2 and 1 mm has Inglis's factor of 5.
OCC = """
SetFactory("OpenCASCADE");
Rectangle(1) = {-200, -200, 0, 400, 400};
Disk(2) = {0, 0, 0, 2, 1};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
"""
QUARTER = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {200, 0, 0}; Point(4) = {200, 200, 0};
Point(5) = {0, 200, 0}; Point(6) = {0, 1, 0};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {5, 4}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Curve Loop(1) = {1, 2, -3, 4, 5}; Plane Surface(1) = {1};
Physical Curve("base") = {1}; Physical Curve("axis") = {4}; Physical Curve("bore") = {5};
"""
CORNERS = [[-200, -200], [200, -200], [200, 200], [-200, 200]]
PULLED = {
    "supports": [{"along": CORNERS[:2], "hold": "y"}, {"at": CORNERS[0], "hold": "x"}],
    "tractions": [{"along": CORNERS[2:], "stress": [0, 1]}],
}
BORED = {
    "geometry_unit": "mm",
    "supports": [{"group": "base", "hold": "y"}, {"group": "axis", "hold": "x"}],
    "pressures": [{"group": "bore", "pressure": 10}],
}
HOLE = {"notches": [{"name": "hole", "near": [2, 0]}]}


def run(path, result="hole.stress", **keys):
    section = {"geometry": str(path)} | (keys if "supports" in keys else PULLED | keys)
    return weldbench.run(model_of(section, result), accuracy="quick")


def dxf(path, draw, scale=1.0, unit=4):
    document = ezdxf.new(units=unit)
    space = document.modelspace()
    space.add_lwpolyline([(x * scale, y * scale) for x, y in CORNERS], close=True)
    space.add_text("a note")
    document.layers.add("frame").off()
    space.add_line((-900, 0), (900, 0), dxfattribs={"layer": "frame"})
    draw(space)
    document.saveas(path)
    return path


@pytest.mark.parametrize(
    ("draw", "factor"),
    [
        (lambda x: x.add_circle((0, 0), 2), 3),
        (lambda x: (x.add_arc((0, 0), 2, 10, 200), x.add_arc((0, 0), 2, 200, 10)), 3),
        (lambda x: x.add_lwpolyline([(2, 0, 1), (-2, 0, 1)], format="xyb", close=True), 3),
        (lambda x: x.add_circle((-5, 0), 2, dxfattribs={"extrusion": (0, 0, -1)}), 3),
        (lambda x: x.add_ellipse((0, 0), (2, 0), 0.5), 5),
        (lambda x: x.add_ellipse((0, 0), (2, 0), 0.5).to_spline(), 5),
    ],
    ids=["circle", "arcs", "bulges", "mirrored", "ellipse", "spline"],
)
def test_a_dxfs_curves_stay_true(tmp_path, draw, factor):
    result = run(dxf(tmp_path / "a.dxf", draw), geometry_unit="mm", **HOLE)
    assert (result.fe["y"], result.warnings) == (pytest.approx(factor, rel=0.005), [])


def test_a_dxfs_unit_and_crack_layer(tmp_path):
    def crack(space):
        space.add_line((-0.1, 0), (0.1, 0), dxfattribs={"layer": "Crack"})

    path = dxf(tmp_path / "a.dxf", crack, scale=1 / 25.4, unit=1)
    stated, given = run(path, "tip1.k1"), run(path, "tip1.k1", geometry_unit="in")
    assert stated.fe == given.fe == {"y": pytest.approx(math.sqrt(math.pi * 2.54), rel=0.002)}
    assert stated.warnings == given.warnings == []


@pytest.mark.parametrize("unit", [0, 1, 6, None], ids=["none", "inches", "metres", "no header"])
def test_a_unit_that_is_missing_or_a_programs_default_must_be_given(tmp_path, unit):
    path = dxf(tmp_path / "a.dxf", lambda x: x.add_circle((0, 0), 2), unit=unit or 0)
    if unit is None:
        with r12writer(path) as bare:
            bare.add_polyline_2d(CORNERS, closed=True)
            bare.add_circle((0, 0), 2)
    with pytest.raises(InputError, match=r"it states .* geometry_unit ="):
        run(path, **HOLE)
    assert run(path, geometry_unit="mm", **HOLE).fe["y"] == pytest.approx(3, rel=0.005)


@pytest.mark.parametrize("short", [0, 1e-6, 0.001, -0.001])
def test_a_drawn_crack_opens_the_surface_that_it_nearly_meets(tmp_path, short):
    def crack(space):
        space.add_line((200 - short, 0), (198, 0), dxfattribs={"layer": "crack"})

    found = run(dxf(tmp_path / "a.dxf", crack), "tip1.k1").fe["y"]
    assert found == pytest.approx(1.1215 * math.sqrt(2 * math.pi), rel=0.005)


def test_a_curved_crack_has_the_k_of_its_arc(tmp_path):
    """Cotterell and Rice's K for an arc under equal stress both ways, from memory."""

    def crack(space):
        space.add_arc((0, 0), 2, 30, 150, dxfattribs={"layer": "crack"})

    supports = [{"along": CORNERS[:2], "hold": "y"}, {"along": CORNERS[::3], "hold": "x"}]
    pulled = [{"along": [*CORNERS[1:]], "pressure": -1}]
    path, half = dxf(tmp_path / "a.dxf", crack), math.radians(30)
    whole = math.sqrt(2 * math.pi * math.sin(2 * half)) / (1 + math.sin(half) ** 2)
    result = run(path, "tip1.k1", supports=supports, pressures=pulled)
    assert (result.fe["y"], result.warnings) == (pytest.approx(whole * math.cos(half), 0.01), [])


def test_layers_name_the_edges_of_a_half_with_its_crack(tmp_path):
    """The crack is a part of the outline, one group lies over another line, and one has a gap."""
    document = ezdxf.new(units=4)
    for layer, points in (
        ("Crack", [(0, 0), (1, 0)]),
        ("base", [(1, 0), (200, 0)]),
        ("0", [(200, 0), (200, 200), (0, 200), (0, 0)]),
        ("axis", [(0, 0), (0, 200)]),
        ("top", [(0, 200), (90, 200)]),
        ("top", [(90.001, 200), (200, 200)]),
    ):
        document.modelspace().add_lwpolyline(points, dxfattribs={"layer": layer})
    document.saveas(tmp_path / "a.dxf")
    supports = [{"group": "base", "hold": "y"}, {"group": "axis", "hold": "x"}]
    loads = [{"group": "top", "stress": [0, 1]}]
    found = run(tmp_path / "a.dxf", "tip1.k1", supports=supports, tractions=loads)
    assert found.fe["y"] == pytest.approx(math.sqrt(math.pi), rel=0.005)


@pytest.mark.parametrize("layers", [["0", "crack"], "0, Crack", '["0", "crack"]'])
def test_the_built_in_model_takes_layers_too(tmp_path, layers):
    def draw(space):
        space.add_line((-1, 0), (1, 0), dxfattribs={"layer": "crack"})
        space.add_line((0, -250), (0, 250), dxfattribs={"layer": "centre"})

    inputs = PULLED | {"geometry": dxf(tmp_path / "a.dxf", draw), "accuracy": "quick"}
    found = weldbench.run("cracked-section", layers=layers, **inputs)
    assert found.fe["k1"] == pytest.approx(math.sqrt(math.pi), rel=0.005)
    with pytest.raises(InputError, match=r"layer.*crak.*mean crack"):
        weldbench.run("cracked-section", layers=["0", "crak"], **inputs)


def test_a_curve_that_was_exported_as_thousands_of_lines(tmp_path):
    turn = np.arange(3000) * np.pi / 1500
    points = np.column_stack([2 * np.cos(turn), np.sin(turn)])
    path = dxf(tmp_path / "a.dxf", lambda x: x.add_lwpolyline(points, close=True))
    assert run(path, **HOLE).fe["y"] == pytest.approx(5, rel=0.005)


def test_a_slit_thinner_than_a_gap_keeps_both_its_sides(tmp_path):
    def slit(space):
        space.add_lwpolyline([(-9, 0), (9, 0), (9, 0.005), (-9, 0.005)], close=True)
        space.add_line((-3, 0), (3, 0))

    (hole,) = read_geometry(dxf(tmp_path / "a.dxf", slit), None, set()).holes
    assert sorted(hole) == [[-9, 0], [-9, 0.005], [9, 0], [9, 0.005]]


@pytest.mark.parametrize(
    ("added", "name"),
    [
        ("Point(7) = {50, 9, 0}; Point(8) = {60, 9, 0}; Line(9) = {7, 8};", "curve 9"),
        ('Line(9) = {6, 4}; Physical Curve("path") = {9};', "path"),
        (
            'Physical Surface("steel") = {1}; Line(8) = {1, 2}; Line(9) = {6, 1};'
            "Curve Loop(2) = {8, -5, 9}; Plane Surface(2) = {2};",
            "surface 2",
        ),
    ],
)
def test_a_script_s_unused_part_is_refused_until_it_is_left_out(write, added, name):
    path = write("a.geo", QUARTER + added + "\n")
    with pytest.raises(InputError, match=rf'leave_out = \["{name}"\]'):
        run(path, "support1.y", **BORED)
    assert run(path, "support1.y", leave_out=[name], **BORED).fe["y"] == pytest.approx(-10)


def test_a_geo_file_and_the_step_file_that_gmsh_makes_of_it(write, tmp_path):
    geo, step = write("a.geo", OCC), tmp_path / "a.step"
    script = "import gmsh, sys; gmsh.initialize(); gmsh.open(sys.argv[1]); gmsh.write(sys.argv[2])"
    subprocess.run([sys.executable, "-c", script, geo, step], check=True, capture_output=True)
    with pytest.raises(InputError, match="states no unit"):
        run(geo, **HOLE)
    with pytest.raises(InputError, match="states mm, but geometry_unit is cm"):
        run(step, geometry_unit="cm", **HOLE)
    with pytest.raises(InputError, match="layers picks from a DXF"):
        run(step, layers=["0"], **HOLE)
    for result in (run(geo, geometry_unit="mm", **HOLE), run(step, **HOLE)):
        assert (result.fe["y"], result.warnings) == (pytest.approx(5, rel=0.005), [])
    step.write_text(step.read_text().replace(".MILLI.,.METRE.", ".CENTI.,.METRE."))
    with pytest.raises(InputError, match=r"\(-200, -200\) is not on the boundary"):
        run(step, **HOLE)


def test_groups_name_supports_and_loads_and_an_edit_is_seen(write):
    for radius in (1, 2):
        text = QUARTER.replace("{1, 0, 0}", f"{{{radius}, 0, 0}}").replace(
            "{0, 1,", f"{{0, {radius},"
        )
        assert run(write("a.geo", text), "support1.y", **BORED).fe["y"] == pytest.approx(
            -10 * radius
        )


def block(space):
    space.doc.blocks.new("b").add_circle((0, 0), 2)
    return space.add_blockref("b", (0, 0))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda x: x.add_line((0, 0), (9, 0)), r"at \(0, 0\) mm on '0'.* ends"),
        (lambda x: x.add_line(*CORNERS[::2]), "3 curves meet"),
        (lambda x: x.add_circle((900, 0), 2), r"\(902, 0\) mm .* second piece"),
        (lambda x: (x.add_circle((0, 0), 2), x.add_circle((0, 0), 900)), "with no frame"),
        (lambda x: x.add_circle((0, 0, 5), 2), "must be flat"),
        (lambda x: x.add_3dface(CORNERS), "has a 3DFACE on layer '0'"),
        (lambda x: x.add_arc((0, 0), 2, 0, 357), "a gap of 0.1 mm"),
        (lambda x: x.add_circle((199, 0), 2), "meets the outline"),
        (lambda x: x.add_circle((-199, 0), 2), "meets the outline"),
        (
            lambda x: x.add_lwpolyline([(0, 0), (4, 4), (4, 0), (0, 4)], close=True),
            r"itself at \(2",
        ),
        (lambda x: x.add_circle((0, 0), 2, dxfattribs={"linetype": "CENTER"}), "is dashed"),
        (lambda x: x.add_lwpolyline(np.array(CORNERS) * 2, close=True), "may be a frame"),
        (lambda x: (x.doc.add_xref_def("b.dxf", "b"), x.add_blockref("b", (0, 0))), "another file"),
        (lambda x: x.add_blockref("b", (0, 0)), "'b' is not defined"),
        (lambda x: XClip(block(x)).set_block_clipping_path([(0, 0), (1, 1)]), "is clipped"),
        (lambda x: block(x).block().add_blockref("b", (9, 0)), "nested too deeply"),
        (lambda x: block(x).grid((999, 999), (5, 5)), "over 20000"),
        (lambda x: block(x).grid((20, 20), (5, 5)), "take 3204 points"),
        (lambda x: x.add_line((0, 0), (1e300, 0)), "far too large"),
    ],
)
def test_a_drawing_that_is_no_section_is_refused(tmp_path, draw, message):
    with pytest.raises(InputError, match=f"a.dxf: .*{message}"):
        run(dxf(tmp_path / "a.dxf", draw), **HOLE)


@pytest.mark.parametrize("name", ["a.dxf", "a.step", "a.geo", "a.iges"])
@pytest.mark.parametrize("text", ["", "Point(1) = {0, 0\n0\nSECTION\n"])
def test_a_broken_file_gets_one_line(write, name, text):
    with pytest.raises(InputError, match=name) as refusal:
        run(write(name, text), **HOLE)
    assert "\n" not in str(refusal.value)


def test_a_support_in_several_pieces_keeps_its_number(write):
    path = write("a.geo", QUARTER + 'Physical Point("feet") = {2, 3};')
    supports = [{"group": "feet", "hold": "y"}, {"group": "axis", "hold": "x"}]
    keys = BORED | {"supports": supports}
    for result in ("support1.y", "support2.x"):
        assert run(path, result, **keys).fe["y"] == pytest.approx(-10)
