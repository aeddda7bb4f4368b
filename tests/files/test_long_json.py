import json
import math

import numpy as np
import pytest

from weldbench.benchmarks.result_files import json_pieces
from weldbench.files.text import json_text

HEAD = {"schema": 1, "units": {"d": "mm", "grade": None}}
ENTRIES = [
    {"name": '管 "a",\n}', "none": None, "flag": True, "small": 1e-5, "empty": {}, "no": []},
    {"inputs": {"d": 610.0, "n": 3}, "warnings": ["a", "b"], "pair": (1.0, 2.0)},
    {"inputs": {"outline": [[0.0, 1.0], {"at": [2.0]}, []], "keys": {1: [2]}}},
    {"name": "NaN \udcff", "warnings": ["Infinity"]},
]


@pytest.mark.parametrize("count", [1, 3, 4, 10, 25])
def test_the_pieces_make_the_usual_document(count):
    entries = (ENTRIES * 10)[:count]
    whole = json_text(HEAD | {"results": entries})
    found = "".join(json_pieces(HEAD, "results", entries))
    assert found.replace("0.00001", "1e-05") == whole


def test_every_float_reads_back_exactly():
    bits = np.random.default_rng(0).integers(0, 0x7FF0 << 48, 2000)
    numbers = [*bits.view(float).tolist(), -0.0, 1e16, 1e22, 5e-324, np.float64(0.1)]
    found = json.loads("".join(json_pieces(HEAD, "results", numbers)))["results"]
    assert [x.hex() for x in found] == [x.hex() for x in numbers]


@pytest.mark.parametrize("value", [math.nan, [math.inf], [[math.nan]]])
def test_it_never_holds_nan(value):
    with pytest.raises(ValueError, match="not JSON compliant"):
        list(json_pieces(HEAD, "results", [{"strain": value}]))
