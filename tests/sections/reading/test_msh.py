"""gmsh files: the ways to save one, its unit, and what in it goes unused."""

import re

import numpy as np
import pytest

from weldbench import InputError
from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS
from weldbench.fem.meshing.outline import loop_edges
from weldbench.files.reading import Reading

# Two surfaces, 12 by 4 in all, with an edge crack (8), a buried line (9) and an interface (7).
PLATE = """
Point(1) = {0, 0, 0, 1}; Point(2) = {8, 0, 0, 1}; Point(3) = {12, 0, 0, 1};
Point(4) = {12, 4, 0, 1}; Point(5) = {8, 4, 0, 1}; Point(6) = {0, 4, 0, 1};
Point(7) = {10, 1, 0, 1}; Point(8) = {10, 1.5, 0, 1};
Point(9) = {4, 0.5, 0, 1}; Point(10) = {4, 3.5, 0, 1};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5}; Line(8) = {7, 8};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Curve{8} In Surface{2};
Physical Curve("left", 1) = {6}; Physical Curve(2) = {3}; Physical Point(3) = {1};
"""
STEEL = 'Physical Surface("steel", 1) = {1, 2};'
CRACK = 'Physical Curve("crack", 4) = {8};'
BURIED = "Line(9) = {9, 10}; Curve{9} In Surface{1};"
CASE = {
    "mesh_unit": "mm",
    "supports": [{"group": "left", "hold": "x"}, {"group": 3, "hold": "y"}],
    "tractions": [{"group": 2, "stress": [1, 0]}],
}
SAVES = [
    {"MshFileVersion": version, "Binary": binary, **extra}
    for version in (4.1, 2.2)
    for binary in (0, 1)
    for extra in (
        {},
        {"SaveParametric": 1, "ElementOrder": 2},
        {"NbPartitions": 3},
        {"NbPartitions": 3, "PartitionCreateGhostCells": 1},
        {"NbPartitions": 3, "PartitionOldStyleMsh2": 0},
        {"SaveAll": 1},
        {"SaveAll": 1, "SaveParametric": 1, "NbPartitions": 2, "RecombineAll": 1},
    )
    if version == 4.1 or not extra.keys() & {"SaveAll", "PartitionOldStyleMsh2"}
]


def label(options):
    return " ".join(f"{key}={value}" for key, value in options.items())


@pytest.fixture
def mesh(gmsh_session, write):
    def save(geometry=STEEL + CRACK, **options):
        source = write("a.geo", f"{PLATE}{geometry}\n")
        with gmsh_session() as gmsh:
            gmsh.open(str(source))
            for name, value in options.items():
                gmsh.option.setNumber(f"Mesh.{name}", value)
            gmsh.model.mesh.generate(2)
            if "NbPartitions" in options:
                gmsh.model.mesh.partition(options["NbPartitions"])
            gmsh.write(str(source.with_suffix(".msh")))
        return source.with_suffix(".msh")

    return save


def read(path, **changes):
    inputs = {key: x for key, x in (CASE | {"mesh": path} | changes).items() if x is not None}
    return read_cases(MODELS["cracked-section"], None, inputs)[0]


@pytest.mark.parametrize("options", SAVES, ids=label)
def test_every_way_of_saving_gives_the_same_section(mesh, options):
    row = read(mesh(**options))
    assert sorted(row.values["outline"]) == [[0, 0], [0, 4], [12, 0], [12, 4]]
    assert [sorted(line) for line in row.values["cracks"]] == [[[10, 1], [10, 1.5]]]
    (line, point), (load,) = row.values["supports"], row.values["tractions"]
    assert (sorted(line["along"]), point["at"]) == ([[0, 0], [0, 4]], [0, 0])
    assert (sorted(load["along"]), row.warnings) == ([[12, 0], [12, 4]], ())


def test_no_script_in_a_mesh_or_beside_it_is_run(mesh, tmp_path):
    path, trace = mesh(), tmp_path / "trace.txt"
    plain, text = read(path).values, path.read_text()
    script = f'Printf("run") > "{trace.as_posix()}";\n'
    path.with_suffix(".msh.opt").write_text(script)
    for copy, content in ((path, text), (path, script + text), (path.with_suffix(".geo"), text)):
        copy.write_text(content)
        assert read(copy).values == plain
    path.write_text(script)
    with pytest.raises(InputError, match=path.name):
        read(path)
    assert not trace.exists()


