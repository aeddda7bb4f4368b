"""A kernel runs whatever state its cache is in."""

import ast
import importlib
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import caching

import weldbench
from weldbench.fem import compiled

SOURCE = """
from weldbench.fem.compiled import kernel, subroutine

@subroutine
def times(factor, x):
    return factor * x

@kernel
def double(x):
    return times(2, x)
"""


@pytest.fixture
def load(write, tmp_path, monkeypatch):
    """Define the kernel afresh, as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "own_kernel", raising=False)
    compiled._warn_of_no_cache.cache_clear()
    write("own_kernel.py", SOURCE)
    return lambda: importlib.reload(importlib.import_module("own_kernel")).double


def test_a_kernel_is_compiled_once(load, caplog):
    assert load()(2.0) == 4.0
    again = load()
    assert (again(2.0), len(again.stats.cache_hits), caplog.text) == (4.0, 1, "")


def test_with_no_folder_to_write_in_it_compiles_and_warns_once(load, write, monkeypatch, caplog):
    blocked = write("__pycache__", "a file, so that not even root can make a folder here")
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(blocked))
    assert load()(2.0) == 4.0
    assert caplog.text.count("NUMBA_CACHE_DIR") == 1


def test_a_full_disk_costs_only_the_cache(load, monkeypatch, caplog):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", refuse)
    assert (load()(2.0), "NUMBA_CACHE_DIR" in caplog.text) == (4.0, True)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_cache_is_written_again(load, tmp_path, suffix):
    load()(2.0)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert load()(2.0) == 4.0
    again = load()
    assert (again(2.0), len(again.stats.cache_hits)) == (4.0, 1)


@pytest.mark.parametrize("returned", [lambda x: x, lambda x: (1.0, x)])
def test_a_subroutine_may_not_return_an_array(returned):
    """Its caller would free it."""
    inner = compiled.subroutine(returned)
    with pytest.raises(TypeError, match="may not return an array"):
        numba.njit(lambda x: inner(x))(np.ones(2))


def test_no_kernel_uses_a_name_from_another_of_our_files():
    """Its cache outlives an upgrade of that file, and would keep the old constant or code."""
    count = 0
    for path in Path(weldbench.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        imports = (x for x in tree.body if isinstance(x, ast.ImportFrom))
        ours = {y.asname or y.name for x in imports if "weldbench" in x.module for y in x.names}
        for node in (x for x in tree.body if isinstance(x, ast.FunctionDef)):
            if {"kernel", "subroutine"} & {*map(ast.unparse, node.decorator_list)}:
                used = {y.id for x in node.body for y in ast.walk(x) if isinstance(y, ast.Name)}
                assert used & ours == set(), f"{path.name}: {node.name}"
                count += 1
    assert count > 30
