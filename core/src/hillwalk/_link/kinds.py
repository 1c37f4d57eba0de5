"""Kinds: the types of values as compiled code sees them, and how they lie in memory."""

from __future__ import annotations

import collections
import hashlib
from typing import Any, NamedTuple, TypeAlias

import numpy as np

LONGEST_TUPLE = 8
"""A longer tuple of like items is laid out as a list."""


class Constant(NamedTuple):
    """A boolean field whose value is compiled in."""

    value: bool


class ArrayKind(NamedTuple):
    dtype: str
    dimensions: int
    contiguous: bool


class TupleKind(NamedTuple):
    cls: type
    members: tuple[Kind, ...]


class ListKind(NamedTuple):
    """A list of items of one kind. That is None for a list that was empty."""

    item: Kind | None


class Layout:
    """Where the fields of one class lie, for one combination of field types.

    Parameters
    ----------
    hidden
        The methods and constants of the class behind fields that compiled code cannot see. Code
        that uses them must not be given such a record, so it has a layout of its own.

    Attributes
    ----------
    fields
        The kind of each field, and its offset in words.
    mirrored
        The fields that hold a copy of a Python container.
    has_mirrors
        Whether this record has such a field, or one that it holds does.
    unusable
        The class of each field that compiled code cannot see, for messages.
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
        # Equal in every process, yet distinct for a class that a notebook defines again.
        identity = f"{cls.__module__}.{cls.__qualname__}{kinds}{hidden}"
        _definitions[identity] += 1
        digest = hashlib.sha256(f"{identity}{_definitions[identity]}".encode()).hexdigest()
        self.name = f"{cls.__name__}_{digest[:12]}"
        LAYOUTS[self.name] = self

    def __repr__(self) -> str:
        return self.name


Kind: TypeAlias = "type | ArrayKind | TupleKind | ListKind | Constant | Layout"
"""A bare type is bool, int or float, or within compiled code a narrower number of NumPy's."""

LAYOUTS: dict[str, Layout] = {}
_definitions: collections.Counter[str] = collections.Counter()
_WIDE: dict[Any, type] = {np.dtype(each): each for each in (bool, int, float)}


def words_of(kind: Kind) -> int:
    """Count the 8-byte words of a field.

    An array has its address, shape and strides, and a list its address and length.
    """
    if isinstance(kind, ArrayKind):
        return 1 + 2 * kind.dimensions
    if isinstance(kind, TupleKind):
        return sum(map(words_of, kind.members))
    return 2 if isinstance(kind, ListKind) else 1


def scalar_kind(dtype: Any) -> type:
    """Give the kind of one number of a NumPy type."""
    described = np.dtype(np.dtype(dtype).str)  # `longlong` and `int64` are one kind
    return _WIDE.get(described, described.type)


def number_kind(value: object) -> type | None:
    """Give the kind that a field takes for a number, or None for anything else."""
    if isinstance(value, bool | np.bool_):
        return bool
    if isinstance(value, int | np.integer):
        return int if -(2**63) <= int(value) < 2**63 else None
    return float if isinstance(value, float | np.floating) else None


def array_kind(value: Any) -> ArrayKind | None:
    """Give an array's kind, or None if it holds other things than numbers."""
    numeric = value.dtype.kind in "biuf" and value.dtype.isnative
    return ArrayKind(value.dtype.str, value.ndim, value.flags.c_contiguous) if numeric else None


def assignable(kind: Kind | None, given: Kind | None) -> bool:
    """Say whether a field can take a value without losing anything."""
    if isinstance(kind, TupleKind) and isinstance(given, TupleKind):
        pairs = zip(kind.members, given.members, strict=False)
        return len(kind.members) == len(given.members) and all(assignable(*pair) for pair in pairs)
    if isinstance(kind, ListKind) and isinstance(given, ListKind):
        return given.item is None or assignable(kind.item, given.item)
    return kind == given or (kind, given) in ((float, int), (float, bool), (int, bool))


def described(kind: Kind) -> str:
    """Name a kind in a message."""
    if isinstance(kind, ArrayKind):
        return f"an array of {np.dtype(kind.dtype)} with {kind.dimensions} dimensions"
    if isinstance(kind, TupleKind):
        return f"({', '.join(map(described, kind.members))})"
    if isinstance(kind, ListKind):
        return f"a list of {described(kind.item)}" if kind.item else "an empty list"
    if isinstance(kind, Constant):
        return "a constant"
    return kind.cls.__name__ if isinstance(kind, Layout) else kind.__name__
