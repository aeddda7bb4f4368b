"""Text with {{ expressions }} in it, such as a solver's deck."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from weldbench.core.errors import InputError, require
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse

_BLANK = re.compile(r"\{\{([^{}]*)\}\}")


@dataclass(frozen=True)
class Template:
    """Only numbers, declared choices and the template's own words can be filled in."""

    parts: tuple[str | Expression, ...]

    @classmethod
    def parsed(cls, text: str, scope: Scope) -> Self:
        """The template in `text`, or an InputError that gives the line."""
        parts: list[str | Expression] = []
        line = 1
        for i, piece in enumerate(_BLANK.split(text)):
            is_blank = i % 2 == 1
            line_of_fault = line if is_blank else line + piece.partition("{{")[0].count("\n")
            try:
                require("{{" not in piece, "{{ is not closed; end it with }}")
                parts.append(parse(piece, scope, may_be_text=True) if is_blank else piece)
            except InputError as error:
                place = f"line {line_of_fault}: " if "\n" in text else ""
                raise InputError(f"{place}{error}") from None
            line += piece.count("\n")
        return cls(tuple(parts))

    @property
    def names(self) -> set[str]:
        """The names that it uses."""
        return {name for x in self.parts if isinstance(x, Expression) for name in x.names}

    def filled(self, values: Mapping[str, Any]) -> str:
        """The text for one case."""
        return "".join(x if isinstance(x, str) else x.written(values) for x in self.parts)
