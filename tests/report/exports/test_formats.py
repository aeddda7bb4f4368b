import re

import meshio
import numpy as np
import pytest

import weldbench
from scripts.calculix import WEDGES, displacements, largest_moment, reactions, run_deck
from scripts.random_cases import random_detailed_weld, random_weld
from tests.sections.drawn import model_of, wide
from weldbench.core.pipe_section import area

pytestmark = pytest.mark.usefixtures("gmsh")


def export(inputs, path):
    weldbench.export("girth-weld", to=path, inputs=inputs, accuracy="quick")
    return path


@pytest.mark.parametrize("seed", [None, 1, 2, 3, 7])
def test_a_deck_runs_unchanged_in_calculix_and_agrees(ccx, weld, tmp_path, seed):
    draw = random_detailed_weld if seed == 7 else random_weld  # with a plateau and a cap
    inputs = weld if seed is None else draw(seed)
    deck = export(inputs | {"name": "a\n*END STEP"}, tmp_path / "weld.inp")
    run_deck(deck)
    stress = -WEDGES * reactions(deck)[:, 1] / area(inputs["diameter"], inputs["thickness"])
    ours = weldbench.run("girth-weld", accuracy="quick", **inputs).fe
    assert stress.max() == pytest.approx(ours["joint_strength"], rel=0.005)
    assert stress[-1] < stress.max()
    strains = [
        abs(np.diff(displacements(deck, gauge)[stress.argmax(), :, 1])[0]) / float(length)
        for gauge, length in re.findall(r"(GAUGE_\w+)(?: is)? ([\d.]+) mm", deck.read_text())
    ]
    assert len(strains) == 2
    assert np.mean(strains) == pytest.approx(ours["strain_capacity"], rel=0.1)


@pytest.mark.parametrize(("groove", "parts"), [(0, 4), (60, 2)])
def test_a_bar_agrees_with_calculix(ccx, bar, tmp_path, groove, parts):
    inputs, deck = bar | {"groove_angle": groove}, tmp_path / "bar.inp"
    weldbench.export("flat-bar", to=deck, inputs=inputs, accuracy="quick")
    run_deck(deck)
    ours = weldbench.run("flat-bar", accuracy="quick", **inputs).fe["joint_strength"]
    assert -parts * reactions(deck)[:, 1].min() / 11**2 == pytest.approx(ours, rel=0.005)


@pytest.mark.parametrize(
    ("direction", "process", "pressure"),
    [("closing", "induction", 0), ("opening", "mandrel", 0), ("closing", "mandrel", 20)],
)
def test_an_elbow_agrees_with_calculix(ccx, elbow, tmp_path, direction, process, pressure):
    inputs = elbow | {"direction": direction, "process": process, "pressure": pressure}
    deck = tmp_path / "elbow.inp"
    weldbench.export("elbow", to=deck, inputs=inputs, accuracy="quick")
    run_deck(deck)
    ours = weldbench.run("elbow", accuracy="quick", **inputs).fe["max_moment"]
    assert largest_moment(deck) == pytest.approx(ours, rel=0.02)


def test_bricks_read_back_in_meshio_and_gmsh(gmsh_session, bar, tmp_path):
    for name in ("bar.vtu", "bar.msh"):
        weldbench.export("flat-bar", to=tmp_path / name, inputs=bar, accuracy="quick")
    grid = meshio.read(tmp_path / "bar.vtu")
    far = np.abs(grid.points[:, 1]) > 100
    assert grid.point_data["stress"][far, 4].mean() == pytest.approx(469.954, rel=0.02)
    with gmsh_session() as gmsh:
        gmsh.open(str(tmp_path / "bar.msh"))
        _, (cells,), _ = gmsh.model.mesh.getElements(3)
        kind = gmsh.model.mesh.getElementType("Hexahedron", 2, serendip=True)
        points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss5")
        volumes = gmsh.model.mesh.getJacobians(kind, points)[1].reshape(len(cells), -1) * weights
    assert (volumes.min() > 0, volumes.sum()) == (True, pytest.approx(400 * 11**2 / 4))


def test_a_name_stays_a_comment(weld, tmp_path):
    deck = export(weld | {"name": "a\n*INCLUDE, INPUT=x\r東"}, tmp_path / "weld.inp").read_text(
        "ascii"
    )
    assert [line[:2] for line in deck.splitlines() if "INCLUDE" in line] == ["**"]


def test_the_fields_read_back_and_carry_the_load(weld, tmp_path):
    grid = meshio.read(export(weld, tmp_path / "weld.vtu"))
    far = np.abs(grid.points[:, 1]) > 200
    strain = np.ptp(grid.point_data["displacement"][:, 1]) / 600
    assert grid.point_data["stress"][far, 4].mean() == pytest.approx(
        566.873 * (1 + strain), rel=0.01
    )
    assert set(grid.cell_data["zone"][0]) == {1, 2, 3, 4, 5}
    assert abs(grid.points[grid.point_data["equivalent_plastic_strain"].argmax(), 1]) < 15


