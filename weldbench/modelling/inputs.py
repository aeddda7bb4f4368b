"""The base of every model's typed inputs: units, bounds, and how a file may give them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import EllipsisType
from typing import Any, Literal, Self, TypeAlias, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo

from weldbench.core.errors import InputError, require, unknown_name
from weldbench.core.wording import between, explain, with_unit
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import AS_DECLARED, Display

Blank: TypeAlias = Literal["allowed", "if unused", "refused"]
"""Whether a row of a table may leave an input blank, and so take its default, while others fill it.

It is "allowed" for a constant of steel or of a method, which no survey or drawing would give. Most
inputs may be blank "if unused". It is "refused" where the default itself makes the input unused.
"""


@dataclass(frozen=True)
class InputSpec:
    """What a user needs to know about one input."""

    description: str
    unit: str | None
    """The unit of a bare number: "" for a pure number, None for an input that is text."""
    plausible: tuple[float, float] | None = None
    """Outside these bounds, a value is more likely a slip of units than a real case."""
    derived: str | None = None
    """Where the value comes from when it is left out, if it depends on other inputs."""
    replaces: tuple[str, ...] = ()
    """Inputs that this one stands in for. As an override, it displaces a file's values of them."""
    is_list: bool = False
    is_nested: bool = False
    """Lists of points, or of tables that hold points."""
    per_length: str | None = None
    """For a stress, the input that takes it when it is written as a force per length."""
    usual: float | None = None
    """For a `derived` input, its value when there is nothing to derive it from."""

    choices: tuple[str | float, ...] = ()
    """The only words, or numbers, that it can take."""
    alias: Callable[[str], str] | None = None
    """From any name of a choice to the one in `choices`, where a choice has several."""
    synonyms: tuple[str, ...] = ()
    """The usual ones of those names, which a refit's workbook takes too."""
    stands_for: Callable[[str], tuple[float, ...]] | None = None
    """From a word in `choices` to the values that it gives the inputs in `replaces`."""
    is_whole: bool = False
    is_temperature: bool = False
    """Whether it may be a level as well as a change, so that no other scale can stand for it."""
    blank: Blank = "if unused"
    display: Display = AS_DECLARED

    def choice_named(self, name: str, text: object) -> str:
        """The word in `choices` that `text` stands for, or an InputError about the input `name`."""
        words = {str(word).lower(): str(word) for word in self.choices}
        word = (self.alias(str(text)) if self.alias else str(text)).lower()
        require(word in words, unknown_name(name, str(text), words.values()))
        return words[word]

    @property
    def is_discrete(self) -> bool:
        """Whether it is one of some choices, or a whole number."""
        return self.is_whole or bool(self.choices)

    @property
    def is_one_number(self) -> bool:
        """Whether it is neither text nor a list."""
        return self.unit is not None and not self.is_list and not self.is_nested


@dataclass(frozen=True)
class KeyReader:
    """How a key of a case is read, if it is more than a number, a word or a list of numbers."""

    read: Callable[[str, Any, str | None], dict[str, Value]]
    """From the key, what was given for it and the unit in its header, to values by name."""
    file_unit_in: str | None = None
    """For a key that names a file, where the file's unit is stated. `read` is given its path."""

    @classmethod
    def of_table(cls, read: Callable[[Path], dict[str, Value]]) -> Self:
        """For a key such as curve=FILE, whose table holds several inputs."""
        return cls(lambda key, path, unit: read(path), "the header of that file")


def number(
    description: str,
    unit: str,
    *,
    plausible: tuple[float, float] | None = None,
    derived: str | None = None,
    replaces: tuple[str, ...] = (),
    per_length: str | None = None,
    usual: float | None = None,
    blank: Blank = "if unused",
    display: Display = AS_DECLARED,
    **field: Any,
) -> Any:
    """Declare a numeric input. Give it the type int if it is a whole number.

    Args:
        description: A few words, for `weldbench models`.
        unit: That of a bare number, such as "mm"; "" for a pure number.
        plausible: Bounds outside which a value draws a warning to check its unit.
        derived: Where the value comes from when it is left out, if it depends on other inputs.
        replaces: The inputs that this one stands in for.
        per_length: For a stress, the input that takes it when it is written as a force per length.
        usual: For a `derived` input, its value when there is nothing to derive it from.
        blank: Whether a row of a table may leave it blank, while others fill it.
        display: How a report shows it.
        **field: pydantic's `default`, and its bounds `gt`, `ge`, `lt` and `le`.
    """
    spec = InputSpec(
        description,
        unit,
        plausible,
        derived,
        replaces,
        per_length=per_length,
        usual=usual,
        blank=blank,
        display=display,
    )
    return _field(spec, strict=True, allow_inf_nan=False, **field)


def numbers(description: str, unit: str, display: Display = AS_DECLARED, **field: Any) -> Any:
    """Declare an input that is a list of numbers."""
    spec = InputSpec(description, unit, is_list=True, display=display)
    return _field(spec, min_length=1, **field)


