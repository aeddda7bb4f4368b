"""The result store: a SQLite file of finished solves, which many processes may share.

An upgrade may change the solver version, and strand the rows of the last one. But several installed
versions may share a store, so another version's rows are pruned only once it has long been idle.

The time of each version's last use is in a table of its own, which leaves `solves` as every release
expects it. A trigger keeps that time, so a release that knows nothing of it still counts as in use
whenever it writes.

So are the drawings, which are far larger than the solves. Only the latest are kept: each row has
the count of all the bytes that were written up to its end, and those that are too far back go.
"""

import hashlib
import json
import logging
import math
import os
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any
from uuid import uuid4

from platformdirs import user_cache_path

from weldbench.core.errors import InputError
from weldbench.fem.views import View
from weldbench.modelling.outcome import Outcome
from weldbench.solving.convergence import Solution
from weldbench.solving.drawing import unpacked
from weldbench.solving.estimates import Estimate
from weldbench.solving.tasks import Answer, Failure, Task, has_own_solver
from weldbench.solving.versions import solver_version

STORE_VERSION = 1
_APPLICATION = int.from_bytes(b"weld")
_PATIENCE = 120.0  # seconds to wait for another process's write
_SAME = 1e-6  # threads may sum in another order
_TABLE = """CREATE TABLE solves (
    model TEXT NOT NULL, inputs TEXT NOT NULL, accuracy TEXT NOT NULL, solver TEXT NOT NULL,
    solution TEXT, failure TEXT, PRIMARY KEY (model, inputs, accuracy, solver))"""
_KEY = "model = ? AND inputs = ? AND accuracy = ? AND solver = ?"
_ADD_SOLVE = "INSERT OR REPLACE INTO solves VALUES (?, ?, ?, ?, ?, ?)"
_MARK_AGAIN = """UPDATE solves SET solution = replace(solution, ?1, ?2)
    WHERE model = ?3 AND instr(solution, ?1)"""

ALL_DRAWINGS = 40_000_000  # bytes
_DRAWINGS = """CREATE TABLE IF NOT EXISTS drawings (
    reach INTEGER PRIMARY KEY, solve BLOB NOT NULL UNIQUE, drawing BLOB NOT NULL)"""
_ADD_DRAWING = """INSERT OR REPLACE INTO drawings
    VALUES ((SELECT coalesce(max(reach), 0) FROM drawings) + length(?2), ?1, ?2)"""
_DROP_DRAWINGS = "DELETE FROM drawings WHERE reach <= (SELECT max(reach) FROM drawings) - ?"

LARGE_STORE = 50_000_000  # bytes; nothing is dropped from a smaller one
IDLE_DAYS = 30
_PRUNING_PATIENCE = 2000  # milliseconds to wait for a lock, before leaving the work to a later run
_START_RECORDING = (
    "CREATE TABLE solvers (solver TEXT PRIMARY KEY, last_used REAL NOT NULL)",
    "INSERT INTO solvers SELECT DISTINCT solver, julianday('now') FROM solves",
    """CREATE TRIGGER note_use AFTER INSERT ON solves BEGIN
        INSERT OR REPLACE INTO solvers VALUES (NEW.solver, julianday('now')); END""",
)


