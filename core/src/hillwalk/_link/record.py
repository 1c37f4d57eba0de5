"""Records: Python objects whose fields compiled code reads and writes in place.

A record is an ordinary object until it is first passed to compiled code. It is then *linked*: its
numbers move into a block of 8-byte words, beside the addresses of its arrays and of the records
that it holds. Compiled code gets a bare pointer to that block, so it counts no references and
copies nothing. Python keeps the arrays alive and accesses the numbers through properties.

The invariant is that a linked record's words always match its layout. When a change from Python
would break that, the record is *unlinked*, together with every record that points to it, and is
laid out again at the next compiled call.
"""

from __future__ import annotations

import functools
import weakref
from collections.abc import Iterable, Iterator, Mapping
from types import FunctionType
from typing import Any, ClassVar

import numpy as np

from hillwalk._errors import PluginError, quote
from hillwalk._link.kinds import (
    LONGEST_TUPLE,
    ArrayKind,
    Constant,
    Kind,
    Layout,
    TupleKind,
    array_kind,
    assignable,
    described,
    number_kind,
    words_of,
)
from hillwalk._link.mirrors import Mirror, container_kind, mirror_of
from hillwalk._link.names import MARK, compiled_names


class Record:
    """An object whose fields compiled code can read and write.

    Compiled code sees the fields that hold numbers, NumPy arrays, other records, and lists, tuples
    or small dataclasses of those. Other fields are visible only to Python. A field keeps the type
    that it had when compiled code first saw the record, so initialize a float field with ``0.0``,
    not ``0``.
    """

    __public__ = "python_only constants short_loops"

    python_only: ClassVar[frozenset[str]] = frozenset()
    """The names of fields that are hidden from compiled code, whatever they hold."""

    constants: ClassVar[frozenset[str]] = frozenset()
    """The names of Boolean fields that never change. Code is specialized for their values."""

    short_loops: ClassVar[bool] = False
    """Whether the loops of its methods take only a few rounds. They are then not vectorized, which
    would slow them down and take longer to compile."""

    __stored_as__: ClassVar[Mapping[str, str | None]] = {}
    """For each field that has been renamed, the name that checkpoints keep for it."""

    def __restored__(self) -> None:
        """Rebuild the fields that checkpoints leave out, once all others have been restored."""


class RelinkError(Exception):
    """A record was unlinked during a call, so the arguments' kinds must be determined again."""


_layout_for = functools.cache(Layout)

# The entries that linking adds to a record's __dict__:
#   _words    the block of memory, as an int64 array
#   _address  the address of that block
#   _holders  weak references to the linked records that point to this one, by id
#   _mirrors  the Mirror of each container field, by name
#   _plain    present if the record cannot be linked, because of a method that is not compiled
_BOOKKEEPING = frozenset({"_words", "_address", "_holders", "_mirrors", "_plain"})


def kind_of(value: object) -> Kind | None:
    """Return the kind of a number, an array, a short tuple of numbers or a record, or else None.

    A record is linked as a side effect.
    """
    if isinstance(value, Record):
        return _link(value)
    if isinstance(value, np.ndarray):
        return array_kind(value)
    if isinstance(value, tuple) and 0 < len(value) <= LONGEST_TUPLE:
        numbers = tuple(filter(None, map(number_kind, value)))
        return TupleKind(type(value), numbers) if len(numbers) == len(value) else None
    return number_kind(value)


def fields_of(record: Record) -> dict[str, Any]:
    """Return all fields of a record by name, whether it is linked or not."""
    return {name: getattr(record, name) for name in vars(record) if name not in _BOOKKEEPING}


def class_of(record: Record) -> type:
    """Return the class that a record was created from. Linking replaces it with a subclass."""
    layout: Layout | None = getattr(record, "_layout", None)
    return layout.cls if layout else type(record)


def plain_method(record: Record) -> str | None:
    """Name a method that prevents a record from being linked, or return None.

    That is an uncompiled override of a compiled method, in the record or in one that it holds.
    """
    cls = class_of(record)
    for name in _compiled_in_bases(cls):  # a function in a field can also override a method
        field = vars(record).get(name)
        if callable(field) or not hasattr(getattr(cls, name, None), MARK):
            return f"{cls.__name__}.{name}"
    return next(filter(None, map(plain_method, _held(record))), None)


