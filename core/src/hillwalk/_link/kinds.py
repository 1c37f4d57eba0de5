"""Kinds: the types of values as compiled code sees them, and their layout in memory."""

from __future__ import annotations

import collections
import hashlib
from typing import Any, NamedTuple, TypeAlias

import numpy as np

LONGEST_TUPLE = 8
"""The longest tuple that is stored inline. A longer one of a single kind is stored as a list."""


class Constant(NamedTuple):
    """The kind of a Boolean field whose value is compiled into the code."""

    value: bool


class ArrayKind(NamedTuple):
    """The kind of a NumPy array. ``contiguous`` means C order, which implies the strides."""

    dtype: str
    dimensions: int
    contiguous: bool


class TupleKind(NamedTuple):
    """The kind of a tuple or a named tuple: its class, and the kind of each member."""

    cls: type
    members: tuple[Kind, ...]


class ListKind(NamedTuple):
    """The kind of a list whose items share one kind. ``item`` is None for an empty list."""

    item: Kind | None


class Layout:
    """The kind of a record: the offsets of a class's fields, for one combination of field kinds.

    Parameters
    ----------
    cls
        The record's class.
    kinds
        The name and the kind of each field that compiled code can see, in storage order.
    mirrored
        The fields that hold a copy of a Python container.
    hidden
        The fields that compiled code cannot see, and that shadow a method or a constant of the
        class. They only distinguish the layout, so that code which uses the class's member is never
        run on a record that shadows it.

    Attributes
    ----------
    fields
        The kind of each field, and its offset in words.
    words
        The total size of the fields, in words.
    has_mirrors
        Whether this record, or one that it holds, has a mirrored field.
    unusable
        The class of each field that compiled code cannot see, for error messages.
    name
        A unique name, which is the layout's key in ``LAYOUTS`` and the name of its numba type.
    """

    def __init__(
        self,
        cls: type,
        kinds: tuple[tuple[str, Kind], ...],
        mirrored: frozenset[str],
        hidden: tuple[str, ...],
    ) -> None:
        self.cls = cls
        self.mirrored = mirrored
        self.unusable: dict[str, type] = {}
        self.fields: dict[str, tuple[Kind, int]] = {}
        self.words = 0
        for name, kind in kinds:
            self.fields[name] = (kind, self.words)
            self.words += words_of(kind)
        self.has_mirrors: bool = bool(mirrored) or any(
            isinstance(kind, Layout) and kind.has_mirrors for _, kind in kinds
        )
        # The name must be the same in every process, for the cache. The count of definitions
        # keeps it distinct when a notebook redefines a class.
        identity = f"{cls.__module__}.{cls.__qualname__}{kinds}{hidden}"
        _definitions[identity] += 1
        digest = hashlib.sha256(f"{identity}{_definitions[identity]}".encode()).hexdigest()
        self.name = f"{cls.__name__}_{digest[:12]}"
        LAYOUTS[self.name] = self

    def __repr__(self) -> str:
        return self.name


Kind: TypeAlias = "type | ArrayKind | TupleKind | ListKind | Constant | Layout"
"""A plain type is bool, int or float. Inside compiled code it can be any NumPy scalar type."""

LAYOUTS: dict[str, Layout] = {}
_definitions: collections.Counter[str] = collections.Counter()
_WIDE: dict[Any, type] = {np.dtype(each): each for each in (bool, int, float)}


def words_of(kind: Kind) -> int:
    """Count the 8-byte words that a field of some kind occupies.

    An array is stored as its address, shape and strides, a list as its address and length, a tuple
    as its members in order, and a record as its address.
    """
    if isinstance(kind, ArrayKind):
        return 1 + 2 * kind.dimensions
    if isinstance(kind, TupleKind):
        return sum(map(words_of, kind.members))
    return 2 if isinstance(kind, ListKind) else 1


def scalar_kind(dtype: Any) -> type:
    """Return the kind of a scalar of a NumPy dtype."""
    described = np.dtype(np.dtype(dtype).str)  # `longlong` and `int64` are one kind
    return _WIDE.get(described, described.type)


def number_kind(value: object) -> type | None:
    """Return the kind of a field that holds this number, or None if it is no 64-bit number."""
    if isinstance(value, bool | np.bool_):
        return bool
    if isinstance(value, int | np.integer):
        return int if -(2**63) <= int(value) < 2**63 else None
    return float if isinstance(value, float | np.floating) else None


def array_kind(value: Any) -> ArrayKind | None:
    """Return an array's kind, or None unless it holds real numbers or Booleans in native order."""
    numeric = value.dtype.kind in "biuf" and value.dtype.isnative
    return ArrayKind(value.dtype.str, value.ndim, value.flags.c_contiguous) if numeric else None


def assignable(kind: Kind | None, given: Kind | None) -> bool:
    """Say whether a field of ``kind`` can store a value of the kind ``given`` without narrowing."""
    if isinstance(kind, TupleKind) and isinstance(given, TupleKind):
        pairs = zip(kind.members, given.members, strict=False)
        return len(kind.members) == len(given.members) and all(assignable(*pair) for pair in pairs)
    if isinstance(kind, ListKind) and isinstance(given, ListKind):
        return given.item is None or assignable(kind.item, given.item)
    return kind == given or (kind, given) in ((float, int), (float, bool), (int, bool))


def described(kind: Kind) -> str:
    """Describe a kind for an error message."""
    if isinstance(kind, ArrayKind):
        return f"an array of {np.dtype(kind.dtype)} with {kind.dimensions} dimensions"
    if isinstance(kind, TupleKind):
        return f"({', '.join(map(described, kind.members))})"
    if isinstance(kind, ListKind):
        return f"a list of {described(kind.item)}" if kind.item else "an empty list"
    if isinstance(kind, Constant):
        return "a constant"
    return kind.cls.__name__ if isinstance(kind, Layout) else kind.__name__
