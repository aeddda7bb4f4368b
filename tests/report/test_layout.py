import random
import textwrap

import pytest

from weldbench.report.terminal import wrapped


@pytest.mark.parametrize("indent", ["", "  "])
def test_text_is_wrapped_as_textwrap_does(indent):
    draw = random.Random(0)
    odd = ["", "girth-weld", "1e-05", "\N{NO-BREAK SPACE}", *("x" * n for n in range(17, 23))]
    words = ["a", "of", "mm,", "(0.045)", "formula's", "displacement"] * 10 + odd
    for _ in range(2000):
        text = " ".join(draw.choices(words, k=draw.randrange(12)))
        assert wrapped(text, 20, indent) == textwrap.fill(text, 20, subsequent_indent=indent)
