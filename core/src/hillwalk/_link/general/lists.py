"""numba's types for the lists that records hold."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils, imputils
from numba.extending import intrinsic, lower_builtin, models, overload, register_model


class NumberList(types.Array):  # type: ignore[misc]
    """A list of numbers, typed as an array.

    `passes.RefuseSilentChanges` rejects the operations in which arrays and lists differ.
    """

    def __init__(self, element: Any) -> None:
        super().__init__(element, 1, "C", name=f"list of {element}")


register_model(NumberList)(models.ArrayModel)


class ItemList(types.IterableType):  # type: ignore[misc]
    """A list of tuples, lists, arrays or records, stored as one row of words per item.

    ``load`` emits the code that reads an item from the address of its row.
    """

    def __init__(self, item: Any, words: int, load: Callable[..., Any]) -> None:
        self.item = item
        self.words = words
        _LOADERS[item] = load
        super().__init__(f"list of {item}")

    @property
    def iterator_type(self) -> Any:
        return _ItemIterator(self)


_LOADERS: dict[Any, Callable[..., Any]] = {}


class _ItemIterator(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, items: ItemList) -> None:
        self.items = items
        super().__init__(f"iterator of {items}", items.item)


@register_model(ItemList)
class _ListModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, items: ItemList) -> None:
        members = [("rows", types.CPointer(types.int64)), ("length", types.int64)]
        super().__init__(manager, items, members)


@register_model(_ItemIterator)
class _IteratorModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, iterator: _ItemIterator) -> None:
        members = [("items", iterator.items), ("position", types.EphemeralPointer(types.int64))]
        super().__init__(manager, iterator, members)


def _item(context: Any, builder: Any, items: ItemList, value: Any, position: Any) -> Any:
    offset = builder.mul(position, position.type(items.words))
    row = builder.gep(builder.extract_value(value, 0), [offset])
    return _LOADERS[items.item](context, builder, row)


@intrinsic  # type: ignore[untyped-decorator]
def _length(typing_context: Any, items: Any) -> Any:
    return types.int64(items), lambda _, builder, __, given: builder.extract_value(given[0], 1)


@intrinsic  # type: ignore[untyped-decorator]
def _item_at(typing_context: Any, items: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _item(context, builder, items, *arguments)

    return items.item(items, types.int64), generate


@overload(len)  # type: ignore[untyped-decorator]
def _len(items: Any) -> Any:
    def implementation(items: Any) -> Any:
        return _length(items)

    return implementation if isinstance(items, ItemList) else None


@overload(operator.getitem)  # type: ignore[untyped-decorator]
def _getitem(items: Any, index: Any) -> Any:
    def implementation(items: Any, index: Any) -> Any:
        if not -len(items) <= index < len(items):
            raise IndexError("list index out of range")
        return _item_at(items, index + len(items) * (index < 0))

    fits = isinstance(items, ItemList) and isinstance(index, types.Integer)
    return implementation if fits else None


@lower_builtin("getiter", ItemList)  # type: ignore[untyped-decorator]
def _begin(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    iterator = context.make_helper(builder, signature.return_type)
    iterator.items = arguments[0]
    iterator.position = cgutils.alloca_once_value(builder, context.get_constant(types.int64, 0))
    return iterator._getvalue()


@lower_builtin("iternext", _ItemIterator)  # type: ignore[untyped-decorator]
@imputils.iternext_impl(imputils.RefType.BORROWED)  # type: ignore[untyped-decorator]
def _next(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    (iterator_type,) = signature.args
    iterator = context.make_helper(builder, iterator_type, arguments[0])
    position = builder.load(iterator.position)
    is_valid = builder.icmp_signed("<", position, builder.extract_value(iterator.items, 1))
    result.set_valid(is_valid)
    with builder.if_then(is_valid):
        result.yield_(_item(context, builder, iterator_type.items, iterator.items, position))
        builder.store(builder.add(position, position.type(1)), iterator.position)
