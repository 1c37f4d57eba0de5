"""Mirrors: copies of lists, tuples and small dataclasses in memory that compiled code can read.

The Python object itself is left in place. Before each call of machine code its mirror is compared
with it, and rebuilt if they differ. After the call, changes to lists of numbers are copied back.

The helpers here take a sequence of values of one kind, so that NumPy handles a long list at once.
"""

from __future__ import annotations

import collections
import dataclasses
import functools
import itertools
import operator
import weakref
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any, TypeVar

import attrs
import numpy as np

from hillwalk._link.kinds import (
    LONGEST_TUPLE,
    ArrayKind,
    Kind,
    Layout,
    ListKind,
    TupleKind,
    array_kind,
    number_kind,
    words_of,
)
from hillwalk._link.origin import is_authors

_PROXY_CLASSES: set[type] = set()  # the named tuples that represent dataclasses
_MAX_DEPTH = 6  # limits nesting, so that a list which contains itself is rejected

_Thing = TypeVar("_Thing")

LayoutOf = Callable[[Any], Layout | None]
"""A function that links a record and returns its layout, or returns None for anything else."""


def container_kind(value: Any, layout_of: LayoutOf) -> Kind | None:
    """Return the kind of a list, a tuple or a dataclass, or None if it cannot be mirrored."""
    if kind := _common_kind([value], layout_of, _MAX_DEPTH):
        return kind
    if isinstance(value, list | tuple) and all(layouts := [*map(layout_of, value)]):
        return TupleKind(tuple, tuple(filter(None, layouts)))  # parts of different classes
    return None


def _common_kind(items: Sequence[Any], layout_of: LayoutOf, depth: int) -> Kind | None:
    """Return the kind that can hold all of ``items``, which must not be empty, or None."""
    classes = set(map(type, items))
    if all(issubclass(each, int | float | np.bool_ | np.integer | np.floating) for each in classes):
        return _widest(items, classes)
    if all(issubclass(each, np.ndarray) for each in classes):
        return _only(set(map(array_kind, items)))
    if layout_of(items[0]):
        return _only(set(map(layout_of, items)))
    if depth == 0:
        return None
    if all(issubclass(each, list | tuple) for each in classes):
        return _sequence_kind(items, classes, layout_of, depth - 1)
    return _dataclass_kind(items) if len(classes) == 1 else None


def _only(kinds: set[_Thing]) -> _Thing | None:
    return kinds.pop() if len(kinds) == 1 else None


def _widest(numbers: Sequence[Any], classes: set[type]) -> type | None:
    if any(issubclass(each, float | np.floating) for each in classes):
        return float
    if all(issubclass(each, bool | np.bool_) for each in classes):
        return bool
    return int if number_kind(min(numbers)) and number_kind(max(numbers)) else None


def _sequence_kind(
    items: Sequence[Any], classes: set[type], layout_of: LayoutOf, depth: int
) -> Kind | None:
    cls = _only(classes)
    length = _only(set(map(len, items)))
    is_short = length and (length <= LONGEST_TUPLE or hasattr(cls, "_fields"))
    if cls and issubclass(cls, tuple) and is_short:
        members = [_common_kind(each, layout_of, depth) for each in zip(*items, strict=True)]
        return TupleKind(cls, tuple(filter(None, members))) if all(members) else None
    if not (inner := list(itertools.chain.from_iterable(items))):
        return ListKind(None)
    item = _common_kind(inner, layout_of, depth)
    return ListKind(item) if item else None


def _dataclass_kind(items: Sequence[Any]) -> Kind | None:
    """Represent the numeric fields of dataclasses, or of similar objects, as a named tuple."""
    members = {}
    for name in _field_names(items[0]):
        column = [getattr(each, name, None) for each in items]
        if not name.startswith("_") and all(map(number_kind, column)):
            members[name] = _widest(column, set(map(type, column))) or int
    if not members:
        return None
    return TupleKind(_proxy_class(type(items[0]).__name__, tuple(members)), tuple(members.values()))


def _field_names(value: Any) -> list[str]:
    if isinstance(value, type):
        return []
    if dataclasses.is_dataclass(value):
        return [field.name for field in dataclasses.fields(value)]
    if attrs.has(type(value)):
        return [field.name for field in attrs.fields(type(value))]
    is_data = isinstance(value, SimpleNamespace) or is_authors(type(value))
    return list(getattr(value, "__dict__", ())) if is_data else []


@functools.cache
def _proxy_class(name: str, fields: tuple[str, ...]) -> type:
    make: Any = collections.namedtuple
    cls: type = make(name, fields, rename=True)
    _PROXY_CLASSES.add(cls)
    return cls


def _columns(items: Sequence[Any], kind: TupleKind) -> list[Sequence[Any]]:
    """Transpose tuples: return the first member of each item, then the second, and so on."""
    if kind.cls in _PROXY_CLASSES:
        return [list(map(operator.attrgetter(name), items)) for name in vars(kind.cls)["_fields"]]
    return [list(map(operator.itemgetter(place), items)) for place in range(len(kind.members))]


