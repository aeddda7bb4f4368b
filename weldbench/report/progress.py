"""A progress bar on stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from weldbench.fem.status import watching
from weldbench.solving.solver import Progress


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A callback that draws the bar, or None if stderr is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    import rich.console  # slow to import, and scripts have no use for it
    import rich.progress

    columns = *rich.progress.Progress.get_default_columns(), rich.progress.TimeElapsedColumn()
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("solving", total=None)
        with watching(lambda text: bar.update(task, description=f"solving {text:<22}")):
            yield lambda done, total: bar.update(task, completed=done, total=total)
