"""Records: Python objects whose fields compiled code reads and writes in place.

A record is an ordinary object until it is first passed to compiled code. It is then *linked*: its
numbers move into a block of 8-byte words, beside the addresses of its arrays and of the records
that it holds. Compiled code gets a bare pointer to that block, so it counts no references and
copies nothing. Python keeps the arrays alive and reaches the numbers through properties.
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
    """An object that compiled code can use.

    Compiled code sees the fields that hold numbers, NumPy arrays, other records, and lists, tuples
    or small dataclasses of those. Everything else stays in Python. A field keeps the type that it
    had when compiled code first saw the record, so start a float at ``0.0``.
    """

    __public__ = "python_only constants"

    python_only: ClassVar[frozenset[str]] = frozenset()
    """Fields hidden from compiled code whatever they hold."""

    constants: ClassVar[frozenset[str]] = frozenset()
    """Boolean fields that never change. Code is compiled for their values alone."""

    __stored_as__: ClassVar[Mapping[str, str]] = {}
    """For each field that has been renamed, the name that checkpoints keep for it."""


class RelinkError(Exception):
    """A record has been unlinked, so the kinds of a call's arguments must be worked out again."""


_layout_for = functools.cache(Layout)
_BOOKKEEPING = frozenset({"_words", "_address", "_holders", "_mirrors", "_plain"})


def kind_of(value: object) -> Kind | None:
    """Give the kind of a value that needs no mirror, or None. This links a record."""
    if isinstance(value, Record):
        return _link(value)
    if isinstance(value, np.ndarray):
        return array_kind(value)
    if isinstance(value, tuple) and 0 < len(value) <= LONGEST_TUPLE:
        numbers = tuple(filter(None, map(number_kind, value)))
        return TupleKind(type(value), numbers) if len(numbers) == len(value) else None
    return number_kind(value)


def fields_of(record: Record) -> dict[str, Any]:
    """Give every field of a record by name, whether it is linked or not."""
    return {name: getattr(record, name) for name in vars(record) if name not in _BOOKKEEPING}


def class_of(record: Record) -> type:
    """Give the class that a record was made from; linking swaps in a subclass."""
    layout: Layout | None = getattr(record, "_layout", None)
    return layout.cls if layout else type(record)


def plain_method(record: Record) -> str | None:
    """Name a method that keeps a record, or one that it holds, in Python."""
    cls = class_of(record)
    for name in _compiled_in_bases(cls):  # a function in a field can stand in for a method too
        field = vars(record).get(name)
        if callable(field) or not hasattr(getattr(cls, name, None), MARK):
            return f"{cls.__name__}.{name}"
    return next(filter(None, map(plain_method, _held(record))), None)


@functools.cache
def _compiled_in_bases(cls: type) -> list[str]:
    members = (member for base in cls.__mro__ for member in vars(base).items())
    return list(dict.fromkeys(name for name, value in members if hasattr(value, MARK)))


def _held(record: Record) -> Iterator[Record]:
    """Give the records that compiled code reaches from this one in a step."""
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
    kinds: dict[str, Kind | None] = {}
    for name in sorted(values.keys() - record.python_only):
        value = values[name]
        kinds[name] = Constant(bool(value)) if name in record.constants else kind_of(value)
    # A container that no compiled code names costs nothing, and its records stay unlinked.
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
    vars(record).setdefault("_holders", {})[id(holder)] = weakref.ref(holder)


def refresh_mirrors(arguments: Iterable[Any], names: frozenset[str]) -> list[Mirror]:
    """Bring up to date the mirrors of some names, in all the records that a call can reach.

    Raises RelinkError if a container now holds another kind of thing.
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
    """Say whether a new field takes the place of a constant or a method that was compiled in."""
    return name not in vars(record) and getattr(class_of(record), name, None) is not None


def _unlink(record: Record) -> None:
    """Make a record and all that point to it ordinary objects, to be laid out anew."""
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
