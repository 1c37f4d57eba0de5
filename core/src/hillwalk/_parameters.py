"""Declarations of a part's parameters, from which values are checked and help is generated."""

from __future__ import annotations

import datetime
import functools
import math
import numbers
import operator
import types
import typing
from collections.abc import Mapping
from typing import Any, Literal

import attrs

from hillwalk._errors import InputError, quote, suggest

LARGEST_COUNT = 2**62
"""The cap on integer parameters, which leaves kernels room to add to them."""

REQUIRED: Any = attrs.NOTHING
"""The default of a parameter that the recipe must set."""

_BOUNDS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "below": operator.lt,
    "at_most": operator.le,
}
# TOML gives an unquoted name such as 2024 or 2024-01-31 one of these types. Text accepts them.
_NAMES_WITHOUT_QUOTES = (int, datetime.date, datetime.time, datetime.datetime)
_NOUNS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


class Typed:
    """A number from ``--set`` that keeps its text, since ``1.10`` may be the name of a sheet."""

    text: str


class TypedFloat(Typed, float):
    pass


class TypedInt(Typed, int):
    pass


def parameter(
    default: Any,
    doc: str,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    tune: tuple[float, float] | bool = True,
) -> Any:
    """Declare a value that a recipe can set, as an annotated attribute of a part's class.

    The annotation gives its type: ``bool``, ``int``, ``float``, ``str`` or a ``Literal`` of
    strings, with ``| None`` if it can stay unset. Compiled code sees only the first three.

    Parameters
    ----------
    default
        The value if the recipe sets none, or `REQUIRED`.
    doc
        The help text, which ``hillwalk describe`` shows.
    above, below
        Exclusive bounds for a number.
    at_least, at_most
        Inclusive bounds for a number.
    tune
        The range that tuning searches, or False to exclude the parameter from tuning. By default
        the range lies around the recipe's value, within the bounds.
    """
    given = {"above": above, "at_least": at_least, "below": below, "at_most": at_most}
    bounds = {name: bound for name, bound in given.items() if bound is not None}
    return attrs.field(default=default, metadata={"doc": doc, "bounds": bounds, "tune": tune})


def slot(
    hook: str,
    doc: str,
    *,
    default: Any = REQUIRED,
    needs: tuple[str, ...] = (),
    many: bool = False,
) -> Any:
    """Declare an attribute of a part's class that a recipe fills with another part.

    Parameters
    ----------
    hook
        The kind of part, such as ``"neighborhood"``.
    doc
        The help text, which ``hillwalk describe`` shows.
    default
        The part to use if neither the recipe nor the problem's `defaults` names one, written as in
        a recipe. None leaves the slot empty.
    needs
        The optional abilities that the part must have, such as ``"scan"``.
    many
        Whether the slot holds a list of parts.
    """
    metadata = {"doc": doc, "hook": hook, "default": default, "needs": needs, "many": many}
    return attrs.field(default=None, metadata=metadata)


@attrs.frozen
class Parameter:
    """The declaration of one parameter or slot.

    Attributes
    ----------
    name, annotation
        The attribute's name and its type annotation.
    default, doc
        The default value and the help text.
    bounds
        The bounds that were given, under the keys above, at_least, below and at_most.
    hook
        The kind of part that a slot holds, or None for a parameter.
    needs, many
        The arguments of `slot`.
    tune
        The argument of `parameter`.
    """

    __public__ = """
        name annotation default doc bounds hook needs many tune type choices expectation convert
    """

    name: str
    annotation: Any
    default: Any
    doc: str = ""
    bounds: Mapping[str, float] = attrs.field(factory=dict)
    hook: str | None = None
    needs: tuple[str, ...] = ()
    many: bool = False
    tune: tuple[float, float] | bool = True

    @property
    def type(self) -> Any:
        """The annotation without its ``| None``."""
        if typing.get_origin(self.annotation) in (typing.Union, types.UnionType):
            return next(each for each in typing.get_args(self.annotation) if each is not type(None))
        return self.annotation

    @property
    def choices(self) -> tuple[str, ...]:
        """The values that a ``Literal`` allows, or an empty tuple for any other type."""
        return typing.get_args(self.type) if typing.get_origin(self.type) is Literal else ()

    def expectation(self) -> str:
        """Describe the accepted values in words, such as "a whole number, at least 1"."""
        if self.hook:
            return f"a list of {self.hook} parts" if self.many else f"one {self.hook} part"
        if self.choices:
            return "one of " + ", ".join(self.choices)
        limits = [f"{name.replace('_', ' ')} {bound:,}" for name, bound in self.bounds.items()]
        return ", ".join(filter(None, [_NOUNS[self.type], " and ".join(limits)]))

    def convert(self, value: Any) -> Any:
        """Convert a recipe's ``value`` to the declared type. Raises InputError if invalid."""
        converted = self._converted(value)
        if converted is None:
            hint = ""
            if self.choices and isinstance(value, str):
                hint = (
                    f"; {suggest(value, self.choices)}"
                    if "?" in suggest(value, self.choices)
                    else ""
                )
            raise InputError(f"must be {self.expectation()}, got {quote(value)}{hint}")
        return converted

    def _converted(self, value: Any) -> Any:
        if self.choices:
            return value if isinstance(value, str) and value in self.choices else None
        if self.type is str and isinstance(value, Typed):
            value = value.text
        elif self.type is str and type(value) in _NAMES_WITHOUT_QUOTES:
            value = str(value)
        if self.type in (bool, str):
            return value if isinstance(value, self.type) else None
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return None
        number: Any = value
        limit = LARGEST_COUNT if self.type is int else 1e300
        if not abs(number) <= limit or (self.type is int and number != math.floor(number)):
            return None
        if not all(_BOUNDS[name](number, bound) for name, bound in self.bounds.items()):
            return None
        # A whole number too large for a float, such as a target, stays exact.
        return int(number) if isinstance(number, int) and abs(number) > 2**53 else self.type(number)


@functools.cache
def parameters_of(cls: type) -> dict[str, Parameter]:
    """Return a part's parameters and slots by name, in the order declared."""
    hints = typing.get_type_hints(cls)
    return {
        field.name: Parameter(
            field.name, hints[field.name], **{"default": field.default, **field.metadata}
        )
        for field in attrs.fields(cls)
    }


def checked(name: str, annotation: Any, value: Any, **bounds: float) -> Any:
    """Validate and convert a value as a declared parameter would. Raises InputError.

    Parameters
    ----------
    name
        What to call the value in the message.
    annotation
        Its type, as for `parameter`.
    value
        The value to check.
    bounds
        Any of ``above``, ``at_least``, ``below`` and ``at_most``.
    """
    try:
        return Parameter(name, annotation, None, bounds=bounds).convert(value)
    except InputError as error:
        raise InputError(f"{name} {error.message}".strip()) from None


def parameters_given(problem: object) -> dict[str, str]:
    """Return a problem's parameters that are not at their defaults, as ``--set`` takes them."""
    given = {}
    kind: type = type(problem)
    for name, declared in parameters_of(kind).items():
        value = getattr(problem, name)
        is_plain = declared.hook is None and isinstance(value, str | float | int)
        if is_plain and value != declared.default:
            text = value if isinstance(value, str) else str(value).lower().removesuffix(".0")
            given[f"problem.{name}"] = text
    return given
