"""The examples' drawings and points, through a case file."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import weldbench

EXAMPLES = Path(__file__).parents[3] / "examples"
CASE = EXAMPLES / "delta-zone.toml"


pytestmark = pytest.mark.usefixtures("gmsh")


def read(file=CASE, **inputs):
    (result,) = weldbench.run_cases("cracked-section", file, inputs=inputs, fe=False)
    assert result.inputs["outline"], result.error
    return result.inputs


def remesh(gmsh_session, path, options, change=lambda model: None):
    with gmsh_session() as gmsh:
        gmsh.open(str(EXAMPLES / "delta-zone.geo"))
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2)
        change(gmsh)
        gmsh.write(str(path))
    return path


def open_the_crack(gmsh):
    gmsh.model.mesh.refine()
    (tag,) = (
        t for d, t in gmsh.model.getPhysicalGroups(1) if gmsh.model.getPhysicalName(d, t) == "crack"
    )
    gmsh.plugin.setNumber("Crack", "PhysicalGroup", tag)
    gmsh.plugin.run("Crack")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"MshFileVersion": 2.2},
        {"Binary": 1},
        {"ElementOrder": 2},
        {"ElementOrder": 2, "RecombineAll": 1, "SecondOrderIncomplete": 1},
        {"RecombineAll": 1, "MshFileVersion": 2.2, "Binary": 1},
    ],
)
def test_any_mesh_of_a_drawing_gives_back_its_corners(gmsh_session, tmp_path, options):
    found = read(mesh=remesh(gmsh_session, tmp_path / "a.msh", options))
    assert sorted(found["outline"]) == [[-200, -40], [-200, 40], [200, -40], [200, 40]]
    assert len(found["holes"][0]) == 5
    assert np.sort(found["cracks"], axis=1) == pytest.approx(
        np.array([[[0.1, 14.25], [0.1, 14.35]]])
    )
    assert sorted(found["tractions"][0]["along"]) == [[200, -40], [200, 40]]
    assert found["supports"][1] == {"at": [-200, -40], "hold": "y"}


def test_a_seam_must_be_named_as_a_crack(gmsh_session, tmp_path):
    path = remesh(gmsh_session, tmp_path / "a.msh", {"MshFileVersion": 2.2}, open_the_crack)
    assert len(read(mesh=path)["cracks"]) == 1
    path.write_text(path.read_text().replace('"crack"', '"seam"'))
    with pytest.raises(weldbench.InputError, match="in no crack group"):
        read(mesh=path, cracks=[[[90, 0], [90, 1]]])


@pytest.mark.parametrize("share", [0, 0.02, 0.3, 0.6, 0.9])
def test_a_truncated_mesh_is_refused_by_name(cli, tmp_path, share):
    data = (EXAMPLES / "delta-zone.msh").read_bytes()
    (tmp_path / "delta-zone.msh").write_bytes(data[: int(share * len(data))])
    status, out, err = cli("run", "cracked-section", shutil.copy(CASE, tmp_path), "--no-fe")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "delta-zone.msh" in err


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"supports": [{"group": "grips", "hold": "x"}]}, "did you mean grip"),
        ({"outline": [[0, 0], [1, 0], [0, 1]]}, "not both"),
        ({"mesh": "none.msh"}, "cannot read it"),
        ({"cracks": "[[0, 0"}, "must be a list in brackets"),
        ({"cracks": [[[["1"]], [[[[1]]]]]]}, "too many brackets"),
    ],
)
def test_a_slip_is_named(inputs, message):
    with pytest.raises(weldbench.InputError, match=message):
        read(**inputs)


def test_points_may_be_text_and_carry_units():
    found = read(EXAMPLES / "root-defect.toml", cracks='[[[0, "-1 in"], [0, "0.5 cm"]]]')
    assert found["cracks"] == [[[0, -25.4], [0, 5]]]


def test_the_echoed_inputs_need_no_mesh_file():
    assert read(None, **read()) == read()


def test_a_table_of_results_reads_back_as_the_same_case(tmp_path):
    weldbench.run_cases("cracked-section", CASE, fe=False, out=tmp_path)
    table = tmp_path / "results.csv"
    (again,) = weldbench.run_cases("cracked-section", table, fe=False, ignore_unknown=True)
    assert all(again.inputs[x] == read()[x] for x in ("holes", "cracks", "supports", "tractions"))
