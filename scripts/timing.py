"""What the benchmarks share."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import psutil
import typer

from weldbench.report import terminal
from weldbench.report.blocks import Listing

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "2b8739b"
"""The commit that the targets are measured against."""

# A process inherits its parent's peak memory, so a small one has to start the command.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, status)
"""


class Cost(NamedTuple):
    """Of one command, with its start-up."""

    wall_seconds: float
    cpu_seconds: float
    megabytes: float
    """At its peak."""


def released() -> Path:
    """The tree of `RELEASE`, unpacked from git the first time."""
    tree = ROOT / "build" / RELEASE
    if not tree.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        tree.parent.mkdir(exist_ok=True)
        unfinished = Path(tempfile.mkdtemp(dir=tree.parent))
        subprocess.run(["tar", "-x"], input=archive, cwd=unfinished, check=True)
        unfinished.rename(tree)
    return tree


def cost(
    *arguments: str,
    worst_status: int = 0,
    tree: Path = ROOT,
    store: Path | None = None,
    **environment: str,
) -> Cost:
    """Run the `weldbench` of `tree`. It keeps its solves only if it is given a `store`."""
    command = [sys.executable, "-P", "-m", "weldbench", *arguments]
    environment["PYTHONPATH"] = str(tree)
    if store is None:
        command.append("--no-cache")
    else:
        environment["WELDBENCH_STORE"] = str(store)
    measured = [sys.executable, "-c", MEASURE, *command]
    done = subprocess.run(
        measured, env=os.environ | environment, capture_output=True, text=True, check=True
    )
    *found, status = map(float, done.stdout.split())
    if not 0 <= status <= worst_status:
        sys.exit(f"{done.stderr}weldbench {' '.join(arguments)} ended with status {status:g}")
    return Cost(*found)


def wall_time(*arguments: str, **environment: str) -> float:
    """Its seconds on the clock."""
    return cost(*arguments, worst_status=0, tree=ROOT, store=None, **environment).wall_seconds


def cpu_seconds(task: Callable[[], object]) -> float:
    """Of `task`, in this process and in gmsh's, which is its child."""

    def used() -> float:
        # The system counts a running child's time in ticks, so a short task needs many rounds.
        running = psutil.Process().children()
        return time.process_time() + float(sum(sum(child.cpu_times()[:2]) for child in running))

    start = used()
    task()
    return used() - start


def show(header: list[str], rows: list[list[str]]) -> None:
    """Print a table of names and figures."""
    typer.echo(terminal.text([Listing(header, rows, tuple(range(1, len(header))))]) + "\n")


def report(targets: dict[str, bool]) -> int:
    """Print whether each target is met, and return the exit status."""
    for target, is_met in targets.items():
        print(f"{target}: {'met' if is_met else 'MISSED'}")
    return 0 if all(targets.values()) else 1
