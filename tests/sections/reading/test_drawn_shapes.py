"""DXF and STEP drawings, made in many ways, against the same shapes typed as outlines.

`pytest -s` prints each pair of notch stresses.
"""

import re
from functools import cache

import ezdxf
import numpy as np
import pytest
from ezdxf.math import closed_uniform_bspline
from scipy.interpolate import make_interp_spline

import weldbench
from tests.sections.drawn import model_of

pytestmark = pytest.mark.usefixtures("gmsh")

BOX = [(-150, -50), (150, -50), (150, 50), (-150, 50)]
SIDES = list(zip(BOX, [*BOX[1:], BOX[0]], strict=True))
PLACES = [[f"{x} mm" for x in corner] for corner in BOX]
PULLED = {
    "supports": [{"along": PLACES[::3], "hold": "x"}, {"at": PLACES[0], "hold": "y"}],
    "tractions": [{"along": PLACES[1:3], "stress": [1, 0]}],
}


def rounded(curve, first, last, sides):
    """The inner corners of a line of equal sides along a curve, rounded to each side's middle."""
    steps = np.linspace(first, last, sides + 1)
    for _ in range(50):
        spans = np.diff(curve(steps) @ [1, 1j])
        along = np.r_[0, np.cumsum(np.abs(spans))]
        steps = np.interp(np.linspace(0, along[-1], sides + 1), along, steps)
    turns = np.abs(np.angle(spans[1:] / spans[:-1]))
    radii = np.where(turns > 1e-5, abs(spans[0]) / 2 / np.tan(np.maximum(turns, 1e-5) / 2), 0)
    return np.column_stack([curve(steps)[1:-1], radii]).tolist()


def oval(tilt):
    def curve(turn):
        z = (6 * np.cos(turn) + 12j * np.sin(turn)) * np.exp(1j * tilt)
        return np.column_stack([z.real, z.imag])

    rest = rounded(curve, 0, 2 * np.pi, 96)
    x, y, radius = rest[47]  # opposite to the first corner
    return {"holes": [[(-x, -y, radius), *rest]]}


def circles(radius, *centres):
    return {"holes": [{"centre": x, "radius": radius} for x in centres]}


def groove(x):
    """0.3 mm deep, in the top edge."""
    return np.column_stack([x, 50 - 0.3 * np.exp(-((x / 0.8) ** 2))])


def waves(x):
    return np.column_stack([x, 47 - 3 * np.cos(x * np.pi / 30)])


def topped(*line):
    return {"outline": [*BOX[:3], *rounded(*line), BOX[3]]}


SHAPES = {
    "hole": (circles(10, (0, 0)), (0, 10)),
    "three holes": (circles(10, (0, -25), (0, 0), (0, 25)), (0, -15)),
    "four holes": (circles(6, (-20, -12), (20, -12), (-20, 12), (20, 12)), (20, 6)),
    "low hole": (circles(10, (40, -30)), (40, -40)),
    "ellipse": (oval(0), (0, 12)),
    "tilted ellipse": (oval(np.pi / 6), (-5.3, 10.7)),
    "slot": ({"holes": [[(-5, -20, 5), (5, -20, 5), (5, 20, 5), (-5, 20, 5)]]}, (0, 20)),
    "notch": ({"outline": [*BOX[:3], (4, 50), (4, 36, 4), (-4, 36, 4), (-4, 50), BOX[3]]}, (0, 36)),
    "groove": (topped(groove, 3, -3, 80), (0, 49.7)),
    "waves": (topped(waves, 150, -150, 150), (0, 44)),
}
LONG_GROOVE = groove(np.r_[np.arange(-150, -4, 5), np.linspace(-4, 4, 81), np.arange(5, 151, 5)])
WAVES = waves(np.linspace(-150, 150, 301))
NOTCHED = [(*x, 0) for x in BOX[:3]] + [(4, 50, 0), (4, 40, -1), (-4, 40, 0), (-4, 50, 0)]
NOTCHED += [(*BOX[3], 0)]


