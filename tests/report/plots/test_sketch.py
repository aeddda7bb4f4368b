"""A sketch shows the case's own numbers, on the geometry that the FE solves, and can be read."""

import itertools
import re

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg

import weldbench
from scripts import robustness
from scripts.model_sketches import PAGES, ROOT, example_sketch
from weldbench.catalogue.cruciform import fe as cruciform
from weldbench.catalogue.cruciform.sketch import cruciform_sketch
from weldbench.catalogue.girth_weld import sketch as welds
from weldbench.catalogue.girth_weld.inputs import GirthWeld
from weldbench.catalogue.lap_joint import mesh as lap_joint_mesh
from weldbench.modelling.sketch import (
    Angle,
    Area,
    Arrow,
    Axis,
    Callout,
    Dimension,
    Label,
    Line,
    Measure,
    Restraint,
)
from weldbench.own_models.finding import find_model
from weldbench.report.plots.sketch import sketch_figure, sketch_plot
from weldbench.report.plots.sketch_symbols import shapes

PIPE = {"diameter": 610, "thickness": 14, "grade": "X65"}
LINE = PIPE | {"ground_displacement": 2500, "line_length": 900e3, "zone_width": 120e3}
HAZ = {"haz_width_ratio": 0.25, "haz_strength_ratio": 0.9, "root_gap": 3, "groove_angle": 50}
WELD = PIPE | HAZ | {"cap_height": 2, "model_length": 500}
JOINT = {"thickness": 10, "cross_thickness": 12, "leg_along": 8, "leg_across": 7, "length": 120}
JOINT |= {"height": 60, "root_half_length": 3, "crack_length": 0.5, "nominal_stress": 80}
LAP = {"thickness": 8, "gap": 2, "throat_ratio": 0.5, "crack_depth": 1, "settlement": 5}
SOIL = {"cover": 1200, "unit_weight": "18 kN/m3", "cohesion": "30 kPa"}
BEND = PIPE | {"bend_radius": 1800, "half_angle": 45, "ground_displacement": 2000}
SCHEMATIC = "pipeline", "pipe-bend", "toughness"


def resolved(model, inputs):
    (result,) = weldbench.run_cases(model, inputs=inputs, fe=False)
    return find_model(model).inputs.parse(result.inputs)


def sketch(model, inputs):
    case = resolved(model, inputs)
    return find_model(model).drawings.sketch(case)


def parts(drawn, kind):
    return [part for view in drawn.views for part in view.parts if isinstance(part, kind)]


def measures(drawn):
    found = [part[0] for part in parts(drawn, Dimension | Angle | Label | Callout)]
    return {" ".join(str(x).split()) for x in found if isinstance(x, Measure)}


