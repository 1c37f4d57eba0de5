"""Values in translation: each is a flat list of LLVM operands, and a kind."""

from __future__ import annotations

import functools
import struct
from typing import Any, NamedTuple

import attrs
import numpy as np

from hillwalk._link.kinds import ArrayKind, Constant, Layout, ListKind, TupleKind, scalar_kind


class UnsupportedError(Exception):
    """The function uses something that only numba translates, or that nothing does."""


class Static:
    """The kind of something that is known in full when translating: a function, a module, None."""

    def __init__(self, thing: Any) -> None:
        self.thing = thing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Static) and other.thing is self.thing

    def __hash__(self) -> int:
        return id(self.thing)


@attrs.frozen
class Method:
    """The kind of a bound method. Its operands are those of the object that it is bound to."""

    function: Any
    owner: Any


@attrs.frozen
class Range:
    """The kind of a range. Its operands are the start, the stop and the step."""


class Value(NamedTuple):
    """A number is one operand, and a record its address. A tuple has those of all its members.

    An array has its address and shape, and its strides unless it is contiguous. A list has its
    address and length.
    """

    kind: Any
    parts: tuple[str, ...] = ()

    @property
    def code(self) -> str:
        """The first operand."""
        return self.parts[0]


NONE = Value(Static(None))
TRUE = Value(bool, ("true",))
FALSE = Value(bool, ("false",))


def require(condition: object, what: str) -> None:
    """Leave the function to numba unless a condition holds."""
    if not condition:
        raise UnsupportedError(what)


def integer(code: int | str) -> Value:
    return Value(int, (str(code),))


def literal(value: Value) -> int | None:
    """Give the number, if a value is an integer that is known when translating."""
    return int(value.code) if value.kind is int and value.code[0] != "%" else None


def is_number(kind: Any) -> bool:
    return isinstance(kind, type)


@functools.cache
def family(kind: Any) -> str:
    """Give NumPy's letter for a kind of number: b, i, u or f. Any other kind has none."""
    return np.dtype(kind).kind if is_number(kind) else ""


def is_whole(kind: Any) -> bool:
    return family(kind) in ("b", "i", "u")


@functools.cache
def element_of(kind: ArrayKind | ListKind) -> Any:
    """Give the kind of one item in memory."""
    element = scalar_kind(kind.dtype) if isinstance(kind, ArrayKind) else kind.item or int
    types_of(element)  # refuses the floats of 2 and 16 bytes
    return element


@functools.cache
def types_of(kind: Any) -> tuple[str, ...]:
    """Give the LLVM type of each operand of a kind."""
    if is_number(kind):
        return (_number_type(np.dtype(kind)),)
    if isinstance(kind, ArrayKind):
        return ("ptr", *["i64"] * (kind.dimensions * (1 if kind.contiguous else 2)))
    if isinstance(kind, TupleKind):
        return tuple(each for member in kind.members for each in types_of(member))
    if isinstance(kind, Method):
        return types_of(kind.owner)
    fixed: dict[type, tuple[str, ...]] = {
        Layout: ("ptr",),
        ListKind: ("ptr", "i64"),
        Constant: ("i1",),
        Range: ("i64",) * 3,
        Static: (),
    }
    return fixed[type(kind)]


def _number_type(dtype: np.dtype[Any]) -> str:
    if dtype.kind in "biu":
        return "i1" if dtype.kind == "b" else f"i{8 * dtype.itemsize}"
    require(dtype.kind == "f" and dtype.itemsize in (4, 8), "a number of an unusual type")
    return "float" if dtype.itemsize == 4 else "double"


def typed(value: Value) -> list[str]:
    """Give each operand behind its type, as instructions list them."""
    return [f"{each} {part}" for each, part in zip(types_of(value.kind), value.parts, strict=True)]


def number(kind: type, amount: Any) -> Value:
    """Give a constant of a kind of number."""
    types_of(kind)
    if family(kind) == "f":
        return Value(kind, ("0x" + struct.pack(">d", kind(amount)).hex(),))
    if kind is bool:
        return TRUE if amount else FALSE
    return Value(kind, (str(int(amount)),))


def zero(kind: Any) -> Value:
    """Give the value of a variable that has not been set."""
    return Value(kind, ("zeroinitializer",) * len(types_of(kind)))


def pack(members: list[Value], cls: type = tuple) -> Value:
    """Make a tuple."""
    kind = TupleKind(cls, tuple(member.kind for member in members))
    return Value(kind, tuple(part for member in members for part in member.parts))


def unpack(value: Value) -> list[Value]:
    """Give the members of a tuple."""
    members = []
    start = 0
    for kind in value.kind.members:
        end = start + len(types_of(kind))
        members.append(Value(kind, value.parts[start:end]))
        start = end
    return members


def joined(one: Any, other: Any) -> Any:
    """Give the kind that holds the values of two kinds, or None if there is none."""
    if one == other:
        return one
    if is_number(one) and is_number(other):
        return scalar_kind(np.promote_types(one, other))
    if isinstance(one, ArrayKind) and isinstance(other, ArrayKind) and one[:2] == other[:2]:
        return one._replace(contiguous=False)
    are_tuples = isinstance(one, TupleKind) and isinstance(other, TupleKind)
    if not (are_tuples and one.cls is other.cls and len(one.members) == len(other.members)):
        return None
    members = tuple(map(joined, one.members, other.members))
    return None if None in members else TupleKind(one.cls, members)
