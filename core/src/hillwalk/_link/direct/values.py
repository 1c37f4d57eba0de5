"""Values during translation: each is a kind and a flat list of LLVM operands."""

from __future__ import annotations

import functools
import struct
from typing import Any, NamedTuple

import attrs
import numpy as np

from hillwalk._link.kinds import ArrayKind, Constant, Layout, ListKind, TupleKind, scalar_kind


class UnsupportedError(Exception):
    """The function uses something that the direct translator does not support."""


class Static:
    """The kind of an object that is known at translation time: a function, a module or None."""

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
    """A kind, and the LLVM operands that make up a value of it.

    A number is one operand, and a record is its address. A tuple is the operands of all its
    members. An array is its address and shape, followed by its strides unless it is contiguous. A
    list is its address and length. An operand that starts with % is a register; any other is a
    constant.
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
    """Raise UnsupportedError, which leaves the function to numba, unless a condition holds."""
    if not condition:
        raise UnsupportedError(what)


def integer(code: int | str) -> Value:
    return Value(int, (str(code),))


def literal(value: Value) -> int | None:
    """Return the number if a value is an integer constant, or else None."""
    return int(value.code) if value.kind is int and value.code[0] != "%" else None


def is_number(kind: Any) -> bool:
    return isinstance(kind, type)


@functools.cache
def family(kind: Any) -> str:
    """Return NumPy's letter for a numeric kind (b, i, u or f), or "" for any other kind."""
    return np.dtype(kind).kind if is_number(kind) else ""


def is_integral(kind: Any) -> bool:
    return family(kind) in ("b", "i", "u")


@functools.cache
def element_of(kind: ArrayKind | ListKind) -> Any:
    """Return the kind of one item of an array or a list."""
    element = scalar_kind(kind.dtype) if isinstance(kind, ArrayKind) else kind.item or int
    types_of(element)  # rejects floats of 2 and 16 bytes
    return element


@functools.cache
def types_of(kind: Any) -> tuple[str, ...]:
    """Return the LLVM type of each operand of a kind."""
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
    """Return each operand preceded by its LLVM type, as in ``i64 %v3``."""
    return [f"{each} {part}" for each, part in zip(types_of(value.kind), value.parts, strict=True)]


def number(kind: type, amount: Any) -> Value:
    """Return a constant of a numeric kind."""
    types_of(kind)
    if family(kind) == "f":
        return Value(kind, ("0x" + struct.pack(">d", kind(amount)).hex(),))
    if kind is bool:
        return TRUE if amount else FALSE
    return Value(kind, (str(int(amount)),))


def zero(kind: Any) -> Value:
    """Return the all-zero value of a kind, which stands for a variable that is not yet set."""
    return Value(kind, ("zeroinitializer",) * len(types_of(kind)))


def pack(members: list[Value], cls: type = tuple) -> Value:
    """Make a tuple."""
    kind = TupleKind(cls, tuple(member.kind for member in members))
    return Value(kind, tuple(part for member in members for part in member.parts))


def unpack(value: Value) -> list[Value]:
    """Return the members of a tuple."""
    members = []
    start = 0
    for kind in value.kind.members:
        end = start + len(types_of(kind))
        members.append(Value(kind, value.parts[start:end]))
        start = end
    return members


def joined(one: Any, other: Any) -> Any:
    """Return the kind that two kinds are both promoted to, or None if there is none."""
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
