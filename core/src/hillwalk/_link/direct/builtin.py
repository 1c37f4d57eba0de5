"""The functions of Python, ``math`` and NumPy that the direct translator supports.

Each handler takes the function under translation and the arguments' values, emits the code for the
call, and returns its value. To support another function, add its handler to ``HANDLERS``.
"""

from __future__ import annotations

import ast
import functools
import math
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from hillwalk._link import primitives
from hillwalk._link.direct import library, memory
from hillwalk._link.direct.arithmetic import (
    binary,
    compare,
    divide,
    intrinsic,
    known_power,
    result_kind,
    select,
    truth,
)
from hillwalk._link.direct.blocks import Blocks
from hillwalk._link.direct.values import (
    FALSE,
    NONE,
    TRUE,
    Range,
    Static,
    Value,
    element_of,
    family,
    integer,
    is_integral,
    is_number,
    literal,
    number,
    pack,
    require,
    types_of,
    unpack,
)
from hillwalk._link.kinds import ArrayKind, ListKind, TupleKind, scalar_kind


class Caller(Protocol):
    """What a handler needs of the function under translation."""

    out: Blocks
    loop_depth: int

    def call(self, function: Any, arguments: list[Value]) -> Value:
        """Call a Python function."""


Handler = Callable[..., Value]

