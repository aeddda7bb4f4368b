"""Mesh, and read drawings and meshes, with gmsh in a process of its own.

gmsh has one global session, whose options all reach the mesh. Starting it resets signal handlers
and edits PATH. In another process, it takes nothing from the caller and changes nothing there. That
process starts with the first mesh, and ends when the caller does.
"""

import atexit
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any, NamedTuple

from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import InputError, MachineError, SolveError, UnavailableError


@dataclass
class MeshRequest:
    """A plane surface to mesh. Its points and its lines are each numbered from 1, as they come."""

    options: dict[str, float]
    """gmsh's options, where they differ from its defaults."""
    size_sources: Array
    """Rows of x, y and the cell size there."""
    size_growth: float
    """Of the cell size, with distance from a source."""
    points: list[tuple[float, float]] = field(default_factory=list)
    lines: list[tuple[int, int, bool]] = field(default_factory=list)
    loops: list[list[int]] = field(default_factory=list)
    """The lines around the surface, and then around each hole. A negative line runs backwards."""
    embedded: list[int] = field(default_factory=list)
    """Further lines on which cells have sides."""

    def point(self, x: float, y: float) -> int:
        """Add a point, and return its number."""
        self.points.append((float(x), float(y)))
        return len(self.points)

    def line(self, start: int, end: int, is_whole: bool = False) -> int:
        """Add a line, and return its number. A whole one is the side of a single cell."""
        self.lines.append((start, end, is_whole))
        return len(self.lines)


class GmshMesh(NamedTuple):
    """A request's mesh."""

    points: Array
    cells: list[Indices]
    """A block for each kind of cell. Each row has the indices of one's corners."""


_WORKER = Path(__file__).with_name("gmsh_worker.py")
_PACKAGES = "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class MshContents(NamedTuple):
    """What a .msh file holds. Nodes are indices into `places`, and partitions are joined."""

    places: Array
    """Rows of x, y and z."""
    blocks: list[tuple[int, int, tuple[int, ...], tuple[int, ...], int, Indices]]
    """The dimension and number of an entity; then the groups, partitions, type and nodes of some
    of its elements."""
    curves: list[tuple[int, tuple[int, ...], Indices, Indices]]
    """The number, groups, inner nodes and end nodes of each. Version 2 records none."""
    partition_count: int


def mesh_of(request: MeshRequest) -> GmshMesh:
    """The mesh of a drawing.

    Raises:
        UnavailableError: If gmsh does not load on this machine.
        MachineError: If its process dies.
        SolveError: If it cannot mesh the drawing.
    """
    status, reply = _ask("mesh", **vars(request))
    if status == "refused":
        raise SolveError(f"gmsh could not mesh the section: {reply}")
    return GmshMesh(*reply)


def read_curves(path: Path, is_step: bool) -> tuple[list[tuple[Any, ...]], tuple[int, ...]]:
    """Each curve and physical point of a STEP file in mm, or of a .geo script, which is run.

    A curve is its points, its physical groups, the count of surfaces that it bounds, and its
    number. With them come the numbers of the surfaces that the physical groups leave out.
    """
    status, reply = _read("curves", path, is_step=is_step)
    if status == "refused":
        raise InputError(f"gmsh cannot read it ({' '.join(reply.split())[:120]}); check it in gmsh")
    curves, left_out = reply
    return curves, left_out


def read_msh(data: bytes, is_version_2: bool) -> MshContents | None:
    """None if gmsh cannot read it.

    gmsh picks a reader by a file's name and first line, and runs any .opt file beside it. So it is
    given a file of ours, alone in a folder.
    """
    assert data.startswith(b"$MeshFormat\n"), "gmsh would run it as a script"
    try:
        with TemporaryDirectory() as folder:
            path = Path(folder, "copy.msh")
            path.write_bytes(data)
            status, reply = _read("msh", path, is_version_2=is_version_2)
    except OSError as error:
        raise MachineError(f"a mesh cannot be copied to the temporary folder ({error})") from None
    return None if status == "refused" else MshContents(*reply)


def _read(job: str, path: Path, **arguments: Any) -> tuple[str, Any]:
    """A file that ends the worker is at fault, and not the machine."""
    try:
        return _ask(job, path=str(path.absolute()), **arguments)
    except MachineError:
        return "refused", "it ended gmsh"


def _ask(job: str, **arguments: Any) -> tuple[str, Any]:
    status, reply = _MESHER.ask((job, arguments))
    if status == "unavailable":
        stop_mesher()  # so that the next mesh finds a gmsh that was installed since
        raise UnavailableError(
            f"the solid models need gmsh, which did not load ({reply}); on Debian or Ubuntu, run "
            f"apt-get install {_PACKAGES}, and pip install gmsh"
        )
    return status, reply


def stop_mesher() -> None:
    """End gmsh's process. The next mesh starts another."""
    _MESHER.stop()


class _Mesher:
    """The worker process, which answers one request at a time."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._owes_reply = False

    def ask(self, request: tuple[str, dict[str, Any]]) -> tuple[str, Any]:
        with self._lock:
            # A reply that an interrupt left unread would be taken for the next mesh.
            if self._process and (self._owes_reply or self._process.poll() is not None):
                self.stop()
            try:
                return self._exchange(request)
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                raise MachineError(f"gmsh's process ended or did not start ({error})") from None
            finally:
                if self._owes_reply:
                    self.stop()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # which closes its pipes, and waits for it
                pass

    def disown(self) -> None:
        """In a forked copy of the caller, leave the parent's worker to the parent."""
        self._lock, self._inherited, self._process = Lock(), self._process, None

    def _exchange(self, request: tuple[str, dict[str, Any]]) -> tuple[str, Any]:
        self._owes_reply = True
        message = pickle.dumps(request)
        if self._process is None:
            self._process = _start()
            message = pickle.dumps([str(Path(x).absolute()) for x in sys.path]) + message
        assert self._process.stdin
        assert self._process.stdout
        self._process.stdin.write(message)
        self._process.stdin.flush()
        reply: tuple[str, Any] = pickle.load(self._process.stdout)
        self._owes_reply = False
        return reply


def _start() -> subprocess.Popen[bytes]:
    """Apart from the terminal, so that Ctrl-C and a hang-up are the caller's to handle."""
    return subprocess.Popen(
        [sys.executable, "-P", str(_WORKER)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=_WORKER.anchor,
        env=os.environ | _ONE_THREAD,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


_MESHER = _Mesher()
atexit.register(stop_mesher)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_MESHER.disown)
