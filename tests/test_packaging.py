"""The markers that keep pip from source archives, on platforms that no test runs on."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))


@pytest.mark.parametrize(
    ("system", "machine", "expected"),
    [
        ("linux", "x86_64", {"gmsh"}),
        ("linux", "aarch64", set()),
        ("win32", "AMD64", {"gmsh"}),
        ("win32", "ARM64", set()),
        ("darwin", "arm64", {"gmsh"}),
        ("darwin", "x86_64", {"gmsh", "numba"}),
    ],
)
def test_a_platform_asks_only_for_what_has_wheels(system, machine, expected):
    """The marked entry for numba is its upper bound."""
    platform = {
        "sys_platform": system,
        "platform_machine": machine,
        "python_version": "3.13",
    }
    needs = map(Requirement, PROJECT["project"]["dependencies"])
    assert {x.name for x in needs if x.marker and x.marker.evaluate(platform)} == expected