class Store:
    """Opened on first use. One that was not asked for by name never stops a run.

    The user's own solver may change unseen between commands. So each of its solves has the mark of
    the command that made it, and is used only after one with that mark has been solved again.
    """

    def __init__(self, path: Path | None = None, reuses: bool = True) -> None:
        """Unless it `reuses`, it only replaces the solves that a new one shows to be stale."""
        named = path or os.environ.get("WELDBENCH_STORE")
        self.path = Path(named or user_cache_path("weldbench") / "results.sqlite")
        self._reuses, self._is_named, self._is_broken = reuses, bool(named) and reuses, False
        self._connection: sqlite3.Connection | None = None
        self._mark = uuid4().hex

    def get(self, task: Task) -> Answer | None:
        """The stored answer, unless there is none, or it may be stale, or is worth another try."""
        answer, mark = self._row(task) if self._reuses else (None, None)
        if has_own_solver(task.model) and mark != self._mark:
            return None
        return None if isinstance(answer, Failure) and not answer.lasting else answer

    def keeps(self, task: Task) -> bool:
        """Whether an answer that is put here can be had again."""
        return self._reuses and task.can_be_stored and not self._is_broken

    def views(self, task: Task) -> tuple[View, ...] | None:
        """Those of the stored solve. None if there is none, or it has no drawing here."""
        if not (self.keeps(task) and (saved := self._saved(task))):
            return None
        if not saved.get("has_views"):
            return ()
        if self._execute("SELECT * FROM sqlite_master WHERE name = 'drawings'"):
            query = "SELECT drawing FROM drawings WHERE solve = ?"
            for (drawing,) in self._execute(query, _digest(task)):
                with suppress(zlib.error, TypeError):
                    return unpacked(drawing)
        return None

    def to_solve_again(self, tasks: Iterable[Task]) -> list[Task]:
        """One for each earlier command: the last of those with the most values that are not 0."""
        chosen: dict[tuple[str, str], tuple[int, Task]] = {}
        for task in (x for x in tasks if self._reuses and has_own_solver(x.model)):
            answer, mark = self._row(task)
            if isinstance(answer, Solution) and mark and mark != self._mark:
                count, group = sum(map(bool, answer.outcome.values.values())), (task.key[0], mark)
                if count >= chosen.get(group, (0, task))[0]:
                    chosen[group] = count, task
        return [task for _, task in chosen.values()]

    def put(self, task: Task, answer: Answer) -> None:
        """Record `answer` at once, so that a kill cannot lose it."""
        is_own = has_own_solver(task.model) and (self._reuses or os.path.lexists(self.path))
        earlier, mark = self._row(task) if is_own else (None, None)
        if isinstance(earlier, Solution) and mark:
            if isinstance(answer, Failure) and not answer.lasting:
                return  # a lack of licences says nothing of the earlier answer
            # Its fellows become this command's own, or else lose their mark, and with it all use.
            holds = isinstance(answer, Solution) and _agree(earlier, answer)
            self._execute(_MARK_AGAIN, mark, self._mark if holds else "", task.key[0])
        if task.can_be_stored and (self._reuses or earlier):
            self._write(task, answer, self._mark if is_own else None)

    def _write(self, task: Task, answer: Answer, mark: str | None) -> None:
        saved = asdict(answer)
        if (drawing := saved.pop("drawing", b"")) != b"":
            saved["has_views"] = True
        text = json.dumps(saved | {"mark": mark} if mark and "outcome" in saved else saved)
        cells = (text, None) if isinstance(answer, Solution) else (None, text)

        def write(connection: sqlite3.Connection) -> list[Any]:
            with _transaction(connection):
                connection.execute(_ADD_SOLVE, (*task.key, solver_version(), *cells))
                if drawing:
                    connection.execute(_DRAWINGS)
                    connection.execute(_ADD_DRAWING, (_digest(task), drawing))
                    connection.execute(_DROP_DRAWINGS, [ALL_DRAWINGS])
            return []

        self._use(write)

    def _row(self, task: Task) -> tuple[Answer | None, str | None]:
        """The stored answer, and any mark that it has."""
        saved = self._saved(task)
        with suppress(ValueError, KeyError, TypeError):  # a damaged row is solved again
            if "outcome" not in saved:
                return Failure(**saved), None
            return _solution(saved), saved.get("mark")
        return None, None

    def _saved(self, task: Task) -> Any:
        """The JSON of its solution or its failure. Empty if there is none."""
        query = f"SELECT coalesce(solution, failure) FROM solves WHERE {_KEY}"
        rows = self._execute(query, *task.key, solver_version()) if task.can_be_stored else []
        with suppress(IndexError, ValueError, TypeError):
            return dict(json.loads(rows[0][0]))
        return {}

    def close(self) -> None:
        """Let go of the file."""
        if self._connection:
            self._connection.close()
            self._connection = None

    def _execute(self, statement: str, *values: str | bytes) -> list[Any]:
        return self._use(lambda connection: connection.execute(statement, values).fetchall())

    def _use(self, action: Callable[[sqlite3.Connection], list[Any]]) -> list[Any]:
        if self._is_broken:
            return []
        try:
            if self._connection is None:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self._connection = sqlite3.connect(
                    self.path, timeout=_PATIENCE, isolation_level=None
                )
                _prepare(self._connection)
                tidy(self._connection, solver_version())
            return action(self._connection)
        except (sqlite3.Error, OSError) as error:
            self.close()
            problem = f"{self.path}: cannot use it as the result store ({error})"
            if self._is_named:
                raise InputError(
                    f"{problem}; choose another with --store, or add --no-cache"
                ) from None
            logging.getLogger("weldbench").warning("warning: %s; no result is stored", problem)
            self._is_broken = True
            return []


