import csv
import math

import numpy as np

from weldbench.tables.writing import write_table


def test_a_table_reads_back_cell_for_cell(tmp_path):
    draw = np.random.default_rng(0)
    floats = draw.integers(0, 0x7FF0 << 48, 300).view(float).tolist()
    texts = ["".join(draw.choice(list('a,"\n\r ;管'), 4)) for _ in floats]
    mixed = [None, True, 3, 1.5, math.inf, math.nan] * 50
    blanks = [None if i % 3 else -x for i, x in enumerate(floats)]
    rows = [*zip(floats, texts, mixed, blanks, strict=True)]
    write_table(tmp_path / "t.csv", ["a", "b,c", "d", "e"], rows, xlsx=False)
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *found = csv.reader(file)
    assert header == ["a", "b,c", "d", "e"]
    assert [(float(a), b, d, float(e) if e else None) for a, b, d, e in found] == [
        (a, b, "" if d is None else str(d), e) for a, b, d, e in rows
    ]


def test_a_blank_cell_alone_keeps_its_row(tmp_path):
    write_table(tmp_path / "t.csv", ["a"], [[None], [math.nan]], xlsx=False)
    assert (tmp_path / "t.csv").read_bytes().decode() == '\ufeffa\r\n""\r\nnan\r\n'
