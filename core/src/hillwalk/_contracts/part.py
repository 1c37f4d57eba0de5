"""What all parts have in common."""

from __future__ import annotations

import abc
from collections.abc import Mapping
from typing import Any, ClassVar, cast

import attrs

from hillwalk._link.record import Record

_DECLARATION = type(attrs.field())
_define = attrs.define(
    slots=False,
    auto_attribs=False,
    kw_only=True,
    eq=False,
    repr=False,
    on_setattr=attrs.setters.NO_OP,
)


class Part(Record, abc.ABC):
    """Something that a recipe can name.

    A subclass declares its parameters with `parameter` and `slot`, and becomes an attrs class
    without a decorator. Each run makes its own parts, so a part keeps its state in its fields.
    """

    __public__ = "hook optional abilities lacking check setup"

    hook: ClassVar[str]
    """The kind of part, such as ``neighborhood``."""

    optional: ClassVar[Mapping[str, str]] = {}
    """Each optional ability of this kind of part, and the method that provides it."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if "_layout" in vars(cls):  # the subclass that linking swaps in
            return
        # A class that declares nothing inherits its fields, which shortens every command's start.
        declares = any(isinstance(each, _DECLARATION) for each in vars(cls).values())
        if declares or len(cls.__bases__) > 1 or not attrs.has(cls):
            _define(cls)
        # An optional parameter is hidden from compiled code even when it is set, so that whether
        # a recipe gives it does not change the machine code.
        unset = (field for field in attrs.fields(cast("Any", cls)) if field.default is None)
        cls.python_only = frozenset(
            field.name for field in unset if "hook" not in field.metadata
        ).union(*(vars(base).get("python_only", ()) for base in cls.__mro__))

    @classmethod
    def abilities(cls) -> set[str]:
        """Return the optional abilities whose methods this class overrides."""
        contract = next(base for base in cls.__mro__ if "hook" in vars(base))
        return {
            ability
            for ability, method in cls.optional.items()
            if getattr(cls, method) is not getattr(contract, method)
        }

    def lacking(self, ability: str) -> Part | None:
        """Return this part, or the member of it, that lacks ``ability``. None if none does."""
        return None if ability in self.abilities() else self

    def check(self) -> None:
        """Raise InputError if the parameters contradict each other or do not fit the instance."""

    def setup(self) -> None:
        """Make the part's state. This runs once, after the `setup` of the parts in its slots."""
