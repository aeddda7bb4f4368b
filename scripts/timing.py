"""What the benchmarks share."""

import os
import subprocess
import sys
import time

import typer

from weldbench.report.layout import grid


def cost(*arguments: str, **environment: str) -> tuple[float, float]:
    """Wall seconds and peak MB of one `weldbench` command, with its start-up and no store."""
    command = [sys.executable, "-m", "weldbench", *arguments, "--no-cache"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        raise RuntimeError(f"weldbench {' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def wall_time(*arguments: str, **environment: str) -> float:
    """Those seconds alone."""
    return cost(*arguments, **environment)[0]


def show(header: list[str], rows: list[list[str]]) -> None:
    """Print a table of names and figures."""
    typer.echo(grid(header, rows, right=range(1, len(header))) + "\n")
