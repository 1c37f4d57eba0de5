"""The numba type of a record, and the machine code that reaches its fields."""

from __future__ import annotations

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import populate_array

from hillwalk._link.record import LAYOUTS, ArrayKind, Constant, Kind, Layout, TupleKind, assignable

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
    """Translate a kind into numba's terms."""
    if isinstance(kind, Layout):
        return RecordType(kind.name)
    if isinstance(kind, ArrayKind):
        element = numba.from_dtype(np.dtype(kind.dtype))
        return types.Array(element, kind.dimensions, "C" if kind.contiguous else "A")
    if isinstance(kind, TupleKind):
        return types.BaseTuple.from_types(list(map(numba_type, kind.members)), kind.cls)
    if isinstance(kind, Constant):
        return types.boolean
    return {bool: types.boolean, int: types.int64, float: types.float64}[kind]


def load(context: Any, builder: Any, record: Any, kind: Kind, offset: int) -> Any:
    """Emit the reading of a field."""
    if isinstance(kind, Constant):
        return context.get_constant(types.boolean, kind.value)
    if isinstance(kind, ArrayKind):
        return _load_array(context, builder, record, kind, offset)
    if isinstance(kind, Layout):
        pointer = _load_fixed(builder, record, offset, _WORD.as_pointer())
        # Its words can always be read, so reading them can move out of a branch too.
        pointer.set_metadata(
            "dereferenceable", builder.module.add_metadata([_WORD(8 * kind.words + 8)])
        )
        pointer.set_metadata("align", builder.module.add_metadata([_WORD(8)]))
        return pointer
    if isinstance(kind, TupleKind):
        places = enumerate(kind.members, offset)
        members = [load(context, builder, record, member, place) for place, member in places]
        return context.make_tuple(builder, numba_type(kind), members)
    stored = types.float64 if kind is float else types.int64
    value = builder.load(_address(builder, record, offset, context.get_value_type(stored)))
    return context.cast(builder, value, stored, numba_type(kind))


def store(context: Any, builder: Any, record: Any, kind: Kind, offset: int, value: Any) -> None:
    """Emit the writing of a number, or of a tuple of numbers."""
    if isinstance(kind, TupleKind):
        for index, member in enumerate(kind.members):
            item = builder.extract_value(value, index)
            store(context, builder, record, member, offset + index, item)
        return
    stored = types.float64 if kind is float else types.int64
    value = context.cast(builder, value, numba_type(kind), stored)
    builder.store(value, _address(builder, record, offset, value.type))


def assignment_fault(layout: Layout, name: str, given: Any) -> str | None:
    """Say why an assignment would drop a fraction, or would not be seen by Python."""
    field = f"{layout.cls.__name__}.{name}"
    if name not in layout.fields:
        return f"{field} is a constant of the class; set it on the object before it is used"
    kind, _ = layout.fields[name]
    if isinstance(kind, ArrayKind | Layout):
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
    """Read a word that only Python changes, so that the optimizer can lift it out of loops."""
    value = builder.load(_address(builder, record, offset, content))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load_array(context: Any, builder: Any, record: Any, kind: ArrayKind, offset: int) -> Any:
    array_type = numba_type(kind)
    element = context.get_data_type(array_type.dtype)
    sizes = [
        _load_fixed(builder, record, offset + 1 + index, _WORD)
        for index in range(2 * kind.dimensions)
    ]
    array = context.make_array(array_type)(context, builder)
    # With no owner to count references on, every count that numba emits is optimized away.
    populate_array(
        array,
        data=_load_fixed(builder, record, offset, element.as_pointer()),
        shape=sizes[: kind.dimensions],
        strides=sizes[kind.dimensions :],
        itemsize=context.get_abi_sizeof(element),
        meminfo=None,
    )
    return array._getvalue()
