import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from tests.solving.database import sql
from weldbench.solving import store

ROW = 100_000  # bytes


@pytest.fixture
def path(tmp_path, monkeypatch):
    """A store as the first release wrote it, with rows of four versions. It is large at 3.5."""
    monkeypatch.setattr(store, "LARGE_STORE", 3.5 * ROW)
    path = tmp_path / "old.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(Path(__file__).with_name("store-1.sql").read_text("utf-8"))
    for solver in "abcd":
        put(path, solver)
    return path


def put(path, solver):
    """The first release's own statement."""
    statement = "INSERT OR REPLACE INTO solves VALUES (?, ?, ?, ?, ?, ?)"
    sql(path, statement, "model", "{}", "quick", solver, "x" * ROW, None)


def use(path, solver):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        store.tidy(connection, solver)


def leave_idle(path, **days):
    use(path, "d")
    for solver, count in days.items():
        sql(path, "UPDATE solvers SET last_used = last_used - ? WHERE solver = ?", count, solver)


def versions(path):
    return "".join(x for (x,) in sql(path, "SELECT solver FROM solves WHERE model = 'model'"))


def test_a_store_of_the_first_release_opens_whole_and_stays_at_its_version(path):
    before = sql(path, "SELECT * FROM solves")
    use(path, "new")
    assert sql(path, "SELECT * FROM solves") == before
    assert sql(path, "PRAGMA user_version") == [(1,)]


def test_the_longest_idle_go_until_the_store_is_small(path):
    leave_idle(path, a=40, b=90, c=50)
    use(path, "d")
    assert versions(path) == "acd"
    assert path.stat().st_size < 3.5 * ROW


def test_a_version_that_is_in_use_keeps_its_rows_however_large_the_store(path, monkeypatch):
    monkeypatch.setattr(store, "LARGE_STORE", 0)
    leave_idle(path, a=29, b=99, c=99, d=99)
    put(path, "b")
    use(path, "c")
    assert sorted(versions(path)) == ["a", "b", "c"]


def test_a_small_store_loses_nothing(path, monkeypatch):
    monkeypatch.setattr(store, "LARGE_STORE", 5 * ROW)
    leave_idle(path, a=999)
    use(path, "d")
    assert versions(path) == "abcd"


def test_a_store_that_is_read_only_or_busy_is_left_for_later(path, monkeypatch):
    monkeypatch.setattr(store, "_PRUNING_PATIENCE", 0)
    leave_idle(path, a=99)
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
        store.tidy(connection, "d")
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN IMMEDIATE")
        use(path, "d")
    assert versions(path) == "abcd"


def test_connections_that_prune_and_write_at_once_lose_no_row_in_use(path):
    leave_idle(path, a=99, b=99, c=99)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda solver: (use(path, solver), put(path, solver)), "efgh"))
    assert set(versions(path)) >= set("defgh")
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]