@pytest.mark.parametrize(
    ("model", "inputs", "expected"),
    [
        (
            "girth-weld",
            WELD,
            "outer diameter 610 mm; thickness 14 mm; length 500 mm; root gap 3 mm; "
            "cap height 2 mm; HAZ width 3.5 mm; groove angle 50 deg; to gauge 150 mm",
        ),
        (
            "flat-bar",
            HAZ | {"thickness": 12, "width": 40, "grade": "X65"},
            "width 40 mm; thickness 12 mm; length 400 mm; root gap 3 mm; HAZ width 3 mm; "
            "groove angle 50 deg; to gauge 150 mm",
        ),
        (
            "pipeline",
            LINE | {"profile": "cosine", "flow_angle": 30},
            "zone width 120 m; to clamp 390 m; line length 900 m; ground displacement 2.5 m; "
            "flow angle 30 deg",
        ),
        (
            "pipe-bend",
            BEND | {"flow_direction": 200},
            "corner to anchor 30 m; tangent length 1800 mm; bend radius 1800 mm; "
            "half angle 45 deg; flow direction 200 deg; ground displacement everywhere 2 m",
        ),
        (
            "elbow",
            PIPE | {"thickness": 17, "bend_radius": 1800, "bend_angle": 60},
            "outer diameter 610 mm; centre line's radius 1800 mm; bend angle 60 deg; "
            "tangent 2440 mm; wall at the extrados 17 mm; wall at the intrados 24 mm; "
            "wall at the crown, and in the tangents 20 mm",
        ),
        (
            "cruciform",
            JOINT | {"crack_site": "toe"},
            "thickness 10 mm; cross plate 12 mm; leg along 8 mm; leg across 7 mm; length 120 mm; "
            "height 60 mm; half the unfused root 3 mm; toe crack 0.5 mm; tension 80 MPa",
        ),
        (
            "lap-joint",
            LAP,
            "thickness 8 mm; gap 2 mm; leg 6 mm; throat 2.828 mm; overlap 30 mm; "
            "crack at 45 deg, of depth 1 mm; between the loads 200 mm; between the supports 300 mm",
        ),
        (
            "toughness",
            {"grade": "B", "charpy_energy": 90, "plastic_strain_history": [0.002, 0.004, -0.003]},
            "0.4 %; -0.3 %",
        ),
    ],
)
def test_the_dimensions_are_the_inputs(model, inputs, expected):
    assert measures(sketch(model, inputs)) == set(expected.split("; "))


def xy(points):
    return np.column_stack([np.real(points), np.imag(points)])


def normalised(points):
    """The polygon with its corner at the origin and a width of 1, whatever its scale."""
    points = np.array(points) - np.min(points, axis=0)
    return shapely.Polygon(points / points[:, 0].max())


def have_one_shape(drawn, solved):
    return normalised(xy(drawn)).symmetric_difference(normalised(solved)).area < 1e-9


@pytest.mark.parametrize("load", ["tension", "bending"])
@pytest.mark.parametrize("site", ["plain", "toe", "root"])
def test_a_cruciform_has_the_outline_and_cracks_that_are_solved(site, load):
    joint = resolved("cruciform", JOINT | {"crack_site": site, "load": load})
    solved, view = cruciform._section(joint, site), cruciform_sketch(joint).views[1]
    corners = np.array(view.parts[0].corners)
    assert have_one_shape(corners, solved.outline)
    left, scale = corners.real.min(), np.ptp(corners.real) / (joint.length / 2)
    lines = (x.points for x in view.parts if isinstance(x, Line) and x.stroke == "crack")
    cracks = shapely.MultiLineString(
        [xy(np.subtract(x, left)) / scale for x in lines if len(x) == 2]
    )
    expected = shapely.MultiLineString(solved.cracks)
    assert cracks.length == pytest.approx(expected.length)
    assert expected.buffer(1e-6).contains(cracks)


def test_a_lap_joint_has_the_outline_that_is_solved():
    joint = resolved("lap-joint", LAP)
    solved = lap_joint_mesh._outline(joint, 175, joint.overlap, 175)
    assert have_one_shape(parts(sketch("lap-joint", LAP), Area)[0].corners, solved)


@pytest.mark.parametrize(
    ("model", "inputs", "way"),
    [
        ("pipeline", LINE | {"flow_angle": 0}, 1),
        ("pipeline", LINE | {"flow_angle": 90}, 1j),
        (
            "pipeline",
            LINE | SOIL | {"profile": "step", "flow_angle": 135, "plane": "vertical"},
            -1 - 1j,
        ),
        ("pipe-bend", BEND | {"flow_direction": 0}, -1j),
        ("pipe-bend", BEND | {"flow_direction": 90}, 1),
    ],
)
def test_arrows_point_the_way_that_the_ground_moves(model, inputs, way):
    spans = [x.points[-1] - x.points[0] for x in parts(sketch(model, inputs), Arrow)]
    assert {round(np.angle(span / way), 9) for span in spans if span} == {0}