def peak(shape, **section):
    section |= PULLED | {"notches": [{"name": "n", "near": [f"{x} mm" for x in SHAPES[shape][1]]}]}
    result = weldbench.run(model_of(section, "n.stress"))
    assert result.warnings == []
    return result.fe["y"]


@cache
def typed(shape):
    return peak(shape, **{"outline": BOX} | SHAPES[shape][0])


def compare(draw, shape, **section):
    found = peak(shape, **section)
    print(f"\n{draw.__name__}: {found:.4f} for {typed(shape):.4f}, {found / typed(shape) - 1:+.2%}")
    assert found == pytest.approx(typed(shape), rel=0.01)


DXFS, STEPS = [], []


def drawing(drawings, shape, **keys):
    def listed(draw):
        drawings.append(pytest.param(draw, shape, keys, id=draw.__name__))
        return draw

    return listed


def on(layer, **others):
    return {"dxfattribs": {"layer": layer, **others}}


def box(space, scale=1.0):
    space.add_lwpolyline(np.array(BOX) * scale, close=True)


def open_box(space):
    space.add_lwpolyline([BOX[3], *BOX[:3]])


def bore(space, radius, centre=(0, 0), name="bore", **attributes):
    space.doc.blocks.new(name).add_circle(centre, radius, dxfattribs=attributes)
    return name


@drawing(DXFS, "three holes")
def array(space):
    box(space)
    space.add_blockref(bore(space, 10), (0, -25)).grid((3, 1), (25, 0))


@drawing(DXFS, "four holes")
def array_in_a_scaled_and_turned_block(space):
    box(space)
    space.doc.blocks.new("set").add_blockref(bore(space, 3), (-6, -10)).grid((2, 2), (20, 12))
    space.add_blockref("set", (0, 0), dxfattribs={"rotation": 90}).set_scale(2)


@drawing(DXFS, "low hole")
def nested_mirrored_blocks_with_a_base_point(space):
    box(space)
    outer = space.doc.blocks.new("outer", base_point=(5, 5))
    outer.add_blockref(bore(space, 10, (10, 0)), (25, 35))
    space.add_blockref("outer", (70, 0), dxfattribs={"xscale": -1, "yscale": -1})


@drawing(DXFS, "notch")
def bulges_in_a_block_seen_from_behind(space):
    moved = [(x + 7, y, bulge) for x, y, bulge in NOTCHED]
    space.doc.blocks.new("plate").add_lwpolyline(moved, format="xyb", close=True)
    space.add_blockref("plate", (-7, 0), dxfattribs={"extrusion": (0, 0, -1)})


@drawing(DXFS, "ellipse")
def circle_in_a_turned_block_in_a_stretched_one(space):
    box(space)
    space.doc.blocks.new("a").add_blockref(bore(space, 6), (0, 0), dxfattribs={"rotation": 30})
    space.add_blockref("a", (0, 0), dxfattribs={"yscale": 2})


@drawing(DXFS, "tilted ellipse")
def two_arcs_of_an_ellipse(space):
    box(space)
    for ends in ((1, 4), (4, 1)):
        space.add_ellipse((0, 0), (-6, 12 * np.cos(np.pi / 6)), 0.5, *ends)


@drawing(DXFS, "slot")
def old_polyline_with_bulges(space):
    box(space)
    corners = [(5, 15, 1), (-5, 15, 0), (-5, -15, 1), (5, -15, 0)]
    space.add_polyline2d(corners, format="xyb", close=True)


@drawing(DXFS, "groove")
def small_groove_in_a_long_spline(space):
    open_box(space)
    space.add_spline(LONG_GROOVE)


@drawing(DXFS, "waves")
def spline_of_five_waves(space):
    open_box(space)
    curve = make_interp_spline(WAVES[:, 0], WAVES)
    space.add_open_spline(curve.c, knots=curve.t)


@drawing(DXFS, "notch")
def spline_with_corners(space):
    open_box(space)
    half = [(150, 50), (77, 50), (4, 50), (4, 45), (4, 40), (4, 36)]
    points = [*half, (0, 36), *((-x, y) for x, y in half[::-1])]
    weights = [1] * 5 + [0.5**0.5, 1, 0.5**0.5] + [1] * 5
    space.add_rational_spline(points, weights, 2, [0, *np.repeat([0, 1, 2.3, 3, 4, 5.1, 6], 2), 6])


