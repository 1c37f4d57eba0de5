"""The numba type of a record, and the code that reads and writes its fields."""

from __future__ import annotations

import functools
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import populate_array

from hillwalk._link.general.lists import ItemList, NumberList
from hillwalk._link.kinds import (
    LAYOUTS,
    ArrayKind,
    Constant,
    Kind,
    Layout,
    ListKind,
    TupleKind,
    array_kind,
    assignable,
    number_kind,
    scalar_kind,
    words_of,
)

_WORD = ir.IntType(64)


class RecordType(types.Type):  # type: ignore[misc]
    """A pointer to a record's words. The layout's name identifies it in every process."""

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.name]


@register_model(RecordType)
class _RecordModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, record_type: RecordType) -> None:
        super().__init__(manager, record_type, _WORD.as_pointer())


@unbox(RecordType)  # type: ignore[untyped-decorator]
def _unbox(record_type: RecordType, record: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(record, "_address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return NativeValue(context.builder.bitcast(pointer, _WORD.as_pointer()))


def numba_type(kind: Kind) -> Any:
    """Return the numba type for a kind."""
    if isinstance(kind, Layout):
        return RecordType(kind.name)
    if isinstance(kind, ArrayKind):
        element = numba.from_dtype(np.dtype(kind.dtype))
        return types.Array(element, kind.dimensions, "C" if kind.contiguous else "A")
    if isinstance(kind, TupleKind):
        return types.BaseTuple.from_types(list(map(numba_type, kind.members)), kind.cls)
    if isinstance(kind, ListKind):
        item = kind.item or int
        if isinstance(item, type):
            return NumberList(numba_type(item))
        return ItemList(
            numba_type(item), words_of(item), functools.partial(load, kind=item, offset=0)
        )
    return types.boolean if isinstance(kind, Constant) else numba.from_dtype(np.dtype(kind))


def is_constant(value: Any) -> bool:
    """Say whether a class's attribute is a number, an array of numbers or a tuple of those."""
    if isinstance(value, tuple):
        return all(map(is_constant, value))
    return bool(array_kind(value) if isinstance(value, np.ndarray) else number_kind(value))


def plain_kind(given: Any) -> Any:
    """Return the kind of a numba type that is a number or a tuple of numbers, or else None."""
    given = types.unliteral(given)
    if isinstance(given, types.BaseTuple):
        members = tuple(map(plain_kind, given))
        return (
            None if None in members else TupleKind(getattr(given, "instance_class", tuple), members)
        )
    is_number = isinstance(given, types.Boolean | types.Integer | types.Float)
    return scalar_kind(given.name) if is_number else None


def load(context: Any, builder: Any, record: Any, kind: Kind, offset: int) -> Any:
    """Emit the reading of a field."""
    if isinstance(kind, Constant):
        return context.get_constant(types.boolean, kind.value)
    if isinstance(kind, ArrayKind):
        return _load_array(context, builder, record, kind, offset)
    if isinstance(kind, ListKind):
        return _load_list(context, builder, record, kind, offset)
    if isinstance(kind, Layout):
        pointer = _load_fixed(builder, record, offset, _WORD.as_pointer())
        # The pointer is always valid, so the optimizer may move loads through it above a branch.
        pointer.set_metadata(
            "dereferenceable", builder.module.add_metadata([_WORD(8 * kind.words + 8)])
        )
        pointer.set_metadata("align", builder.module.add_metadata([_WORD(8)]))
        return pointer
    if isinstance(kind, TupleKind):
        members = [load(context, builder, record, *each) for each in _members(kind, offset)]
        return context.make_tuple(builder, numba_type(kind), members)
    stored = _stored_type(kind)
    value = builder.load(_address(builder, record, offset, context.get_value_type(stored)))
    return context.cast(builder, value, stored, numba_type(kind))


def store(context: Any, builder: Any, record: Any, kind: Kind, offset: int, value: Any) -> None:
    """Emit the writing of a number, or of a tuple of numbers."""
    if isinstance(kind, TupleKind):
        for index, (member, place) in enumerate(_members(kind, offset)):
            store(context, builder, record, member, place, builder.extract_value(value, index))
        return
    stored = _stored_type(kind)
    value = context.cast(builder, value, numba_type(kind), stored)
    builder.store(value, _address(builder, record, offset, value.type))


def _members(kind: TupleKind, offset: int) -> list[tuple[Kind, int]]:
    sizes = list(map(words_of, kind.members))
    return [(member, offset + sum(sizes[:index])) for index, member in enumerate(kind.members)]


def _stored_type(kind: Any) -> Any:
    return types.float64 if np.dtype(kind).kind == "f" else types.int64


def assignment_fault(layout: Layout, name: str, given: Any) -> str | None:
    """Explain why compiled code cannot make an assignment to a field, or return None if it can."""
    field = f"{layout.cls.__name__}.{name}"
    if isinstance(getattr(layout.cls, name, None), property):
        return f"{field} is a property, whose setter does not compile; set the field behind it"
    if name not in layout.fields:
        return f"{field} is a constant of the class; set it on the object before it is used"
    kind, _ = layout.fields[name]
    if isinstance(kind, ArrayKind | Layout) or name in layout.mirrored:
        return f"compiled code can change the contents of {field}, but cannot replace it"
    if not assignable(kind, _number_kind(given)):
        return (
            f"{field} holds {numba_type(kind)} and cannot take {given}; "
            "a field keeps its first type, so start a float at 0.0"
        )
    return None


def _number_kind(given: Any) -> Any:
    if isinstance(given, types.BaseTuple):
        return TupleKind(tuple, tuple(map(_number_kind, given)))
    families = ((types.Boolean, bool), (types.Integer, int), (types.Float, float))
    return next((kind for family, kind in families if isinstance(given, family)), None)


def _address(builder: Any, record: Any, offset: int, content: Any) -> Any:
    return builder.bitcast(
        builder.gep(record, [_WORD(offset)], inbounds=True), content.as_pointer()
    )


def _load_fixed(builder: Any, record: Any, offset: int, content: Any) -> Any:
    """Emit an invariant load of a word that only Python changes, so loops can hoist it."""
    value = builder.load(_address(builder, record, offset, content))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load_array(context: Any, builder: Any, record: Any, kind: ArrayKind, offset: int) -> Any:
    places = range(offset + 1, offset + words_of(kind))
    sizes = [_load_fixed(builder, record, place, _WORD) for place in places]
    return _array(context, builder, numba_type(kind), record, offset, sizes)


def _load_list(context: Any, builder: Any, record: Any, kind: ListKind, offset: int) -> Any:
    list_type = numba_type(kind)
    length = _load_fixed(builder, record, offset + 1, _WORD)
    if isinstance(list_type, ItemList):
        rows = _load_fixed(builder, record, offset, _WORD.as_pointer())
        return cgutils.make_anonymous_struct(builder, [rows, length])
    stride = _WORD(context.get_abi_sizeof(context.get_data_type(list_type.dtype)))
    return _array(context, builder, list_type, record, offset, [length, stride])


def _array(context: Any, builder: Any, of: Any, record: Any, offset: int, sizes: list[Any]) -> Any:
    element = context.get_data_type(of.dtype)
    array = context.make_array(of)(context, builder)
    # With no meminfo, all reference counting that numba emits for the array is optimized away.
    populate_array(
        array,
        data=_load_fixed(builder, record, offset, element.as_pointer()),
        shape=sizes[: of.ndim],
        strides=sizes[of.ndim :],
        itemsize=context.get_abi_sizeof(element),
        meminfo=None,
    )
    return array._getvalue()
