"""Solve the rows of reference tables, and print how far each value is from the shipped one."""

import argparse
import csv
import io
import os
from collections.abc import Sequence
from pathlib import Path

from scripts.references.makers import MAKERS, SINGLE_VALUES, Maker, independent_trials
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.files.writing import write_text
from weldbench.own_models.finding import find_model

REFERENCE = "ref_"


def main(arguments: Sequence[str] | None = None) -> None:
    """Remake the tables and single values that the command line names, or all of them."""
    known = [*(Path(table).stem for table in MAKERS), *SINGLE_VALUES]
    parser = argparse.ArgumentParser(prog="python -m scripts.references", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--rows", type=row_numbers, help="only these rows, such as 1,3")
    parser.add_argument("--write", action="store_true", help="replace a table's shipped values")
    options = parser.parse_args(arguments)
    names = [Path(name).stem for name in options.names] or known
    for name in names:
        if name not in known:
            parser.error(f"no maker for {name}; choose from {', '.join(known)}")
        count = 1 if name in SINGLE_VALUES else len(read_rows(built_in_file(f"{name}.csv")))
        if not all(1 <= number <= count for number in options.rows or ()):
            parser.error(f"--rows must be from 1 to {count} for {name}")
        if options.write and name in SINGLE_VALUES:
            parser.error(f"--write takes only tables; {name} is in its check, so edit it there")
    for name in names:
        start = cpu_seconds()
        if name in SINGLE_VALUES:
            remake_value(name, SINGLE_VALUES[name])
        else:
            table = built_in_file(f"{name}.csv")
            remake_table(table, MAKERS[table.name], options.rows, options.write)
        print(f"{name} took {cpu_seconds() - start:.0f} s of CPU time", flush=True)


def row_numbers(text: str) -> list[int]:
    """The numbers in a list such as "1,2"."""
    return [int(part) for part in text.split(",")]


def read_rows(table: Path) -> list[dict[str, str]]:
    """The cells of each row of `table`, by the name of their column."""
    return list(csv.DictReader(io.StringIO(table.read_text("utf-8"))))


def remake_value(quantity: str, maker: Maker) -> None:
    """Solve the case of each check of `quantity` that holds its own expected value."""
    for trial in independent_trials():
        if trial.table is None and (trial.check.model.name, trial.check.quantity) == (
            maker.model,
            quantity,
        ):
            print(f"{trial.path.name}: {trial.check.name}")
            show(quantity, maker.solve(trial.row.values)[quantity], str(trial.check.expected))


def remake_table(table: Path, maker: Maker, numbers: list[int] | None, write: bool) -> None:
    """Solve the rows with these `numbers`, or all. With `write`, save them once all are solved."""
    rows = read_rows(table)
    cases = read_cases(find_model(maker.model), table, {})
    for number in numbers or range(1, len(rows) + 1):
        row, values = rows[number - 1], maker.solve(cases[number - 1].values)
        print(f"{table.name} #{number} {row.get('name', '')}")
        for column in (column for column in row if column.startswith(REFERENCE)):
            value = values[column.removeprefix(REFERENCE)]
            show(column, value, row[column])
            row[column] = as_cell(value)
    if write:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([rows[0], *(x.values() for x in rows)])
        write_text(table, text.getvalue())


def show(label: str, value: float | str, shipped: str) -> None:
    """Print a new value beside the `shipped` text."""
    print(f"  {label:<28} {as_cell(value):<12} {deviation(value, shipped)}", flush=True)


def as_cell(value: float | str) -> str:
    """`value` as a table holds it: a number has six significant digits."""
    return value if isinstance(value, str) else f"{value:.6g}"


def cpu_seconds() -> float:
    """The CPU time of this process so far, with that of the CalculiX runs that have ended."""
    used = os.times()
    return used.user + used.system + used.children_user + used.children_system


def deviation(value: float | str, shipped: str) -> str:
    """How `value` differs from the shipped cell: in per cent, unless that is text or zero."""
    if not shipped:
        return "new"
    if isinstance(value, str) or float(shipped) == 0:
        return f"against {shipped}"
    return f"{value / float(shipped) - 1:+.3%} from {shipped}"


if __name__ == "__main__":
    main()