@drawing(DXFS, "hole")
def closed_spline_through_fit_points(space):
    box(space)
    turn = np.arange(36) * np.pi / 18
    space.add_spline(10 * np.column_stack([np.cos(turn), np.sin(turn)])).closed = True


@drawing(DXFS, "hole")
def periodic_spline(space):
    box(space)
    turn = np.arange(24) * np.pi / 12
    points = 30 / (2 + np.cos(turn[1])) * np.column_stack([np.cos(turn), np.sin(turn)])
    space.add_spline().apply_construction_tool(closed_uniform_bspline(points)).closed = True


@drawing(DXFS, "ellipse")
def polyline_of_many_points_with_a_hidden_frame(space):
    box(space)
    turn = np.arange(720) * np.pi / 360
    line = space.add_polyline2d(np.column_stack([6 * np.cos(turn), 12 * np.sin(turn)]), close=True)
    line.dxf.flags |= 4
    line.append_vertices([(30, 0), (0, 30), (-30, 0)], dxfattribs={"flags": 16})


@drawing(DXFS, "hole")
def hidden_parts(space):
    box(space)
    space.doc.layers.add("off").off()
    space.doc.layers.add("frozen").freeze()
    space.add_blockref(bore(space, 10, layer="holes"), (0, 0), **on("off"))
    space.add_blockref("bore", (0, 25), **on("frozen"))
    space.add_blockref("bore", (0, -25), dxfattribs={"invisible": 1})
    space.add_blockref(bore(space, 10, name="plain"), (25, 20), **on("off"))
    space.add_blockref(bore(space, 10, name="unseen", invisible=1), (-25, 20))
    space.add_circle((25, -20), 10, **on("FROZEN"))


@drawing(DXFS, "hole")
def notes_and_paper_space(space):
    box(space)
    space.add_circle((0, 0), 10)
    space.doc.layout("Layout1").add_circle((0, 25), 10)
    space.add_arc_dim_cra((0, 0), 10, 0, 90, 5).render()
    space.add_linear_dim((0, 70), *BOX[2:]).render()
    space.add_hatch().paths.add_polyline_path(BOX)
    space.add_xline((0, 0), (1, 1))
    space.add_solid([(0, 20), (3, 21), (3, 19)])
    space.add_mtext("S355")


@drawing(DXFS, "hole", layers=["0", "Holes"])
def picked_layers(space):
    box(space)
    space.doc.layers.add("HOLES").off()
    space.add_circle((0, 0), 10, **on("HOLES"))
    space.add_circle((0, 25), 10, **on("other part"))
    space.add_line((-200, 0), (200, 0), **on("centre"))
    space.add_lwpolyline(np.array(BOX) * 2, close=True, **on("frame"))


@drawing(DXFS, "notch")
def gaps_and_overshoots(space):
    slips = np.random.default_rng(0).uniform(-0.004, 0.004, (7, 2, 2))
    ends = [
        (a[:2], b[:2]) for a, b in zip(NOTCHED, np.roll(NOTCHED, -1, 0), strict=True) if not a[2]
    ]
    for line in np.array(ends) + slips:
        space.add_line(*line)
    space.add_arc((0, 40), 4, 180.02, 0.01)


@drawing(DXFS, "hole")
def doubled_and_overlapping_curves(space):
    for side in (*SIDES[1:], SIDES[1][::-1], ((-90, 50), (20, 50)), ((-150, 50.001), (150, 50))):
        space.add_line(*side)
    space.add_line(BOX[0], (30, -50))
    space.add_line((-30, -50), BOX[1])
    space.add_arc((0, 0), 10, 0, 200)
    space.add_arc((0, 0), 10, 170, 20)


