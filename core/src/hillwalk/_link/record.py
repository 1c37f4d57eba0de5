"""Records: Python objects whose fields compiled code reads and writes in place.

A record is an ordinary object until it is first passed to compiled code. It is then *linked*: its
numbers move into a block of 8-byte words, beside the addresses of its arrays and of the records
that it holds. Compiled code gets a bare pointer to that block, so it counts no references and
copies nothing. Python keeps the arrays alive and reaches the numbers through properties.
"""

from __future__ import annotations

import collections
import functools
import hashlib
import inspect
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from hillwalk._errors import PluginError, quote

MARK = "__hillwalk_kernel__"
"""The attribute by which a function is known to be ``@compiled``."""


class Record:
    """An object that compiled code can use.

    Compiled code sees the fields that hold numbers, NumPy arrays, tuples of numbers and other
    records, and the methods marked ``@compiled``. Everything else stays in Python. A field keeps
    the type that it had when compiled code first saw the record, so start a float at ``0.0``.
    """

    python_only: ClassVar[frozenset[str]] = frozenset()
    """Fields hidden from compiled code whatever they hold."""

    constants: ClassVar[frozenset[str]] = frozenset()
    """Boolean fields that never change. Code is compiled for their values alone."""


class Constant(NamedTuple):
    value: bool


class ArrayKind(NamedTuple):
    dtype: str
    dimensions: int
    contiguous: bool


class TupleKind(NamedTuple):
    cls: type
    members: tuple[Kind, ...]


class Layout:
    """Where the fields of one class lie, for one combination of field types."""

    def __init__(self, cls: type[Record], kinds: tuple[tuple[str, Kind], ...]) -> None:
        self.cls = cls
        self.fields: dict[str, tuple[Kind, int]] = {}
        self.words = 0
        for name, kind in kinds:
            self.fields[name] = (kind, self.words)
            self.words += words_of(kind)
        # Equal in every process, yet distinct for a class that a notebook defines again.
        identity = f"{cls.__module__}.{cls.__qualname__}{kinds}"
        _definitions[identity] += 1
        digest = hashlib.sha256(f"{identity}{_definitions[identity]}".encode()).hexdigest()
        self.name = f"{cls.__name__}_{digest[:12]}"
        self.linked_class = _make_linked_class(self)
        LAYOUTS[self.name] = self

    def __repr__(self) -> str:
        return self.name


Kind: TypeAlias = "type | ArrayKind | TupleKind | Constant | Layout"
"""The type of a value as compiled code sees it; a bare type is bool, int or float."""

LAYOUTS: dict[str, Layout] = {}
_definitions: collections.Counter[str] = collections.Counter()
_layout_for = functools.cache(Layout)
_BOOKKEEPING = frozenset({"_words", "_address", "_held", "_plain"})


def words_of(kind: Kind) -> int:
    """Count the words that a field takes: an array has its address, shape and strides."""
    if isinstance(kind, ArrayKind):
        return 1 + 2 * kind.dimensions
    if isinstance(kind, TupleKind):
        return sum(map(words_of, kind.members))
    return 1


def kind_of(value: object) -> Kind | None:
    """Give the compiled type of a value, or None if it has none. This links a record."""
    if isinstance(value, Record):
        return _link(value)
    if isinstance(value, np.ndarray):
        numeric = value.dtype.kind in "biuf" and value.dtype.isnative
        return ArrayKind(value.dtype.str, value.ndim, value.flags.c_contiguous) if numeric else None
    if isinstance(value, tuple) and 0 < len(value) <= 8:
        numbers = tuple(filter(None, map(_number_kind, value)))
        return TupleKind(type(value), numbers) if len(numbers) == len(value) else None
    return _number_kind(value)


def _number_kind(value: object) -> type | None:
    if isinstance(value, bool | np.bool_):
        return bool
    if isinstance(value, int | np.integer):
        return int if -(2**63) <= int(value) < 2**63 else None
    return float if isinstance(value, float | np.floating) else None


def fields_of(record: Record) -> dict[str, Any]:
    """Give every field of a record by name, whether it is linked or not."""
    return {name: getattr(record, name) for name in vars(record) if name not in _BOOKKEEPING}


def _class_of(record: Record) -> type:
    """Give the class that a record was made from; linking swaps in a subclass."""
    layout: Layout | None = getattr(record, "_layout", None)
    return layout.cls if layout else type(record)


def plain_method(record: Record) -> str | None:
    """Name a method that keeps a record, or one that it holds, in Python."""
    if name := _plain_override(_class_of(record)):
        return name
    for name, value in vars(record).items():  # a function in a field can stand in for a method too
        if callable(value) and hasattr(getattr(_class_of(record), name, None), MARK):
            return f"{_class_of(record).__name__}.{name}"
    held = (value for value in _visible(record).values() if isinstance(value, Record))
    return next(filter(None, map(plain_method, held)), None)