@pytest.mark.parametrize(
    ("version", "old", "new"),
    [
        (4.1, r"(\$Nodes\n.*\n\d+ \d+ \d+) \d+", r"\1 2000000000"),
        (4.1, r"(\$Entities\n)\d+", r"\g<1>2000000000"),
        (2.2, r"(\$Nodes\n)\d+", r"\g<1>2000000000"),
        (4.1, r"\d+ \n\$EndElements", "1,5\n$EndElements"),
        (4.1, r"(.*\n)(.*\n\$EndElements)", r"\1\1\2"),
        (2.2, r"(.*\n)(.*\n\$EndElements)", r"\1\1\2"),
        (2.2, r"\n\d+( .*\n\$EndElements)", r"\n50\1"),
        (2.2, r"\d+\n\$EndElements", "99999\n$EndElements"),
    ],
)
def test_a_damaged_mesh_is_refused_and_the_next_is_read(mesh, version, old, new):
    """Huge counts, a bad number, a line or an element's number twice, and a node that is not."""
    path = mesh(MshFileVersion=version)
    sound = path.read_text()
    path.write_text(re.sub(old, new, sound, count=1))
    with pytest.raises(InputError, match=path.name) as refusal:
        read(path)
    assert "\n" not in str(refusal.value)
    path.write_text(sound)
    assert len(read(path).values["outline"]) == 4