@drawing(DXFS, "hole")
def everything_drawn_twice(space):
    for shift in (0, 0.001):
        space.add_lwpolyline(np.array(BOX) + shift, close=True)
        space.add_circle((shift, 0), 10)
    space.add_circle((0, 0), 10)
    space.add_arc((0, 0), 10, 30, 120)


@drawing(DXFS, "low hole")
def stated_inches(space):
    space.doc.units = 1
    box(space, 1 / 25.4)
    space.add_circle((40 / 25.4, -30 / 25.4), 10 / 25.4)


@drawing(DXFS, "low hole", geometry_unit="mm")
def metres_stated_by_default(space):
    space.doc.units = 6
    box(space)
    space.add_circle((40, -30), 10)


@pytest.mark.parametrize(("draw", "shape", "keys"), DXFS)
def test_a_dxf_matches_the_typed_shape(tmp_path, draw, shape, keys):
    document = ezdxf.new(units=4)
    draw(document.modelspace())
    document.saveas(tmp_path / "a.dxf")
    compare(draw, shape, geometry=str(tmp_path / "a.dxf"), **keys)


def plate(occ, *tools, scale=1.0):
    whole = occ.addRectangle(*np.array([-150, -50, 0, 300, 100]) * scale)
    return occ.cut([(2, whole)], [(2, x) for x in tools])[0]


def lines(occ, sides):
    return [occ.addLine(occ.addPoint(*a, 0), occ.addPoint(*b, 0)) for a, b in sides]


def under_a_spline(occ, points):
    curve = make_interp_spline(points[:, 0], points)
    knots, counts = np.unique(curve.t, return_counts=True)
    occ.addBSpline([occ.addPoint(*x, 0) for x in curve.c], knots=knots, multiplicities=counts)
    lines(occ, [*SIDES[:2], SIDES[3]])


@drawing(STEPS, "three holes")
def face_with_holes(occ):
    plate(occ, *(occ.addDisk(0, y, 0, 10, 10) for y in (-25, 0, 25)))


@drawing(STEPS, "ellipse")
def two_faces_that_meet(occ):
    halves = [(2, occ.addRectangle(x, -50, 0, width, 100)) for x, width in ((-150, 200), (50, 100))]
    occ.cut(halves, [(2, occ.addDisk(0, 0, 0, 12, 6, zAxis=[0, 0, 1], xAxis=[0, 1, 0]))])


@drawing(STEPS, "groove")
def small_groove_in_a_long_step_spline(occ):
    under_a_spline(occ, LONG_GROOVE)


@drawing(STEPS, "waves")
def step_spline_of_five_waves(occ):
    under_a_spline(occ, WAVES)


@drawing(STEPS, "hole")
def wires_with_a_gap_and_a_doubled_line(occ):
    lines(occ, [*SIDES[1:], SIDES[2], ((-149.998, -50), (150.002, -50))])
    occ.addCircle(0, 0, 0, 10)


@drawing(STEPS, "low hole", geometry_unit="mm", unit=("MILLIMETRE", 0.001))
def millimetres_defined_by_the_metre(occ):
    plate(occ, occ.addDisk(40, -30, 0, 10, 10))


@drawing(STEPS, "low hole", unit=("INCH", 0.0254))
def step_in_inches(occ):
    plate(occ, occ.addDisk(*np.array([40, -30, 0, 10, 10]) / 25.4), scale=1 / 25.4)


@pytest.mark.parametrize(("draw", "shape", "keys"), STEPS)
def test_a_step_file_matches_the_typed_shape(gmsh_session, tmp_path, draw, shape, keys):
    path, keys = tmp_path / "a.step", dict(keys)
    with gmsh_session() as gmsh:
        draw(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    if unit := keys.pop("unit", None):
        defined = (
            "( CONVERSION_BASED_UNIT('{}',#9001) LENGTH_UNIT() NAMED_UNIT(#9003) );\n"
            "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#9002);\n"
            "#9002 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );\n"
            "#9003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
        ).format(*unit)
        text, count = re.subn(r"\( LENGTH_UNIT.*MILLI.*", defined, path.read_text())
        assert count == 1
        path.write_text(text)
    compare(draw, shape, geometry=str(path), **keys)