@functools.cache
def _plain_override(cls: type) -> str | None:
    """Find a plain method that stands where a base class has a compiled one."""
    for base in cls.__mro__:
        for name, value in vars(base).items():
            if hasattr(value, MARK) and not hasattr(inspect.getattr_static(cls, name), MARK):
                return f"{cls.__name__}.{name}"
    return None


def _visible(record: Record) -> dict[str, Any]:
    hidden = record.python_only
    return {name: value for name, value in fields_of(record).items() if name not in hidden}


def _link(record: Record) -> Layout | None:
    layout: Layout | None = getattr(record, "_layout", None)
    state = vars(record)
    if layout or "_plain" in state:
        return layout
    if plain_method(record):
        state["_plain"] = True
        return None
    values = _visible(record)
    kinds = (
        (name, Constant(bool(values[name])) if name in record.constants else kind_of(values[name]))
        for name in sorted(values)
    )
    layout = _layout_for(_class_of(record), tuple((name, kind) for name, kind in kinds if kind))
    words = np.zeros(layout.words + 1, np.int64)
    for name, (kind, offset) in layout.fields.items():
        _write(words, offset, kind, values[name])
    state.update(_words=words, _address=words.ctypes.data)
    record.__class__ = layout.linked_class
    return layout


def _write(words: Any, offset: int, kind: Kind, value: Any) -> None:
    if kind is float:
        words.view(np.float64)[offset] = value
    elif isinstance(kind, ArrayKind):
        words[offset : offset + words_of(kind)] = (value.ctypes.data, *value.shape, *value.strides)
    elif isinstance(kind, TupleKind):
        for index, member in enumerate(kind.members):
            _write(words, offset + index, member, value[index])
    elif isinstance(kind, Layout):
        vars(value)["_held"] = True
        words[offset] = value._address
    else:
        words[offset] = value


def _read(words: Any, offset: int, kind: Any) -> Any:
    if isinstance(kind, TupleKind):
        members = [_read(words, offset + index, each) for index, each in enumerate(kind.members)]
        return tuple.__new__(kind.cls, members)
    return words.view(np.float64).item(offset) if kind is float else kind(words.item(offset))


def assignable(kind: Kind, given: Kind | None) -> bool:
    """Say whether a field can take a value without losing anything."""
    if isinstance(kind, TupleKind) and isinstance(given, TupleKind):
        pairs = zip(kind.members, given.members, strict=False)
        return len(kind.members) == len(given.members) and all(assignable(*pair) for pair in pairs)
    return kind == given or (kind, given) in ((float, int), (float, bool), (int, bool))


def _set_field(record: Any, name: str, value: Any) -> None:
    layout: Layout = record._layout
    if name in layout.fields:
        kind, offset = layout.fields[name]
        if not assignable(kind, kind_of(value)):
            raise PluginError(
                f"{layout.cls.__name__}.{name} is in use by compiled code as "
                f"{_described(kind)}, and cannot take {quote(value)}"
            )
        _write(record._words, offset, kind, value)
    elif "_held" not in vars(record):
        # Nothing points here yet, so the record can be laid out again with its new field.
        fields = fields_of(record)
        vars(record).clear()
        vars(record).update(fields)
        object.__setattr__(record, "__class__", layout.cls)
    vars(record)[name] = value


def _described(kind: Kind) -> str:
    if isinstance(kind, ArrayKind):
        return f"an array of {np.dtype(kind.dtype)} with {kind.dimensions} dimensions"
    if isinstance(kind, TupleKind):
        return f"({', '.join(map(_described, kind.members))})"
    if isinstance(kind, Constant):
        return "a constant"
    return kind.cls.__name__ if isinstance(kind, Layout) else kind.__name__


def _rebuild(cls: type[Record], fields: dict[str, Any]) -> Record:
    record = cls.__new__(cls)
    vars(record).update(fields)
    return record


def _make_linked_class(layout: Layout) -> type[Record]:
    def number(kind: Kind, offset: int) -> property:
        return property(lambda record: _read(record._words, offset, kind))

    namespace: dict[str, Any] = {
        name: number(kind, offset)
        for name, (kind, offset) in layout.fields.items()
        if not isinstance(kind, ArrayKind | Constant | Layout)
    }
    namespace.update(
        _layout=layout,
        __module__=layout.cls.__module__,
        __setattr__=_set_field,
        __reduce__=lambda record: (_rebuild, (layout.cls, fields_of(record))),
    )
    return type(layout.cls.__name__, (layout.cls,), namespace)
