"""Wall time of a first run ever, which compiles its kernels, against the last release's.

Then the package is copied afresh, as a CI server installs it on each push. With the compiled code
kept, that copy must compile nothing.
"""

import compileall
import shutil
import sys
import tempfile
from pathlib import Path

import matplotlib.font_manager  # noqa: F401  Or the first report of all would list the fonts.

from scripts.timing import RELEASE, ROOT, Cost, cost, released, report, show

SHARE_OF_RELEASE = 0.5
ROUNDS = 2
COMMANDS = {
    "girth weld": "girth-weld diameter=323.9 thickness=11 grade=X60 heat_input=20kJ/cm "
    "pressure_factor=0.72",
    "section": "{tree}/examples/gallery/t-joint.toml",
    "pipeline": "pipeline diameter=610 thickness=13.6 grade=X65 ground_displacement=3m",
}


def main() -> int:
    """Print the timings. The exit status is 1 if a target is missed."""
    compileall.compile_dir(released() / "weldbench", quiet=1)
    rows, shares, compiled_again = [], {}, False
    for name, command in COMMANDS.items():
        *runs, changed = zip(*(_round(command) for _ in range(ROUNDS)), strict=True)
        theirs, first, second = (min(x) for x in runs)
        shares[name] = first.wall_seconds / theirs.wall_seconds
        compiled_again |= any(changed)
        times = (f"{x.wall_seconds:.1f} ({x.cpu_seconds:.1f})" for x in (theirs, first, second))
        rows.append([name, *times, f"{shares[name]:.0%}"])
    show(["wall (CPU) s, with --out", RELEASE, "first", "second", "first, of release"], rows)
    targets = {
        f"a first {name} in {SHARE_OF_RELEASE:.0%} of the time": shares[name] <= SHARE_OF_RELEASE
        for name in ("girth weld", "section")
    }
    return report(targets | {"a fresh copy compiles nothing": not compiled_again})


def _round(command: str) -> tuple[Cost, Cost, Cost, bool]:
    """The release's first run, our first and our second; and whether that one compiled anything."""
    with tempfile.TemporaryDirectory() as name:
        site, cache = Path(name, "site"), Path(name, "compiled")
        theirs = _run(_words(command, released()), released(), Path(name, "theirs"))
        words = _words(command, ROOT)
        first = _run(words, _copied(site), cache)
        kept = _times_written(cache)
        shutil.rmtree(site)
        second = _run(words, _copied(site), cache)
        return theirs, first, second, _times_written(cache) != kept


def _words(command: str, tree: Path) -> list[str]:
    return [word.format(tree=tree) for word in command.split()]


def _run(words: list[str], tree: Path, cache: Path) -> Cost:
    with tempfile.TemporaryDirectory() as out:
        return cost("run", *words, "--out", out, tree=tree, NUMBA_CACHE_DIR=str(cache))


def _copied(site: Path) -> Path:
    """As pip leaves the package: new files, with their byte code."""
    caches = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "weldbench", site / "weldbench", False, caches, shutil.copy)
    compileall.compile_dir(site, quiet=1)
    return site


def _times_written(cache: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in cache.rglob("*.nb?")}


if __name__ == "__main__":
    sys.exit(main())