def test_groups_stay_apart_where_a_converter_puts_them_on_one_entity(mesh):
    path = mesh(MshFileVersion=2.2)
    plain, (nodes, mark, elements) = read(path).values, path.read_text().partition("$Elements")
    path.write_text(nodes + mark + re.sub(r"(?m)^(\d+ \d+ 2 \d+) \d+", r"\1 0", elements))
    found = read(path).values
    assert all(found[key] == plain[key] for key in ("cracks", "supports", "tractions"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_text_mesh_may_have_a_byte_order_mark(mesh, encoding):
    path = mesh()
    plain = read(path).values
    path.write_bytes(f"\ufeff{path.read_text()}".encode(encoding))
    assert read(path).values == plain


def test_windows_line_ends_and_a_legacy_name_are_read(mesh):
    path = mesh()
    text = path.read_text().replace("\n", "\r\n").replace("left", "왼쪽")
    path.write_bytes(text.encode("cp949"))
    with Reading("cp949"):
        assert read(path, supports=[{"group": "왼쪽", "hold": "xy"}]).values["supports"]


@pytest.mark.parametrize("version", [4.1, 2.2])
@pytest.mark.parametrize("part", [1, 2])
def test_one_partition_never_passes_for_the_section(mesh, version, part):
    path = mesh(NbPartitions=2, PartitionSplitMeshFiles=1, MshFileVersion=version)
    with pytest.raises(InputError, match="one partition"):
        read(path.with_stem(f"a_{part}"))


@pytest.mark.parametrize(
    "options", [{"SaveAll": 1}, {"NbPartitions": 3, "PartitionOldStyleMsh2": 0}]
)
def test_the_loss_of_groups_in_version_2_is_named(mesh, options):
    with pytest.raises(InputError, match=r"save the mesh as version 4\.1"):
        read(mesh(MshFileVersion=2.2, **options))


def test_saving_all_adds_no_surface_to_the_section(mesh):
    path = mesh('Physical Surface("steel") = {2};' + CRACK, SaveAll=1)
    with pytest.raises(InputError, match=r"surface 1.*physical group"):
        read(path, supports=None)
    row = read(path, supports=None, leave_out=["surface 1"])
    assert np.ptp(row.values["outline"], axis=0).tolist() == [4, 4]


@pytest.mark.parametrize(
    ("geometry", "group"), [("Physical Curve(4)", 4), ('Physical Curve("flaw")', "flaw")]
)
def test_any_group_can_be_made_a_crack(mesh, geometry, group):
    path = mesh(f"{STEEL}{geometry} = {{8}};")
    row = read(path, cracks=[{"group": group}])
    assert (len(row.values["cracks"]), row.warnings) == (1, ())
    with pytest.raises(InputError, match="by its name or number"):
        read(path)


def test_a_number_that_is_unknown_or_shared_is_refused(mesh):
    path = mesh(STEEL + CRACK + "Physical Point(2) = {6};")
    assert read(path).values["tractions"]
    with pytest.raises(InputError, match="both have the number 2"):
        read(path, supports=[{"group": 2, "hold": "x"}])
    with pytest.raises(InputError, match=r"unknown group '9'.* 1 left"):
        read(path, supports=[{"group": 9, "hold": "x"}])


@pytest.mark.parametrize("options", [{}, {"SaveAll": 1}, {"NbPartitions": 3}], ids=label)
@pytest.mark.parametrize(
    ("geometry", "named"),
    [
        (BURIED + 'Physical Curve("root_crack") = {9};', "root_crack"),
        (BURIED + "Physical Curve(7) = {9};", "7"),
        (BURIED, "curve 9"),
        (BURIED + "Transfinite Curve{9} = 2;", "curve 9"),
        ('Physical Curve("unfused") = {7};', "unfused"),
        ('Physical Curve("half_crack") = {1};', "half_crack"),
    ],
)
def test_a_curve_that_is_not_used_is_refused_until_left_out(mesh, geometry, named, options):
    path = mesh(STEEL + CRACK + geometry, **options)
    with pytest.raises(InputError, match=rf'leave_out = \["{named}"\]'):
        read(path)
    row = read(path, leave_out=[named])
    assert (len(row.values["cracks"]), row.warnings) == (1, ())


@pytest.mark.parametrize(
    ("geometry", "changes"),
    [
        ('Physical Curve("top") = {4, 5};', {}),
        ('Physical Curve("everything") = {6, 8};', {}),
        (
            'Physical Curve("ahead_of_crack") = {1};',
            {"supports": [{"group": "ahead_of_crack", "hold": "xy"}]},
        ),
        (BURIED, {"cracks": [[[4, 0.5], [4, 3.5]]]}),
    ],
)
def test_a_free_edge_or_a_curve_in_use_is_not(mesh, geometry, changes):
    row = read(mesh(STEEL + CRACK + geometry), **changes)
    assert (len(row.values["outline"]), row.warnings) == (4, ())


def test_a_mesh_with_no_unit_is_refused(mesh):
    with pytest.raises(InputError, match=r"is 12 by 4; .* mesh_unit ="):
        read(mesh(), mesh_unit=None)


@pytest.mark.parametrize("options", [{}, {"ElementOrder": 2}, {"NbPartitions": 3}], ids=label)
def test_a_coarsely_meshed_hole_is_a_true_circle(mesh, options):
    hole = """
    Point(21) = {4, 2, 0, 1}; Point(22) = {5, 2, 0, 1}; Point(23) = {3, 2, 0, 1};
    Circle(21) = {22, 21, 23}; Circle(22) = {23, 21, 22}; Curve Loop(3) = {21, 22};
    Plane Surface(3) = {1, 3}; Physical Surface("steel", 1) = {3, 2};
    """
    (found,) = read(mesh(hole + CRACK, **options)).values["holes"]
    edges = loop_edges(found, 1, 1e-6)
    assert [(x.centre, x.radius) for x in edges] == [pytest.approx((4 + 2j, 1))] * 4


@pytest.mark.parametrize(("unit", "size"), [("in", 25.4), ("m", 1000), ("MM", 1)])
def test_a_mesh_is_scaled_by_its_unit(mesh, unit, size):
    row = read(mesh(), mesh_unit=unit, reference_crack_length=0.1)
    assert np.ptp(row.values["outline"], axis=0) == pytest.approx([12 * size, 4 * size])
    assert np.ptp(row.values["cracks"][0], axis=0) == pytest.approx([0, 0.5 * size])
    assert (row.values["tractions"][0]["stress"], row.warnings) == ([1, 0], ())
    assert row.values["reference_crack_length"] == 0.1


def test_points_beside_a_mesh_in_inches_need_their_unit(mesh):
    path = mesh()
    for cracks in (
        {"cracks": [[["2 in", 0], ["2 in", "1 in"]]]},
        {"cracks [in]": [[[2, 0], [2, 1]]]},
    ):
        found = read(path, mesh_unit="in", **cracks).values["cracks"]
        assert found[0] == [[50.8, 0], [50.8, 25.4]]
    for bare in (
        {"cracks": [[[2, 0], [2, 1]]]},
        {"supports": [{"at": ["12", 0], "hold": "xy"}]},
        {"tractions": [{"group": 2, "stress_per_y": [1, 0]}]},
    ):
        with pytest.raises(InputError, match="has a bare number"):
            read(path, mesh_unit="in", **bare)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"mesh_unit": "in", "k1": 2}, "there is none"),
        ({"mesh_unit": "psi", "mesh": "a.msh"}, "not a unit of length"),
        ({"mesh_unit": "", "mesh": "a.msh"}, "not a unit of length"),
        ({"mesh [in]": "a.msh"}, "state that in mesh_unit"),
    ],
)
def test_a_slip_in_the_unit_is_named(inputs, message):
    with pytest.raises(InputError, match=message):
        read_cases(MODELS["cracked-section"], None, inputs)
