"""Generate ``entry``, through which Python calls a program, and ``fail``, which raises in it.

``entry`` takes a tuple of the arguments, releases the GIL for the call, and returns the result as
Python numbers and tuples. An array is returned as its address, its shape and its strides.
"""

from __future__ import annotations

from typing import Any

from hillwalk._link.direct import memory
from hillwalk._link.direct.blocks import FAILED, Blocks
from hillwalk._link.direct.program import Program, Translated, is_plain_data
from hillwalk._link.direct.values import (
    NONE,
    Value,
    family,
    integer,
    pack,
    require,
    types_of,
    unpack,
)
from hillwalk._link.kinds import ArrayKind, Layout, TupleKind

# The byte offsets of the pointers to the data, the shape and the strides in NumPy's array object.
_DATA, _SHAPE, _STRIDES = (object.__basicsize__ + offset for offset in (0, 16, 24))

# `fail` is declared to touch none of the program's memory, so that it blocks no optimization.
_FAIL = """
declare ptr @Py_BuildValue(ptr, ...)
declare i32 @PyGILState_Ensure()
declare void @PyGILState_Release(i32)
declare void @PyErr_SetObject(ptr, ptr)
declare void @Py_DecRef(ptr)
@fault = external global i8
@triple = private constant [4 x i8] c"LLL\\00"
@address = private constant [9 x i8] c"_address\\00"

define internal void @fail(i64 %site, i64 %first, i64 %second)
    cold noinline optnone nounwind willreturn memory(inaccessiblemem: readwrite) {
  %state = call i32 @PyGILState_Ensure()
  %facts = call ptr (ptr, ...) @Py_BuildValue(ptr @triple, i64 %site, i64 %first, i64 %second)
  call void @PyErr_SetObject(ptr @fault, ptr %facts)
  call void @Py_DecRef(ptr %facts)
  call void @PyGILState_Release(i32 %state)
  ret void
}
"""


def module_text(program: Program, function: Translated, kinds: tuple[Any, ...]) -> str:
    """Return the IR of the whole program, with an ``entry`` that calls ``function``."""
    can_be_boxed = function.result == NONE.kind or isinstance(function.result, ArrayKind)
    require(can_be_boxed or is_plain_data(function.result), "such a result")
    out = Blocks(lambda *_: 0, checked=False)
    arguments = unpack(_unboxed(out, TupleKind(tuple, kinds), "%arguments"))
    thread = out.call("ptr", "PyEval_SaveThread")
    result = program.call(out, function, arguments)
    out.call("void", "PyEval_RestoreThread", f"ptr {thread}")
    layout, operands = _boxed(out, result)
    program.declarations.add(f'@layout = private constant [{len(layout) + 1} x i8] c"{layout}\\00"')
    boxed = out.do(f"call ptr (ptr, ...) @Py_BuildValue({', '.join(['ptr @layout', *operands])})")
    out.block.end = f"ret ptr {boxed}"
    out.block = out.new_block()
    out.block.label = FAILED
    out.block.end = "ret ptr null"
    out.call("void", "PyEval_RestoreThread", f"ptr {thread}")
    program.add("ptr @entry(ptr %arguments) nounwind", out)
    return "\n".join([*sorted(program.declarations), _FAIL, *program.definitions, memory.METADATA])


def _unboxed(out: Blocks, kind: Any, given: str) -> Value:
    """Emit the conversion of a Python object. Its kind was derived from it, so this cannot fail."""
    if isinstance(kind, TupleKind):
        members = [
            _unboxed(
                out, member, out.call("ptr", "PyTuple_GetItem", f"ptr {given}", f"i64 {place}")
            )
            for place, member in enumerate(kind.members)
        ]
        return pack(members, kind.cls)
    if isinstance(kind, ArrayKind):
        return Value(kind, _array_parts(out, kind, given))
    if isinstance(kind, Layout):
        number = out.call("ptr", "PyObject_GetAttrString", f"ptr {given}", "ptr @address")
        address = out.call("ptr", "PyLong_AsVoidPtr", f"ptr {number}")
        out.write(f"call void @Py_DecRef(ptr {number})")
        return Value(kind, (address,))
    if kind is bool:
        is_true = out.call("i32", "PyObject_IsTrue", f"ptr {given}")
        return Value(bool, (out.do(f"icmp ne i32 {is_true}, 0"),))
    reader = "PyFloat_AsDouble" if kind is float else "PyLong_AsLongLong"
    return Value(kind, (out.call(types_of(kind)[0], reader, f"ptr {given}"),))


def _array_parts(out: Blocks, kind: ArrayKind, array: str) -> tuple[str, ...]:
    def read(of: str, base: str, offset: int) -> str:
        return out.do(f"load {of}, ptr {out.do(f'getelementptr i8, ptr {base}, i64 {offset}')}")

    parts = [read("ptr", array, _DATA)]
    for offset in (_SHAPE,) if kind.contiguous else (_SHAPE, _STRIDES):
        table = read("ptr", array, offset)
        parts += (read("i64", table, 8 * axis) for axis in range(kind.dimensions))
    return tuple(parts)


def _boxed(out: Blocks, value: Value) -> tuple[str, list[str]]:
    """Return the format string and the arguments from which ``Py_BuildValue`` builds a value."""
    if value == NONE:
        return "", []
    if isinstance(value.kind, ArrayKind):
        address = out.do(f"ptrtoint ptr {value.code} to i64")
        shape = value.parts[1 : 1 + value.kind.dimensions]
        strides = out.strides(value)
        sizes = (pack(list(map(integer, each))) for each in (shape, strides))
        return _boxed(out, pack([integer(address), *sizes]))
    if isinstance(value.kind, TupleKind):
        members = [_boxed(out, member) for member in unpack(value)]
        layout = "".join(letters for letters, _ in members)
        return f"({layout})", [operand for _, operands in members for operand in operands]
    if family(value.kind) == "f":
        return "d", [f"double {out.cast(value, float).code}"]
    word = f"i64 {out.cast(value, int).code}"
    if value.kind is bool:
        return "N", [f"ptr {out.call('ptr', 'PyBool_FromLong', word)}"]
    return "K" if family(value.kind) == "u" else "L", [word]