_IN_LLVM = ("sqrt", "exp", "log", "log2", "log10", "sin", "cos", "fabs", "pow", "copysign")
_IN_C = ("tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "log1p", "expm1", "erf")
_TWO_ARGUMENTS = ("pow", "copysign", "atan2")
_UFUNCS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2"}


def power(caller: Caller, base: Value, exponent: Value) -> Value:
    if result := known_power(caller.out, base, exponent):
        return result
    kind = result_kind(base.kind, exponent.kind)
    require(kind is int or base.kind is float, "a power of a narrow number")
    arguments = [caller.out.cast(base, kind), caller.out.cast(exponent, int)]
    return caller.call(library.integer_power if kind is int else library.float_power, arguments)


def _as_floats(out: Blocks, values: tuple[Value, ...]) -> list[Value]:
    is_narrow = all(value.kind is np.float32 for value in values)
    return [out.cast(value, np.float32 if is_narrow else float) for value in values]


def _math(name: str, caller: Caller, *values: Value) -> Value:
    require(len(values) == 1 + (name in _TWO_ARGUMENTS), "the number of arguments")
    floats = _as_floats(caller.out, values)
    if name in _IN_LLVM:
        return intrinsic(caller.out, name, *floats)
    (of,) = types_of(floats[0].kind)
    function = name + "f" * (floats[0].kind is np.float32)
    arguments = (f"{of} {each.code}" for each in floats)
    pure = "nounwind willreturn memory(none)"
    return Value(floats[0].kind, (caller.out.call(of, function, *arguments, attributes=pure),))


def _ufunc(name: str, caller: Caller, *values: Value) -> Value:
    require(all(each.kind in (int, float, np.float32) for each in values), "a ufunc of arrays")
    return _math(name, caller, *values)


def _rounded(name: str, caller: Caller, value: Value) -> Value:
    if is_integral(value.kind):
        return caller.out.cast(value, int)
    return caller.out.cast(_rounded_float(name, caller, value), int)


def _rounded_float(name: str, caller: Caller, value: Value) -> Value:
    require(family(value.kind) == "f", "rounding more than a float")
    return intrinsic(caller.out, name, value)


def _absolute(caller: Caller, value: Value) -> Value:
    out = caller.out
    if family(value.kind) == "f":
        return intrinsic(out, "fabs", value)
    require(is_integral(value.kind), "the size of more than a number")
    if family(value.kind) != "i":
        return value
    (of,) = types_of(value.kind)
    return Value(value.kind, (out.call(of, f"llvm.abs.{of}", f"{of} {value.code}", "i1 false"),))


def _classify(test: str, caller: Caller, value: Value) -> Value:
    """Compare a magnitude with infinity: "one" is isfinite, "oeq" is isinf and "uno" is isnan."""
    if is_integral(value.kind):
        return Value(bool, (caller.out.do(f"or i1 {str(test == 'one').lower()}, false"),))
    size = intrinsic(caller.out, "fabs", caller.out.cast(value, float)).code
    return Value(
        bool, (caller.out.do(f"fcmp {test} double {size}, {number(float, math.inf).code}"),)
    )


def _extreme(operator: type, caller: Caller, *values: Value) -> Value:
    """Emit ``min`` or ``max``. As in Python, a tie or a NaN keeps the earlier argument."""
    if len(values) == 1 and not isinstance(values[0].kind, TupleKind):
        loop = library.least if operator is ast.Lt else library.greatest
        return caller.call(loop, [_vector(values[0])])
    items = unpack(values[0]) if len(values) == 1 else values
    require(items and all(is_number(each.kind) for each in items), "the least of more than numbers")
    best, *others = items
    for other in others:
        best = select(caller.out, compare(caller.out, operator, other, best).code, other, best)
    return best


def _numpy_extreme(operator: type, caller: Caller, one: Value, other: Value) -> Value:
    """Emit ``np.minimum`` or ``np.maximum``, which propagate a NaN."""
    best = _extreme(operator, caller, one, other)
    return select(caller.out, _classify("uno", caller, other).code, other, best)


def _vector(value: Value) -> Value:
    require(memory.is_sequence(value.kind), "more than an array")
    array = memory.as_array(value)
    require(array.kind.dimensions == 1, "an array of several dimensions")
    return array


def _reduce(function: Any, caller: Caller, value: Value) -> Value:
    return caller.call(function, [_vector(value)])


def _sum(caller: Caller, items: Value, start: Value = integer(0)) -> Value:  # noqa: B008
    return caller.call(library.total, [items, start])


def _array_sum(caller: Caller, array: Value) -> Value:
    element = element_of(_vector(array).kind)
    return _sum(caller, array, number(result_kind(element, element), 0))


def fill(caller: Caller, array: Value, value: Value) -> Value:
    """Set every item of an array to one value."""
    require(is_number(value.kind), "filling with more than a number")
    caller.call(library.fill, [array, value])
    return NONE


def _length(caller: Caller, value: Value) -> Value:
    if isinstance(value.kind, TupleKind):
        return integer(len(value.kind.members))
    require(memory.is_sequence(value.kind), "the length of something else")
    return integer(value.parts[1])


def _range(caller: Caller, *given: Value) -> Value:
    require(1 <= len(given) <= 3 and all(is_integral(each.kind) for each in given), "such a range")
    numbers = [caller.out.cast(each, int) for each in given]
    start, stop, step = [*[integer(0)] * (len(given) == 1), *numbers, integer(1)][:3]
    if not literal(step):
        is_zero = compare(caller.out, ast.Eq, step, integer(0)).code
        caller.out.fail_if(is_zero, ValueError, "range() arg 3 must not be zero")
    return Value(Range(), (start.code, stop.code, step.code))


def _is_instance(caller: Caller, value: Value, wanted: Value) -> Value:
    """Decide ``isinstance`` statically. As in numba, a narrow number is neither int nor float."""
    members = unpack(wanted) if isinstance(wanted.kind, TupleKind) else [wanted]
    classes = [getattr(each.kind, "thing", None) for each in members]
    require(all(each in (bool, int, float) for each in classes), "isinstance of another class")
    require(is_number(value.kind) or isinstance(value.kind, TupleKind), "isinstance of an object")
    return TRUE if value.kind in classes else FALSE


def _type_of(caller: Caller, value: Value) -> Value:
    require(is_number(value.kind), "the type of more than a number")
    return Value(Static(value.kind))


@functools.cache
def converter(kind: type) -> Handler:
    """Return the handler for a call of a numeric type, such as ``float(x)``."""
    return functools.partial(_convert, kind)


def _convert(kind: type, caller: Caller, value: Value) -> Value:
    if kind is bool:
        return Value(bool, (truth(caller.out, value),))
    return caller.out.cast(value, scalar_kind(kind))


def _new_array(caller: Caller, shape: Value, dtype: Value = NONE) -> Value:
    require(caller.loop_depth == 0, "an array that is made in a loop")
    lengths = unpack(shape) if isinstance(shape.kind, TupleKind) else [shape]
    require(lengths and all(is_integral(each.kind) for each in lengths), "a shape")
    chosen = float if dtype == NONE else getattr(dtype.kind, "thing", None)
    require(isinstance(chosen, np.dtype) or is_number_type(chosen), "a dtype")
    types_of(scalar_kind(chosen))
    return memory.allocate(caller.out, scalar_kind(chosen), lengths)


def _full(caller: Caller, shape: Value, fill_value: Value, dtype: Value = NONE) -> Value:
    array = _new_array(caller, shape, Value(Static(fill_value.kind)) if dtype == NONE else dtype)
    fill(caller, array, fill_value)
    return array


def _ones(caller: Caller, shape: Value, dtype: Value = NONE) -> Value:
    return _full(caller, shape, number(float, 1), dtype)


def repeated(caller: Caller, item: Value, count: Value) -> Value:
    """Make the list ``[item] * count``."""
    require(item.kind in (bool, int, float), "a list of more than numbers")
    length = _extreme(ast.Gt, caller, count, integer(0))
    return Value(ListKind(item.kind), _full(caller, length, item).parts)


def is_number_type(thing: Any) -> bool:
    if not isinstance(thing, type):
        return False
    return thing in (bool, int, float) or issubclass(thing, np.bool_ | np.integer | np.floating)


def _split_float(caller: Caller, value: Value) -> Value:
    out = caller.out
    slot = out.stack_slot("i32")
    fraction = out.call("double", "frexp", f"double {out.cast(value, float).code}", f"ptr {slot}")
    return pack([Value(float, (fraction,)), Value(np.int32, (out.do(f"load i32, ptr {slot}"),))])


def _atomic_load(caller: Caller, flags: Value, index: Value) -> Value:
    place = caller.out.do(f"getelementptr i64, ptr {flags.code}, i64 {index.code}")
    return integer(caller.out.do(f"load atomic i64, ptr {place} monotonic, align 8"))


def _assume(caller: Caller, condition: Value) -> Value:
    if not caller.out.checked:  # a false assumption must not remove the check that exposes it
        caller.out.call("void", "llvm.assume", f"i1 {condition.code}")
    return NONE


def array_attribute(out: Blocks, array: Value, name: str) -> Value | None:
    """Return an array's ``size``, ``shape``, ``ndim`` or ``dtype``, or None for any other name."""
    kind: ArrayKind = array.kind
    shape = [integer(length) for length in array.parts[1 : 1 + kind.dimensions]]
    if name == "size":
        return functools.reduce(functools.partial(binary, out, ast.Mult), shape, integer(1))
    dtype = Value(Static(np.dtype(element_of(kind))))
    return {"shape": pack(shape), "ndim": integer(kind.dimensions), "dtype": dtype}.get(name)


ARRAY_METHODS: dict[str, Handler] = {
    "sum": _array_sum,
    "min": functools.partial(_reduce, library.array_min),
    "max": functools.partial(_reduce, library.array_max),
    "argmin": functools.partial(_reduce, library.argmin),
    "argmax": functools.partial(_reduce, library.argmax),
    "fill": fill,
}

HANDLERS: dict[Any, Handler] = {
    abs: _absolute,
    divmod: lambda caller, left, right: pack(list(divide(caller.out, left, right))),
    isinstance: _is_instance,
    len: _length,
    max: functools.partial(_extreme, ast.Gt),
    min: functools.partial(_extreme, ast.Lt),
    range: _range,
    round: functools.partial(_rounded, "rint"),
    sum: _sum,
    type: _type_of,
    math.ceil: functools.partial(_rounded, "ceil"),
    math.floor: functools.partial(_rounded, "floor"),
    math.frexp: _split_float,
    math.isfinite: functools.partial(_classify, "one"),
    math.isinf: functools.partial(_classify, "oeq"),
    math.isnan: functools.partial(_classify, "uno"),
    np.abs: _absolute,
    np.ceil: functools.partial(_rounded_float, "ceil"),
    np.empty: _new_array,
    np.floor: functools.partial(_rounded_float, "floor"),
    np.full: _full,
    np.isnan: functools.partial(_classify, "uno"),
    np.maximum: functools.partial(_numpy_extreme, ast.Gt),
    np.minimum: functools.partial(_numpy_extreme, ast.Lt),
    np.ones: _ones,
    np.zeros: _new_array,
    primitives.assume: _assume,
    primitives.atomic_load: _atomic_load,
    **{getattr(np, name): ARRAY_METHODS[name] for name in ARRAY_METHODS.keys() - {"fill"}},
    **{getattr(math, name): functools.partial(_math, name) for name in (*_IN_LLVM, *_IN_C)},
    **{getattr(np, name): functools.partial(_ufunc, name) for name in _IN_LLVM[:7]},
    **{getattr(np, name): functools.partial(_ufunc, own) for name, own in _UFUNCS.items()},
}