def _digest(task: Task) -> bytes:
    return hashlib.sha256(json.dumps([*task.key, solver_version()]).encode()).digest()


def _agree(earlier: Solution, later: Solution) -> bool:
    old, new = earlier.outcome.values, later.outcome.values
    return old.keys() == new.keys() and all(
        math.isclose(x, y, rel_tol=_SAME)
        if isinstance(x := old[name], float) and isinstance(y := new[name], float)
        else x == new[name]
        for name in old
    )


def _prepare(connection: sqlite3.Connection) -> None:
    """Make an empty file a store, and refuse any other database."""
    # The rollback journal stays, since a write-ahead log fails on a network drive.
    connection.execute("PRAGMA synchronous = NORMAL")
    if _number(connection, "PRAGMA application_id") != _APPLICATION:
        with _transaction(connection):
            if not connection.execute("SELECT * FROM sqlite_master").fetchall():
                connection.execute(_TABLE)
                connection.execute(f"PRAGMA application_id = {_APPLICATION}")
                connection.execute(f"PRAGMA user_version = {STORE_VERSION}")
    if _number(connection, "PRAGMA application_id") != _APPLICATION:
        raise sqlite3.DatabaseError("it is another program's database")
    if _number(connection, "PRAGMA user_version") > STORE_VERSION:
        raise sqlite3.DatabaseError("a newer weldbench wrote it")


@contextmanager
def _transaction(connection: sqlite3.Connection) -> Iterator[None]:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


def _solution(saved: dict[str, Any]) -> Solution:
    outcome = Outcome(**saved["outcome"] | {"warnings": tuple(saved["outcome"]["warnings"])})
    estimates = {
        name: Estimate(**found | {key: tuple(x) for key, x in found.items() if isinstance(x, list)})
        for name, found in saved["estimates"].items()
    }
    drawing = None if saved.get("has_views") else b""
    return Solution(outcome, estimates, saved["list_errors"], saved.get("level", 0), drawing)


def tidy(connection: sqlite3.Connection, solver: str) -> None:
    """Note that the version `solver` is in use, and prune the store if it is large.

    A store that is read-only or busy is left as it is.
    """
    usual_patience = _number(connection, "PRAGMA busy_timeout")
    connection.execute(f"PRAGMA busy_timeout = {_PRUNING_PATIENCE}")
    with suppress(sqlite3.OperationalError):
        if not _is_noted_today(connection, solver) or _idle_solver(connection):
            with _transaction(connection):
                _note_use(connection, solver)
                is_pruned = _prune(connection)
            if is_pruned:
                connection.execute("VACUUM")
    connection.execute(f"PRAGMA busy_timeout = {usual_patience}")


def _records_use(connection: sqlite3.Connection) -> bool:
    return _number(connection, "SELECT count(*) FROM sqlite_master WHERE name = 'solvers'") > 0


def _is_noted_today(connection: sqlite3.Connection, solver: str) -> bool:
    query = "SELECT count(*) FROM solvers WHERE solver = ? AND last_used > julianday('now') - 1"
    return _records_use(connection) and _number(connection, query, solver) > 0


def _note_use(connection: sqlite3.Connection, solver: str) -> None:
    if not _records_use(connection):
        for statement in _START_RECORDING:
            connection.execute(statement)
    connection.execute("INSERT OR REPLACE INTO solvers VALUES (?, julianday('now'))", [solver])


def _prune(connection: sqlite3.Connection) -> bool:
    """Drop idle versions until the store is no longer large. Returns whether any went."""
    is_pruned = False
    while idle := _idle_solver(connection):
        connection.execute("DELETE FROM solves WHERE solver = ?", [idle])
        connection.execute("DELETE FROM solvers WHERE solver = ?", [idle])
        is_pruned = True
    return is_pruned


def _idle_solver(connection: sqlite3.Connection) -> str | None:
    """The version to drop next: the one that has been idle longest, if the store is large."""
    pages = _number(connection, "PRAGMA page_count") - _number(connection, "PRAGMA freelist_count")
    if pages * _number(connection, "PRAGMA page_size") <= LARGE_STORE:
        return None
    query = "SELECT solver FROM solvers WHERE last_used < julianday('now') - ? ORDER BY last_used"
    idle = connection.execute(query, [IDLE_DAYS]).fetchall()
    return str(idle[0][0]) if idle else None


def _number(connection: sqlite3.Connection, query: str, *values: str) -> int:
    return int(connection.execute(query, values).fetchall()[0][0])