def test_a_weld_is_drawn_before_its_haz_and_pressure_are_derived():
    inputs = PIPE | {"heat_input": 2000, "pressure_factor": 0.5}
    drawn, expected = welds.girth_weld_sketch(GirthWeld.parse(inputs)), sketch("girth-weld", inputs)
    assert sketch_plot(drawn) == sketch_plot(expected)


def assert_legible(drawn):
    """No text leaves the figure or meets another, and the figure fits a page."""
    figure = sketch_figure(drawn)
    figure.set_dpi(200)  # at which the text's width is not rounded up
    renderer = FigureCanvasAgg(figure).get_renderer()
    texts = figure.axes[0].texts
    boxes = [(x.get_text(), x.get_window_extent(renderer)) for x in texts]
    assert len(boxes) >= 3
    for text, box in boxes:
        assert all(figure.bbox.contains(*corner) for corner in box.corners()), text
    for (one, box), (other, other_box) in itertools.combinations(boxes, 2):
        assert not box.overlaps(other_box), (one, other)
    assert figure.get_figheight() / figure.get_figwidth() < 1.5


def assert_to_scale(view):
    scales = [
        abs(((x.end - x.start) / x.along).real) / x.measure.value
        for x in view.parts
        if isinstance(x, Dimension) and x.measure.value
    ]
    assert scales == pytest.approx([scales[0]] * len(scales))


@pytest.mark.parametrize("family", robustness.FAMILIES, ids=lambda family: family.title)
def test_random_cases_are_legible_and_to_scale_where_they_say_so(family):
    for seed in range(3):
        drawn = sketch(family.model, family.draw(seed))
        assert_legible(drawn)
        to_scale = [view for view in drawn.views if "(to scale)" in view.title]
        assert to_scale or family.model in SCHEMATIC
        for view in to_scale:
            assert_to_scale(view)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_manual_has_the_sketch_of_each_example(page):
    drawn = example_sketch(page)
    assert_legible(drawn)
    image = (ROOT / "docs" / "images" / f"{page.stem}.svg").read_text("utf-8")
    lines = {
        line for text in sketch_figure(drawn).axes[0].texts for line in text.get_text().splitlines()
    }
    assert lines <= set(re.findall(">([^<>]*)</text>", image)), "run scripts.model_sketches"


PLATE = {
    "outline": [[0, 0], [100, 0], [100, 60, 8], [0, 60]],
    "holes": [{"centre": [40, 30], "radius": 10}],
    "cracks": [[[45, 30], [56, 30]]],
    "supports": [{"along": [[0, 0], [0, 60]], "hold": "xy"}],
    "tractions": [{"along": [[100, 0], [100, 40]], "stress": [-20, 0], "stress_per_y": [1, 0]}],
    "nominal_stress": 20,
}


def section(**changes):
    """The plate's sketch, even if it is faulty."""
    model = find_model("cracked-section")
    return model.drawings.sketch(model.inputs.parse(PLATE | changes))


def texts(drawn):
    return {" ".join(text.get_text().split()) for text in sketch_figure(drawn).axes[0].texts}


def read_off(view, places):
    """Places on the paper, in the coordinates that the view's axes give them."""
    across, up = (x for x in view.parts if isinstance(x, Axis))
    x = np.interp(
        np.real(places), [across.start.real, across.end.real], [across.first, across.last]
    )
    return x + 1j * np.interp(np.imag(places), [up.start.imag, up.end.imag], [up.first, up.last])


def test_a_section_gives_its_sizes_and_only_the_crack_that_is_in_the_material():
    written = texts(section())
    assert written >= {"width 100 mm", "height 60 mm", "radius 8 mm", "radius 10 mm"}
    assert written >= {"crack 1, 6 mm long", "traction 1: (-20, 0) to (20, 0) MPa"}


def test_each_number_of_an_axis_stands_at_its_coordinate():
    (view,) = section().views
    numbers = [x for x in shapes(view.parts) if isinstance(x, Label)]
    numbers = [x for x in numbers if re.fullmatch(r"-?\d+", str(x.text))]
    assert len(numbers) > 8
    for label in numbers:
        place = read_off(view, label.place)
        assert (place.real if label.side.imag else place.imag) == pytest.approx(float(label.text))


