"""What the benchmarks share."""

import os
import subprocess
import sys
import time

import typer

from weldbench.report.layout import grid


def wall_time(*arguments: str, **environment: str) -> float:
    """Seconds that one `weldbench` command takes, with its start-up and with no stored result."""
    command = [sys.executable, "-m", "weldbench", *arguments, "--no-cache"]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - start


def show(header: list[str], rows: list[list[str]]) -> None:
    """Print a table of names and figures."""
    typer.echo(grid(header, rows, right=range(1, len(header))) + "\n")