def _contents(items: Sequence[Any], kind: Kind | None) -> Any:
    """Return a snapshot of some values, which equals a later one if they have not changed."""
    if isinstance(kind, ArrayKind | Layout):
        return list(map(id, items))
    if isinstance(kind, ListKind):
        inner = items[0] if len(items) == 1 else list(itertools.chain.from_iterable(items))
        return list(map(len, items)), _contents(inner, kind.item)
    if isinstance(kind, TupleKind) and not _is_immutable(kind):
        is_tuple = kind.cls not in _PROXY_CLASSES
        lengths = list(map(len, items)) if is_tuple else None
        return lengths, list(map(_contents, _columns(items, kind), kind.members))
    return list(items)


def _is_immutable(kind: TupleKind) -> bool:
    is_tuple = kind.cls not in _PROXY_CLASSES
    return is_tuple and all(isinstance(each, type) for each in kind.members)


class Mirror:
    """The copy of one container field.

    Attributes
    ----------
    words
        The words to store for the field in the record's own block.
    records
        The records inside the container.
    """

    def __init__(self, value: Any, kind: Kind) -> None:
        self.records: list[Any] = []
        self._value = value
        self._kind = kind
        self._alive: list[Any] = []  # keeps alive everything that the words point to
        # For each group of number lists: the lists, their copy, and that copy as last synchronized.
        self._writable: list[tuple[Sequence[Any], Any, Any]] = []
        self.words = self._packed([value], kind)[0]
        self._contents = _contents([value], kind)
        self._rows = _number_lists([value], kind)

    def reflects(self, value: Any) -> bool:
        """Say whether this is still an exact copy of ``value``."""
        try:
            is_same = value is self._value and self._contents == _contents([value], self._kind)
        except (AttributeError, LookupError, TypeError, ValueError):  # its structure changed
            return False
        # A row may have been replaced by an equal list, and writes must go to the new one.
        return is_same and all(map(operator.is_, _number_lists([value], self._kind), self._rows))

    def copy_back(self) -> None:
        """Copy what compiled code has written back into the Python lists of numbers."""
        for lists, numbers, earlier in self._writable:
            if np.array_equal(numbers.view(np.uint8), earlier.view(np.uint8)):
                continue
            earlier[:] = numbers
            stream = iter(numbers.tolist())
            for each in lists:
                row = list(itertools.islice(stream, len(each)))
                if isinstance(each, list):
                    each[:] = row
            self._contents = _contents([self._value], self._kind)

    def _packed(self, items: Sequence[Any], kind: Kind) -> Any:
        """Pack items into a two-dimensional array with one row of words per item."""
        self._alive.append(items)
        if isinstance(kind, TupleKind):
            return np.hstack(list(map(self._packed, _columns(items, kind), kind.members)))
        if isinstance(kind, ListKind):
            return self._packed_lists(items, kind.item or int)
        if isinstance(kind, ArrayKind):
            items = [(each.ctypes.data, *each.shape, *each.strides) for each in items]
        elif isinstance(kind, Layout):
            self.records += items
            items = [each._address for each in items]
        words = np.array(items, np.float64 if kind is float else np.int64).view(np.int64)
        return words.reshape(len(items), words_of(kind))

    def _packed_lists(self, lists: Sequence[Any], item: Kind) -> Any:
        """Store the items of all lists consecutively, and return each list's address and length."""
        distinct = {id(each): each for each in lists}
        if len(distinct) < len(lists):  # a list that occurs twice must have a single copy
            rows = {key: row for row, key in enumerate(distinct)}
            words = self._packed_lists(list(distinct.values()), item)
            return words[[rows[id(each)] for each in lists]]
        inner = list(itertools.chain.from_iterable(lists))
        if isinstance(item, type):
            memory: Any = np.array(inner, item)
            size = memory.itemsize
            self._writable.append((lists, memory, memory.copy()))
        else:
            memory = self._packed(inner, item)
            size = 8 * words_of(item)
        self._alive.append(memory)
        lengths = np.fromiter(map(len, lists), np.int64, len(lists))
        return np.column_stack([memory.ctypes.data + size * (lengths.cumsum() - lengths), lengths])


_mirrors: weakref.WeakValueDictionary[tuple[int, Kind], Mirror] = weakref.WeakValueDictionary()


def mirror_of(value: Any, kind: Kind) -> Mirror:
    """Return an up-to-date mirror of a value. Fields that hold the same object share a mirror."""
    mirror = _mirrors.get((id(value), kind))
    if mirror is None or not mirror.reflects(value):
        mirror = _mirrors[id(value), kind] = Mirror(value, kind)
    return mirror


def _number_lists(items: Sequence[Any], kind: Kind | None) -> list[Any]:
    """Return the lists of numbers inside some values, in the order in which they are packed."""
    if isinstance(kind, ListKind):
        if kind.item is None or isinstance(kind.item, type):
            return list(items)
        if _holds_lists(kind.item):
            return _number_lists(list(itertools.chain.from_iterable(items)), kind.item)
    elif isinstance(kind, TupleKind) and _holds_lists(kind):
        return list(itertools.chain(*map(_number_lists, _columns(items, kind), kind.members)))
    return []


def _holds_lists(kind: Kind) -> bool:
    if isinstance(kind, TupleKind):
        return any(map(_holds_lists, kind.members))
    return isinstance(kind, ListKind)
