import pytest

import weldbench
from weldbench import InputError


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rtol": None}, "needs a tolerance"),
        ({"rtol": -1}, "rtol -1 must be at least 0"),
        ({"rtol": 2}, "rtol 2 must be less than 1"),
        ({"rtol": "nan"}, "rtol nan must be"),
        ({"rtoll": 0.1}, "did you mean rtol"),
        ({"model": '"pipelin"'}, "did you mean pipeline"),
        ({"model": None}, "missing key: give model"),
        ({"quantity": '"tensile_stain"'}, "did you mean tensile_strain"),
        ({"expected": '"fe"'}, "cannot fail"),
        ({"expected": '"reff"'}, "expected 'reff' is not a number"),
        ({"expected": "[1]"}, "is not a number"),
        ({"expected": '"ref"'}, "needs a ref_tensile_strain column"),
        ({"quantity": '"buckled"', "expected": '"no"'}, "must be true or false"),
        ({"known_discrepancy": '"why"'}, "go together"),
        ({"within_estimate": "true", "accuracy": '"quick"'}, "not quick accuracy"),
        ({"inputs": "{ diameter = 610 }"}, "missing inputs"),
        ({"inputs": "3"}, "write inputs"),
        ({"cases": '"absent.csv"'}, "absent.csv: cannot read it"),
        *(({"rows": rows}, "rows must list") for rows in ([0], [2], [], 1, "[true]", [1.0])),
        ({"samples": '"samples.csv"'}, "drop cases and inputs"),
    ],
)
def test_a_malformed_check_is_refused_by_name(suite, changes, message):
    with pytest.raises(InputError, match=rf"suite.toml, check 1 \('case 9'\): .*{message}"):
        weldbench.verify(suite(**changes))


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "no checks"), ("[check]\nname = 'a'", "no checks"), ("[[checks]]", "did you mean check")],
)
def test_a_suite_without_checks_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        weldbench.verify(write("suite.toml", text))
