"""Teach numba to call compiled functions, and to resolve a record's members from its layout."""

from __future__ import annotations

import contextlib
import functools
import inspect
from collections.abc import Iterator
from typing import Any

import numba
from numba import types
from numba.core import errors, imputils
from numba.core.typing import templates
from numba.extending import (
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    type_callable,
)

from hillwalk._link import primitives
from hillwalk._link.general import fields, pipeline
from hillwalk._link.general.fields import RecordType
from hillwalk._link.general.rewriting import prepared
from hillwalk._link.kernel import CHECKED, kernel_of
from hillwalk._link.members import DECLARED, class_member, is_translated
from hillwalk._link.mistakes import blaming_author, unusable_field, unusable_result
from hillwalk._link.names import function_in, has_loop
from hillwalk._link.origin import is_authors


class _Unit:
    """The compiled callees of the current unit.

    No other unit may reuse them: they have the globals' current values compiled in, and their
    symbols contain the unit's name.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.callees: dict[Any, Any] = {}
        self.last_author_function: Any = None


_units = [_Unit("")]  # the first serves an author's own numba code that calls a kernel


@contextlib.contextmanager
def new_unit(name: str) -> Iterator[None]:
    """Make a new unit the current one for the duration of a ``with`` block."""
    _units.append(unit := _Unit(name))
    try:
        with blaming_author(lambda: unit.last_author_function):
            yield
    finally:
        _units.pop()


def source_for(function: Any, arguments: tuple[Any, ...]) -> Any:
    """Return the function that numba is to compile for a call."""
    first = fields.plain_kind(arguments[0]) if arguments else None
    source = primitives.replacement(function_in(function), first)
    if source is None:
        raise unusable_result(_units[-1].last_author_function, first)
    source = prepared(source, arguments, CHECKED.get(), _units[-1].name)
    if source.__globals__ is not function_in(function).__globals__:  # it has a scope of its own
        for each in list(source.__globals__.values()):
            declare(each)
    return source


def _compile_callee(function: Any, arguments: tuple[Any, ...]) -> Any:
    """Compile a callee once per unit. A None entry marks one in progress, to detect recursion."""
    unit = _units[-1]
    key = (function, arguments)
    if key not in unit.callees:
        kernel = kernel_of(function)
        inline = kernel.inline if kernel else not has_loop(function.__code__)
        unit.callees[key] = None
        try:
            callee = pipeline.compile_callee(source_for(function, arguments), arguments, inline)
        finally:
            del unit.callees[key]
        unit.callees[key] = callee
    if unit.callees[key] is None:
        raise errors.TypingError("a compiled function cannot call itself")
    if is_authors(function):
        unit.last_author_function = function
    return unit.callees[key]


def _type_call(function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Return the signature of a call from compiled code, with its defaults filled in."""
    declared = inspect.signature(function)
    try:
        bound = declared.bind(*arguments, **keywords).arguments
    except TypeError as error:
        raise errors.TypingError(f"{function.__qualname__}: {error}") from None
    # Literal types would compile the callee once for each constant that is passed to it.
    folded = tuple(
        types.unliteral(bound[name]) if name in bound else numba.typeof(parameter.default)
        for name, parameter in declared.parameters.items()
    )
    return _compile_callee(function, folded).signature.replace(pysig=_all_positional(declared))


def _all_positional(declared: inspect.Signature) -> inspect.Signature:
    """Make keyword-only parameters positional, because numba binds them incorrectly."""
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = [
        each.replace(kind=kind) if each.kind is each.KEYWORD_ONLY else each
        for each in declared.parameters.values()
    ]
    return inspect.Signature(parameters, __validate_parameters__=False)


def _emit_call(function: Any, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    callee = _compile_callee(function, tuple(signature.args))
    context.add_linking_libs(callee.library.closure())
    result = context.call_internal(builder, callee.fndesc, callee.signature, arguments)
    return imputils.impl_ret_new_ref(context, builder, signature.return_type, result)


def declare(function: Any) -> None:
    """Let compiled code call a function, by name or as a method."""
    if not is_translated(function) or function in DECLARED:
        return
    DECLARED.add(function)

    class Call(templates.AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return _type_call(function, arguments, keywords)

    templates.infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(functools.partial(_emit_call, function))


@functools.cache
def _method_type(record: RecordType, function: Any) -> Any:
    class Call(templates.AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return _type_call(function, (record, *arguments), keywords).as_method()

    return types.BoundFunction(Call, record)


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
    key = RecordType

    def generic_resolve(self, record: RecordType, name: str) -> Any:
        layout = record.layout
        if name in layout.fields:
            return fields.numba_type(layout.fields[name][0])
        member = None if name in layout.unusable else class_member(layout.cls, name)
        if isinstance(member, property):
            return _compile_callee(member.fget, (record,)).signature.return_type
        if isinstance(member, staticmethod):
            return self.context.resolve_value_type(member.__func__)
        if is_translated(member):
            return _method_type(record, member)
        if fields.is_constant(member):
            return self.context.resolve_value_type(member)
        raise errors.TypingError(unusable_field(layout, name))


@lower_getattr_generic(RecordType)  # type: ignore[untyped-decorator]
def _emit_get(context: Any, builder: Any, record: RecordType, pointer: Any, name: str) -> Any:
    if name in record.layout.fields:
        return fields.load(context, builder, pointer, *record.layout.fields[name])
    member = class_member(record.layout.cls, name)
    if isinstance(member, property):
        signature = _compile_callee(member.fget, (record,)).signature
        return _emit_call(member.fget, context, builder, signature, [pointer])
    if isinstance(member, staticmethod):
        return context.get_dummy_value()
    constant_type = context.typing_context.resolve_value_type(member)
    return context.get_constant_generic(builder, constant_type, member)


@lower_setattr_generic(RecordType)  # type: ignore[untyped-decorator]
def _emit_set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    pointer, value = arguments
    kind, offset = signature.args[0].layout.fields[name]
    fields.store(context, builder, pointer, kind, offset, value)


@type_callable(primitives.atomic_load)  # type: ignore[untyped-decorator]
def _type_load(context: Any) -> Any:
    return lambda array, index: types.int64


@lower_builtin(primitives.atomic_load, types.Array, types.Integer)  # type: ignore[untyped-decorator]
def _emit_load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.load_atomic(builder.gep(data, [arguments[1]]), "monotonic", 8)


@type_callable(primitives.assume)  # type: ignore[untyped-decorator]
def _type_assumption(context: Any) -> Any:
    return lambda condition: types.none


@lower_builtin(primitives.assume, types.Boolean)  # type: ignore[untyped-decorator]
def _emit_assumption(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    # A false assumption must not remove the bounds check that would expose it.
    if not context.enable_boundscheck:
        builder.assume(arguments[0])
    return context.get_dummy_value()