def test_a_small_crack_has_a_close_up_at_its_own_coordinates():
    _, close = section(cracks=[[[70, 60], [70, 59.9]]]).views
    lines = [x.points for x in close.parts if isinstance(x, Line) and x.stroke == "crack"]
    assert sum(abs(a - b) for a, b in lines) > 5  # mm on the paper
    places = read_off(close, np.concatenate(lines))
    assert [places.min(), places.max()] == pytest.approx([70 + 59.9j, 70 + 60j])


def test_rollers_and_arrows_point_the_way_that_they_act():
    drawn = section(supports=[{"along": [[0, 0], [100, 0]], "hold": "y"}])
    assert {x.outward for x in parts(drawn, Restraint)} == {-1j}
    tails, heads = (read_off(drawn.views[0], x) for x in np.transpose(parts(drawn, Arrow))[:, 0])
    stress = tails.imag - 20
    assert (heads - tails) / np.abs(heads - tails).max() == pytest.approx(stress / stress.max())
    assert np.minimum(tails.real, heads.real) == pytest.approx(100)


def test_a_zone_is_drawn_only_where_there_is_material():
    drawn = section(materials=[{}, {"zone": [[20, -9], [60, -9], [60, 99], [20, 99]]}])
    (zone,) = (x for x in parts(drawn, Area) if x.fill == drawn.notes[0].fill)
    outline, hole = (xy(read_off(drawn.views[0], x)) for x in (zone.corners, *zone.holes))
    assert shapely.Polygon(outline, [hole]).area == pytest.approx(40 * 60 - 100 * np.pi, rel=1e-3)


def test_the_labels_of_supports_and_loads_in_one_place_stand_clear():
    drawn = section(
        supports=[{"along": [[0, 0], [0, 60]], "hold": "x"}, {"at": [0, 30], "hold": "y"}],
        tractions=[{"along": [[100, 0], [100, 40]], "stress": [x, 0]} for x in (10, 20, 30)],
        forces=[{"at": [x, 0], "force": [0, 100]} for x in (50, 52, 54)],
        pressures=[{"hole": 1, "pressure": 10}, {"crack": 1, "pressure": 10}],
    )
    assert sum(x.ink in ("support", "load") for x in parts(drawn, Callout)) == 10
    assert_legible(drawn)


@pytest.mark.parametrize(
    "fault",
    [
        {"outline": [[0, 0], [100, 60], [100, 0], [0, 60]]},
        {"outline": [[0, 0], [50, 0], [100, 0]]},
        {"cracks": [[[120, 10], [150, 30]]]},
        {"supports": [{"at": [500, 3], "hold": "xy"}]},
        {"pressures": [{"along": [[0, 0], [100, 0]], "pressure": "sqrt(x - 50)"}]},
    ],
)
def test_a_faulty_section_is_drawn_with_its_fault(fault):
    drawn = section(**fault)
    assert texts(drawn) >= {drawn.fault, "width 100 mm"}
    assert_legible(drawn)


@pytest.mark.parametrize("name", ["butt-weld", "cover-plate", "girth-weld-flaw", "t-joint"])
def test_random_sections_of_the_gallery_are_legible_and_to_scale(name):
    path = ROOT / "examples" / "gallery" / f"{name}.toml"
    for seed in range(2):
        drawn = sketch(path, robustness.random_section(path, seed))
        assert drawn.fault is None
        assert_legible(drawn)
        assert_to_scale(drawn.views[0])


def test_only_a_drawn_section_is_exported_as_an_image(tmp_path):
    with pytest.raises(weldbench.InputError, match="cracked-section"):
        weldbench.export("girth-weld", to=tmp_path / "weld.svg", inputs=WELD)
