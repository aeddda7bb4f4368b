import pytest

import weldbench
from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS

ROWS = "name;diameter;thickness\na;600;10,5\nb;300;12\nc;400;15\n"


def errors(write, text):
    return [row.error for row in read_cases(MODELS["pipeline"], write("cases.csv", text), {})]


@pytest.mark.parametrize(
    "footer",
    [
        "Total;1300;37,5",
        "SUM:;;37,6",
        "合計;１３００;37,5",  # noqa: RUF001
        "Average;433;12,5",
        "Summe;1300;37,5\nMittelwert;433,33;12,5",
    ],
)
def test_a_summary_is_not_taken_for_a_case(write, footer):
    found = errors(write, ROWS + footer)
    assert found[:3] == [None] * 3
    assert ["total or mean" in text for text in found[3:]] == [True] * len(footer.splitlines())


@pytest.mark.parametrize(
    "text",
    [
        ROWS + "Total;610;13,6",
        ROWS + "d;1300;37,5",
        "name,diameter,thickness\nlow,600,10\nhigh,600,14\nmean,600,12",
        "name,diameter,thickness\na,600,10\ntotal,600,10",
    ],
)
def test_a_case_may_look_like_one(write, text):
    assert not any(errors(write, text))


@pytest.mark.parametrize("footer", ["Total,75,0.15", "mean,12.5,0.025"])
def test_a_summary_is_never_fitted(write, footer):
    rows = "".join(f"run {i},{10 + i},{0.030 - 0.002 * i:.3f}\n" for i in range(6))
    write("runs.csv", f"name,thickness,peak_tensile_strain\n{rows}{footer}")
    keys = 'model = "pipeline"\ntarget = "peak_tensile_strain"\ndata = "runs.csv"\n'
    fixed = '[fixed]\ndiameter = 610\ngrade = "X65"\nground_displacement = 2000'
    with pytest.raises(weldbench.InputError, match="row 8: it is the total or mean"):
        weldbench.calibrate(write("study.toml", keys + fixed))