@functools.cache
def _compiled_in_bases(cls: type) -> list[str]:
    members = (member for base in cls.__mro__ for member in vars(base).items())
    return list(dict.fromkeys(name for name, value in members if hasattr(value, MARK)))


def _held(record: Record) -> Iterator[Record]:
    """Yield the records that compiled code can reach directly from this one."""
    for name, value in vars(record).items():
        if name in record.python_only or name in _BOOKKEEPING:
            continue
        if isinstance(value, Record):
            yield value
        elif _holds_records(value) and name in compiled_names(class_of(record)):
            yield from (each for each in value if isinstance(each, Record))


def _holds_records(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0 and isinstance(value[0], Record)


def _link(record: object) -> Layout | None:
    """Link a record if it is not linked yet, and return its layout, or None if it cannot be."""
    if not isinstance(record, Record):
        return None
    layout: Layout | None = getattr(record, "_layout", None)
    state = vars(record)
    if layout or "_plain" in state:
        return layout
    if plain_method(record):
        state["_plain"] = True
        return None
    values = fields_of(record)
    layout = _lay_out(record, values)
    state.update(_words=np.zeros(layout.words + 1, np.int64), _mirrors={})
    state["_address"] = state["_words"].ctypes.data
    record.__class__ = _linked_class(layout)
    for name in layout.fields:
        (_mirror if name in layout.mirrored else _store)(record, name, values[name])
    return layout


def _lay_out(record: Record, values: dict[str, Any]) -> Layout:
    """Return the layout for a record's current field values. Equal kinds share one layout."""
    kinds: dict[str, Kind | None] = {}
    for name in sorted(values.keys() - record.python_only):
        value = values[name]
        kinds[name] = Constant(bool(value)) if name in record.constants else kind_of(value)
    # Only the containers that compiled code mentions are mirrored. The others cost nothing, and
    # the records in them stay unlinked.
    others = [name for name, kind in kinds.items() if not kind and values[name] is not None]
    wanted = compiled_names(type(record)).intersection(others) if others else ()
    containers = {name: container_kind(values[name], _link) for name in wanted}
    cls: Any = type(record)
    layout = _layout_for(
        cls,
        tuple((name, kind) for name, kind in (kinds | containers).items() if kind),
        frozenset(name for name, kind in containers.items() if kind),
        tuple(
            name
            for name, kind in (kinds | containers).items()
            if not kind and _is_compiled_in(cls, name)
        ),
    )
    layout.unusable = {name: type(values[name]) for name in values.keys() - layout.fields.keys()}
    return layout


def _is_compiled_in(cls: type, name: str) -> bool:
    """Say whether a class has a method or a constant of this name that code could be built on."""
    return isinstance(getattr(cls, name, None), FunctionType | int | float | tuple | np.ndarray)


def _store(record: Any, name: str, value: Any) -> None:
    kind, offset = record._layout.fields[name]
    _write(record._words, offset, kind, value)
    if isinstance(kind, Layout):
        _hold(record, value)


def _mirror(record: Any, name: str, value: Any) -> None:
    kind, offset = record._layout.fields[name]
    mirror = record._mirrors[name] = mirror_of(value, kind)
    record._words[offset : offset + words_of(kind)] = mirror.words
    for each in mirror.records:
        _hold(record, each)


def _hold(holder: Record, record: Record) -> None:
    """Note that ``holder`` stores the address of ``record``, so must be unlinked with it."""
    vars(record).setdefault("_holders", {})[id(holder)] = weakref.ref(holder)


def refresh_mirrors(arguments: Iterable[Any], names: frozenset[str]) -> list[Mirror]:
    """Update the mirrors of the named fields in all records that the arguments can reach.

    Returns those mirrors. Raises RelinkError if a container's contents no longer fit its kind.
    """
    mirrors: list[Mirror] = []
    pending = list(arguments)
    seen = set()
    while pending:
        record = pending.pop()
        layout = getattr(record, "_layout", None)
        if not (layout and layout.has_mirrors) or id(record) in seen:
            continue
        seen.add(id(record))
        for name in layout.mirrored & names:
            value = vars(record)[name]
            mirror = record._mirrors[name]
            if not mirror.reflects(value):
                if not assignable(layout.fields[name][0], container_kind(value, _link)):
                    _unlink(record)
                    raise RelinkError
                _mirror(record, name, value)
            mirrors.append(record._mirrors[name])
            pending += mirrors[-1].records
        pending += (vars(record)[name] for name in _record_fields(layout))
    return mirrors


@functools.cache
def _record_fields(layout: Layout) -> list[str]:
    return [name for name, (kind, _) in layout.fields.items() if isinstance(kind, Layout)]


def _write(words: Any, offset: int, kind: Kind, value: Any) -> None:
    if kind is float:
        words.view(np.float64)[offset] = value
    elif isinstance(kind, ArrayKind):
        words[offset : offset + words_of(kind)] = (value.ctypes.data, *value.shape, *value.strides)
    elif isinstance(kind, TupleKind):
        for index, member in enumerate(kind.members):
            _write(words, offset + index, member, value[index])
    elif isinstance(kind, Layout):
        words[offset] = value._address
    else:
        words[offset] = value


def _read(words: Any, offset: int, kind: Any) -> Any:
    if isinstance(kind, TupleKind):
        members = [_read(words, offset + index, each) for index, each in enumerate(kind.members)]
        return tuple.__new__(kind.cls, members)
    return words.view(np.float64).item(offset) if kind is float else kind(words.item(offset))


def _set_field(record: Any, name: str, value: Any) -> None:
    """Implement ``__setattr__`` for a linked record.

    A field that is stored in the words is updated in place, and must keep its kind. Setting any
    other field unlinks the record, so that its layout is recomputed. A record that others point to
    stays linked, unless the new field shadows a member of its class.
    """
    layout: Layout = record._layout
    if name in layout.fields and name not in layout.mirrored:
        kind, _ = layout.fields[name]
        if not assignable(kind, kind_of(value)):
            raise PluginError(
                f"{layout.cls.__name__}.{name} is in use by compiled code as "
                f"{described(kind)}, and cannot take {quote(value)}"
            )
        _store(record, name, value)
    elif "_holders" not in vars(record) or _hides_member(record, name):
        _unlink(record)
    vars(record)[name] = value


def _hides_member(record: Record, name: str) -> bool:
    """Say whether a new field would shadow a constant or a method of the class."""
    return name not in vars(record) and getattr(class_of(record), name, None) is not None


def _unlink(record: Record) -> None:
    """Turn a record, and all records that point to it, back into ordinary objects."""
    if not hasattr(record, "_layout"):
        return
    cls = class_of(record)
    fields = fields_of(record)
    holders = [holder() for holder in vars(record).get("_holders", {}).values()]
    vars(record).clear()
    vars(record).update(fields)
    object.__setattr__(record, "__class__", cls)
    for holder in holders:
        if holder is not None:
            _unlink(holder)


def _rebuild(cls: type[Record], fields: dict[str, Any]) -> Record:
    record = cls.__new__(cls)
    vars(record).update(fields)
    return record


@functools.cache
def _linked_class(layout: Layout) -> type[Record]:
    """Create the subclass for linked records, whose numeric fields are read from the words."""

    def number(kind: Kind, offset: int) -> property:
        return property(lambda record: _read(record._words, offset, kind))

    namespace: dict[str, Any] = {
        name: number(kind, offset)
        for name, (kind, offset) in layout.fields.items()
        if not (isinstance(kind, ArrayKind | Constant | Layout) or name in layout.mirrored)
    }
    namespace.update(
        _layout=layout,
        __module__=layout.cls.__module__,
        __setattr__=_set_field,
        __reduce__=lambda record: (_rebuild, (layout.cls, fields_of(record))),
    )
    return type(layout.cls.__name__, (layout.cls,), namespace)