def test_gmsh_reads_the_mesh_with_its_groups(gmsh_session, weld, tmp_path):
    path = export(weld, tmp_path / "weld.msh")
    with gmsh_session() as gmsh:
        gmsh.open(str(path))
        groups = {
            gmsh.model.getPhysicalName(*group): group for group in gmsh.model.getPhysicalGroups()
        }
        bore = gmsh.model.mesh.getNodesForPhysicalGroup(*groups["inner"])[1][::3]
    assert {"weld", "haz_weak", "base_strong", "start"} < groups.keys()
    assert bore == pytest.approx(323.9 / 2 - 11)


def test_what_cannot_be_exported_exits_2(cli, weld, pipe, write, tmp_path):
    two = write("two.csv", "groove_angle\n0\n60\n")
    for arguments, inputs, message in [
        (("girth-weld", "--to", tmp_path / "a.stl"), weld, "must end in"),
        (("pipeline", "--to", tmp_path / "a.inp"), pipe, "no solid FE model"),
        (("girth-weld", two, "--to", tmp_path / "a.inp"), weld, "takes one"),
        (("girth-weld", "--to", tmp_path / "a.inp"), weld | {"thickness": 400}, "less than half"),
    ]:
        status, _, err = cli("export", *arguments, **inputs)
        assert (status, message in err) == (2, True)
    assert list(tmp_path.iterdir()) == [two]


@pytest.mark.parametrize("kinematics", ["small", "finite"])
def test_a_lap_joints_deck_agrees_with_calculix(ccx, tmp_path, kinematics):
    deck, inputs = (
        tmp_path / "lap.inp",
        {"crack_depth": 2, "load_travel": 6, "kinematics": kinematics},
    )
    weldbench.export("lap-joint", to=deck, inputs=inputs, accuracy="quick")
    run_deck(deck)
    ours = weldbench.run("lap-joint", accuracy="quick", **inputs).fe
    assert -reactions(deck)[-1, 1] == pytest.approx(ours["load"], rel=0.01)
    drop = -displacements(deck, "ROOT")[-1, :, 1].mean()
    assert drop == pytest.approx(ours["cracked_deflection"], rel=0.005)


def test_a_cruciforms_crack_opens_as_far_in_calculix(ccx, tmp_path):
    for name in ("a.inp", "a.vtu"):
        inputs = {"crack_site": "root"}
        weldbench.export("cruciform", to=tmp_path / name, inputs=inputs, accuracy="quick")
    run_deck(tmp_path / "a.inp")
    grid = meshio.read(tmp_path / "a.vtu")
    on_faces = np.isclose(grid.points[:, 0], 4.5) & (grid.points[:, 1] < 4.6)
    opening = np.ptp(displacements(tmp_path / "a.inp", "FACES")[-1, :, 0])
    assert opening == pytest.approx(np.ptp(grid.point_data["displacement"][on_faces, 0]), rel=0.005)


@pytest.mark.parametrize("half", [0.05, 5])
def test_a_plane_stress_deck_is_in_plane_stress_at_any_scale(ccx, tmp_path, half):
    """In a layer 1 mm thick, the short crack opens 9 % less, as it would in plane strain."""
    inputs = wide(200, (0, 100), idealisation="plane stress", cracks=[[[-half, 0], [half, 0]]])
    weldbench.export("cracked-section", to=tmp_path / "a.inp", inputs=inputs, accuracy="quick")
    run_deck(tmp_path / "a.inp")
    opening = np.ptp(displacements(tmp_path / "a.inp", "FACES")[-1, :, 1])
    assert opening == pytest.approx(4 * 100 * half / 206000, rel=0.005)


@pytest.mark.parametrize("idealisation", ["plane strain", "axisymmetric"])
@pytest.mark.parametrize("result", ["tip1.k1", "tip1.j"])
def test_a_drawn_section_moves_as_far_in_calculix(ccx, tmp_path, idealisation, result):
    """It has an arc, two steels, a pressure, and a crack whose faces touch in part."""
    section = {
        "idealisation": idealisation,
        "outline": [[50, 0], [70, 0], [70, 30, 4], [62, 36, 3], [62, 80], [50, 80]],
        "cracks": [[[52, 50], [58, 50]]],
        "supports": [{"along": [[50, 0], [70, 0]], "hold": "xy"}],
        "forces": [{"along": [[50, 80], [62, 80]], "force": [0, 600]}],
        "pressures": [{"crack": 1, "pressure": "100 * (54 - x)", "secondary": False}],
        "materials": [
            {"grade": "X52"},
            {"zone": [[0, 0], [99, 0], [99, 20], [0, 20]], "grade": "B"},
        ],
    }
    model = model_of(section, result)
    for name in ("a.inp", "a.vtu"):
        weldbench.export(model, to=tmp_path / name, accuracy="quick")
    run_deck(tmp_path / "a.inp")
    grid = meshio.read(tmp_path / "a.vtu")
    x, y, _ = grid.points.T
    ours = grid.point_data["displacement"][(y == 50) & (x >= 52) & (x <= 58), 1]
    theirs = displacements(tmp_path / "a.inp", "FACES")[-1, :, 1]
    assert (theirs.max(), np.ptp(theirs)) == pytest.approx((ours.max(), np.ptp(ours)), rel=0.01)
