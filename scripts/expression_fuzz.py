"""Feed the expression parser seeded random text, under caps on CPU time and memory.

Each text must give a value or an InputError of one line. Anything else ends the run with its
traceback, and so does passing a cap.
"""

import argparse
import random
import resource
import warnings
from pathlib import Path

from weldbench.core.errors import InputError
from weldbench.modelling.expressions.expression import FUNCTIONS
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.inputs import InputSpec

_SPARE_BYTES = 200_000_000
_SECONDS_EACH = 0.01
_INPUTS = {
    "x": InputSpec("", ""),
    "a": InputSpec("", "deg"),
    "end": InputSpec("", None, choices=("p", "q")),
}
_VALUES = {"x": 9, "a": -30.0, "end": "p"}
_ATOMS = ("x", "a", "pi", "0", "9", "9**9", "1e308", "1e-320", ".5", "9" * 300, "end == 'p'")
_SIGNS = ("+", "-", "*", "/", "**", "<", "==", ">=", " and ", " or ")
_STRAY = (
    *"()[]{},.:;='\"\\@%&|~!$?_ \n\t\0",
    *(
        "\ud800",
        "\N{MINUS SIGN}",
        "²",
        "1j",
        "0x",
        "1_",
        "e",
        "9" * 5000,
        "b''",
        "f'{x}'",
        "...",
        "end",
    ),
    *(
        " if ",
        " else ",
        " for x in ",
        " not ",
        " is ",
        "lambda:",
        "await ",
        "yield ",
        ":=",
        "*",
        "**",
    ),
    *("None", "True", "__import__('os')", ".__class__", "open", "(" * 300, "-" * 900, "**9" * 70),
)


def _expression(rng: random.Random, depth: int) -> str:
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(_ATOMS)
    a, b = _expression(rng, depth - 1), _expression(rng, depth - 1)
    function = rng.choice([*FUNCTIONS])
    call = f"{function}({a})" if FUNCTIONS[function].arguments == 1 else f"{function}({a}, {b})"
    joined = f"{a}{rng.choice(_SIGNS)}{b}"
    return rng.choice([joined, f"({joined})", call, f"-{a}", f"({a} if {b} else x)"])


def _text(rng: random.Random) -> str:
    """A valid expression, with up to three pieces of damage."""
    text = _expression(rng, rng.randrange(6))
    for _ in range(rng.randrange(4)):
        place = rng.randrange(len(text) + 1)
        text = text[:place] + rng.choice(_STRAY) + text[place + rng.randrange(3) :]
    return text


def main() -> None:
    """Print how many texts had a value, and how many were refused."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + _SPARE_BYTES,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (20 + int(options.count * _SECONDS_EACH),) * 2)
    warnings.simplefilter("error")
    rng, scope, refused = random.Random(options.seed), Scope(_INPUTS, angles=frozenset("a")), 0
    for _ in range(options.count):
        text = _text(rng)
        try:
            expression = parse(text, scope)
            float(expression.evaluate(_VALUES))
            expression.text()
        except InputError as error:
            if "\n" in str(error):
                raise
            refused += 1
    print(f"{options.count - refused} values, {refused} refused")


if __name__ == "__main__":
    main()