def nested(description: str, unit: str) -> Any:
    """Declare an optional input that is made of points. Its class gives it a `KeyReader`."""
    return _field(InputSpec(description, unit, is_nested=True), default=None)


def choice(
    description: str,
    default: str | EllipsisType | None = ...,
    replaces: tuple[str, ...] = (),
    choices: tuple[str, ...] = (),
    alias: Callable[[str], str] | None = None,
    synonyms: tuple[str, ...] = (),
    stands_for: Callable[[str], tuple[float, ...]] | None = None,
    blank: Blank = "if unused",
) -> Any:
    """Declare an input that is one of a few words, which its Literal type lists.

    Without a default, it is required. `choices` and `alias` are for a type that is plain text.
    """
    spec = InputSpec(
        description,
        None,
        replaces=replaces,
        choices=choices,
        alias=alias,
        synonyms=synonyms,
        stands_for=stands_for,
        blank=blank,
    )
    return _field(spec, default=default)


def _field(spec: InputSpec, **arguments: Any) -> Any:
    """Pydantic's field, which carries `spec`."""
    info = Field(**arguments)
    info.metadata.append(spec)
    return info


def _spec_of(name: str, field: FieldInfo) -> InputSpec:
    """The field's own, with what its type says of choices and whole numbers."""
    spec = next((item for item in field.metadata if isinstance(item, InputSpec)), None)
    if spec is None:
        raise InputError(f"the input {name} has no unit; declare it with number() or choice()")
    kinds = (field.annotation, *get_args(field.annotation))
    words = tuple(x for kind in kinds for x in get_args(kind) if isinstance(x, str))
    return replace(
        spec, choices=spec.choices or words, is_whole=int in kinds and spec.is_one_number
    )


class Inputs(BaseModel):
    """One case of a model, complete and valid, with each input in its declared unit."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    @cache
    def specs(cls) -> dict[str, InputSpec]:
        """Every input by name, in the order of declaration."""
        return {name: _spec_of(name, field) for name, field in cls.model_fields.items()}

    @classmethod
    def key_readers(cls) -> dict[str, KeyReader]:
        """The keys of a case that have a reader of their own. Subclasses add to them."""
        return {}

    @classmethod
    def from_keys(cls, values: dict[str, Value]) -> dict[str, Value]:
        """What was read from a case's keys, as inputs. It is for keys that only act together."""
        return values

    @classmethod
    def defaults_without(cls, name: str) -> set[str]:
        """The inputs that take a default if `name` is left out. An optional part is just absent."""
        specs, fields = cls.specs(), cls.model_fields
        named = [x for x in (name, *specs[name].replaces) if x in fields]
        return {
            x
            for x in named
            if not fields[x].is_required() and (fields[x].default is not None or specs[x].derived)
        }

    def defaults_among(self, names: set[str]) -> set[str]:
        """Those of the inputs `names`, none of which the user gave, that stand at a default."""
        fields = self.__pydantic_fields__
        # Another input may have changed the default, as a table of the ground does the profile.
        return {
            name
            for name in names & self.resolved().keys()
            if not (isinstance(fields[name].default, float | str) and self.is_changed(name))
        }

    @classmethod
    def parse(cls, values: Mapping[str, object]) -> Self:
        """Validate `values` and fill in the defaults, or raise an InputError of one line."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            units = {name: spec.unit for name, spec in cls.specs().items()}
            stand_ins = {name: spec.replaces for name, spec in cls.specs().items()}
            raise InputError(explain(error.errors(), "input", units, stand_ins)) from None

    def resolved(self) -> dict[str, Value]:
        """Every input that has a value, as it is used."""
        return self.model_dump(mode="json", exclude_none=True)

    def is_changed(self, name: str) -> bool:
        """Whether the input `name` was given, with another value than it has when left out."""
        if name not in self.model_fields_set:
            return False
        field = self.__pydantic_fields__[name]
        factory: Any = field.default_factory  # pydantic's get_default inspects it on every call
        return bool(getattr(self, name) != (factory(vars(self)) if factory else field.default))

    def warnings(self) -> list[str]:
        """Doubts about inputs that are valid. Subclasses add their own."""
        doubts, given = [], self.model_fields_set
        for name, spec in self.specs().items():
            if not spec.plausible or name not in given or (value := getattr(self, name)) is None:
                continue
            low, high = spec.plausible
            if not low <= value <= high:
                doubts.append(
                    f"{name} {with_unit(value, spec.unit)} is implausible (usually "
                    f"{between(low, high, spec.unit)}); check its unit"
                )
        return doubts


def has_unit(value: object) -> bool:
    """Whether `value` is a quantity of a units library, which NumPy would strip of its unit."""
    return hasattr(value, "units") or hasattr(value, "unit")
