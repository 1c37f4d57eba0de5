"""Translating expressions."""

from __future__ import annotations

import abc
import ast
import enum
import inspect
import operator
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from hillwalk._link.direct import builtin, library, memory
from hillwalk._link.direct.arithmetic import binary, compare, select, truth, unary
from hillwalk._link.direct.blocks import UNKNOWN, Blocks, Edge
from hillwalk._link.direct.memory import Slice
from hillwalk._link.direct.values import (
    FALSE,
    NONE,
    TRUE,
    Method,
    Static,
    UnsupportedError,
    Value,
    integer,
    is_integral,
    literal,
    number,
    pack,
    require,
    unpack,
)
from hillwalk._link.kinds import ArrayKind, Layout, TupleKind, scalar_kind
from hillwalk._link.members import MISSING, class_member, is_translated

RESULT = "result of the expression"
"""The hidden variable that carries an expression's value from its branches to their join."""

_FOLDED: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.USub: operator.neg,
}


class Fork(NamedTuple):
    """The paths on which a condition holds, and those on which it does not."""

    yes: list[Edge]
    no: list[Edge]


class Expressions(abc.ABC):
    """The part of a function's translator that handles expressions.

    Attributes
    ----------
    out
        The builder that receives the instructions.
    scope
        The values of the globals, built-ins and closure variables.
    own_names
        The parameters and local variables.
    line
        The source line that is being translated.
    loop_depth
        The number of loops around it.
    """

    out: Blocks
    scope: dict[str, Any]
    own_names: set[str]
    line: int
    loop_depth: int

    @abc.abstractmethod
    def call(self, function: Any, arguments: list[Value]) -> Value:
        """Call a Python function with a value for each of its parameters."""

    @abc.abstractmethod
    def global_array(self, array: Any) -> Value:
        """Refer to an array that is a constant of a module, a class or a closure."""

    def value(self, node: ast.expr) -> Value:
        """Translate any expression."""
        translate = getattr(self, f"visit_{type(node).__name__}", None)
        if translate is None:
            raise UnsupportedError(type(node).__name__)
        outer = self.line
        self.line = node.lineno
        result: Value = translate(node)
        self.line = outer
        return result

    def fork(self, node: ast.expr) -> Fork:
        """Translate a condition into branches. One that is decided statically leaves one path."""
        out = self.out
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return Fork(*reversed(self.fork(node.operand)))
        if isinstance(node, ast.Constant):  # as in `while 1`
            return self._fork_on((TRUE if node.value else FALSE).code)
        if not isinstance(node, ast.BoolOp):
            return self._fork_on(truth(out, self.value(node)))
        goes_on = isinstance(node.op, ast.Or)  # the side of each fork that tests the next operand
        decided = []
        undecided = [out.leave()]
        for operand in node.values:
            out.merge(undecided)
            if out.reachable:
                fork = self.fork(operand)
                decided += fork[not goes_on]
                undecided = fork[goes_on]
        return Fork(decided, undecided) if goes_on else Fork(undecided, decided)

    def _fork_on(self, condition: str) -> Fork:
        if condition in (TRUE.code, FALSE.code):
            path = [self.out.leave()]
            return Fork(path, []) if condition == TRUE.code else Fork([], path)
        yes, no = self.out.branch(condition)
        return Fork([yes], [no])

    def leave_with(self, value: Value) -> Edge:
        """Suspend the current path with ``value`` as its result."""
        self.out.variables[RESULT] = value
        return self.out.leave()

    def _merged_result(self, edges: list[Edge]) -> Value:
        """Join some paths, and return the result that they carry."""
        self.out.merge(edges)
        result = self.out.variables.pop(RESULT)
        require(result != UNKNOWN, "an expression of two kinds")
        return result

    def constant(self, thing: Any) -> Value:
        """Translate a Python object that is known at translation time, such as a global."""
        if isinstance(thing, bool | float):
            return number(bool if isinstance(thing, bool) else float, thing)
        if isinstance(thing, int):
            require(-(2**63) <= thing < 2**64, "a huge integer")
            return number(int if thing < 2**63 else np.uint64, thing)
        if isinstance(thing, np.bool_ | np.integer | np.floating):
            return number(scalar_kind(thing.dtype), thing)
        if isinstance(thing, tuple):
            return pack(list(map(self.constant, thing)), type(thing))
        if isinstance(thing, np.ndarray):
            return self.global_array(thing)
        is_static = thing is None or callable(thing) or isinstance(thing, ModuleType | np.dtype)
        require(is_static and thing is not MISSING, f"a constant {type(thing).__name__}")
        return Value(Static(thing))

    def visit_Constant(self, node: ast.Constant) -> Value:
        return self.constant(node.value)

    def visit_Name(self, node: ast.Name) -> Value:
        if node.id not in self.own_names:
            return self.constant(self.scope.get(node.id, MISSING))
        value = self.out.variables.get(node.id, UNKNOWN)
        require(value.kind != UNKNOWN.kind, f"the variable {node.id}, which has no one kind")
        return value

    def visit_Tuple(self, node: ast.Tuple) -> Value:
        return pack(list(map(self.value, node.elts)))

    def visit_UnaryOp(self, node: ast.UnaryOp) -> Value:
        if (folded := _folded(node)) is not None:
            return self.constant(folded)
        operand = self.value(node.operand)
        if not isinstance(node.op, ast.Not):
            return unary(self.out, type(node.op), operand)
        return self._negation(Value(bool, (truth(self.out, operand),)))

    def _negation(self, flag: Value) -> Value:
        known = {TRUE: FALSE, FALSE: TRUE}
        return known.get(flag) or unary(self.out, ast.Invert, flag)

    def visit_BinOp(self, node: ast.BinOp) -> Value:
        if (folded := _folded(node)) is not None:
            return self.constant(folded)
        if isinstance(node.op, ast.Mult) and isinstance(node.left, ast.List):
            require(len(node.left.elts) == 1, "a list of several items")
            return builtin.repeated(self, self.value(node.left.elts[0]), self.value(node.right))
        return self.operate(node.op, self.value(node.left), self.value(node.right))

    def operate(self, operation: ast.operator, left: Value, right: Value) -> Value:
        if isinstance(operation, ast.Pow):
            return builtin.power(self, left, right)
        return binary(self.out, type(operation), left, right)

    def visit_BoolOp(self, node: ast.BoolOp) -> Value:
        decides = isinstance(node.op, ast.And)  # the side of each fork that short-circuits
        ends = []
        for operand in node.values[:-1]:
            self.out.variables[RESULT] = value = self.value(operand)
            fork = self._fork_on(truth(self.out, value))
            ends += fork[decides]
            self.out.merge(fork[not decides])
            if not self.out.reachable:
                return self._merged_result(ends)
            del self.out.variables[RESULT]
        return self._merged_result([*ends, self.leave_with(self.value(node.values[-1]))])

    def visit_IfExp(self, node: ast.IfExp) -> Value:
        ends = []
        for edges, arm in zip(self.fork(node.test), (node.body, node.orelse), strict=True):
            self.out.merge(edges)
            if self.out.reachable:
                ends.append(self.leave_with(self.value(arm)))
        return self._merged_result(ends)

    def visit_Compare(self, node: ast.Compare) -> Value:
        left = self.value(node.left)
        ends = []
        for operation, operand in zip(node.ops, node.comparators, strict=True):
            is_display = isinstance(operand, ast.List | ast.Set)  # as in `x in [1, 2]`
            require(not is_display or isinstance(operation, ast.In | ast.NotIn), "a list")
            right = self.visit_Tuple(operand) if is_display else self.value(operand)  # type: ignore[arg-type]
            holds = self._compared(operation, left, right)
            left = right
            if operand is not node.comparators[-1]:
                yes, no = self.out.branch(holds.code)
                no.variables[RESULT] = FALSE
                ends.append(no)
                self.out.enter(yes)
        return self._merged_result([*ends, self.leave_with(holds)])

    def _compared(self, operation: ast.cmpop, left: Value, right: Value) -> Value:
        if isinstance(operation, ast.Is | ast.IsNot):
            require(NONE in (left, right), "the identity of more than None")
            holds = TRUE if left == right else FALSE
        elif not isinstance(operation, ast.In | ast.NotIn):
            return compare(self.out, type(operation), left, right)
        elif isinstance(right.kind, TupleKind):
            holds = FALSE
            for member in unpack(right):
                holds = binary(self.out, ast.BitOr, holds, compare(self.out, ast.Eq, left, member))
        else:
            holds = self.call(library.contains, [right, left])
        return self._negation(holds) if isinstance(operation, ast.IsNot | ast.NotIn) else holds

    def visit_Attribute(self, node: ast.Attribute) -> Value:
        return self.attribute(self.value(node.value), node.attr)

    def attribute(self, owner: Value, name: str) -> Value:
        kind = owner.kind
        if isinstance(kind, Layout):
            return self._of_record(owner, name)
        if isinstance(kind, TupleKind):
            names: tuple[str, ...] = getattr(kind.cls, "_fields", ())
            require(name in names, f"a tuple's {name}")
            return unpack(owner)[names.index(name)]
        if isinstance(kind, ArrayKind):
            found = builtin.array_attribute(self.out, owner, name)
            require(found or name in builtin.ARRAY_METHODS, f"an array's {name}")
            return found or Value(Method(name, kind), owner.parts)
        thing = kind.thing if isinstance(kind, Static) else None
        require(isinstance(thing, ModuleType | type | np.dtype), f"the attribute {name}")
        require(not isinstance(thing, enum.EnumMeta) or issubclass(thing, int), "an enum")
        return self.constant(getattr(thing, name, MISSING))

    def _of_record(self, record: Value, name: str) -> Value:
        layout = record.kind
        if name in layout.fields:
            return memory.load_field(self.out, record, name)
        require(name not in layout.unusable, "a field that is not laid out")
        member = class_member(layout.cls, name)
        if isinstance(member, property) and isinstance(member.fget, FunctionType):
            return self.call(member.fget, [record])
        if isinstance(member, staticmethod):
            return self.constant(member.__func__)
        if is_translated(member):
            return Value(Method(member, layout), record.parts)
        require(not callable(member) and member is not None, "a member that does not compile")
        value = self.constant(member)
        # Not a literal: both branches on it must be typed, as numba types them.
        return binary(self.out, ast.BitOr, value, FALSE) if value.kind is bool else value

    def visit_Subscript(self, node: ast.Subscript) -> Value:
        return self.item(self.value(node.value), self.indices(node.slice))

    def indices(self, node: ast.expr) -> list[Value | Slice]:
        if isinstance(node, ast.Tuple):
            return [index for each in node.elts for index in self.indices(each)]
        if isinstance(node, ast.Slice):
            ends = (node.lower, node.upper, node.step)
            return [Slice(*(self.value(each) if each else None for each in ends))]
        index = self.value(node)
        return [*unpack(index)] if isinstance(index.kind, TupleKind) else [index]

    def item(self, owner: Value, indices: list[Value | Slice]) -> Value:
        if isinstance(owner.kind, ArrayKind):
            return memory.get_item(self.out, owner, indices)
        require(len(indices) == 1, "several indices")
        if memory.is_sequence(owner.kind):
            return memory.get_item(self.out, owner, indices)
        (index,) = indices
        require(isinstance(owner.kind, TupleKind), "indexing something else")
        require(isinstance(index, Value) and is_integral(index.kind), "a tuple's index")
        assert isinstance(index, Value)
        return self._member(unpack(owner), index)

    def _member(self, members: list[Value], index: Value) -> Value:
        """Index a tuple. An index that is not a constant becomes a chain of selects."""
        known = literal(index)
        if known is not None:
            require(-len(members) <= known < len(members), "an index outside a tuple")
            return members[known]
        require(len({member.kind for member in members}) == 1, "a tuple of unlike members")
        position = memory.position_of(self.out, index, str(len(members)), checked=True)
        chosen = members[0]
        for place, member in enumerate(members[1:], 1):
            is_there = compare(self.out, ast.Eq, integer(position), integer(place)).code
            chosen = select(self.out, is_there, member, chosen)
        return chosen

    def visit_Call(self, node: ast.Call) -> Value:
        callee = self.value(node.func)
        arguments = list(map(self.value, node.args))
        require(all(each.arg for each in node.keywords), "a dict of arguments")
        keywords = {str(each.arg): self.value(each.value) for each in node.keywords}
        require(isinstance(callee.kind, Method | Static), "calling something else")
        if isinstance(callee.kind, Method):
            function = callee.kind.function
            arguments.insert(0, Value(callee.kind.owner, callee.parts))
        else:
            function = callee.kind.thing
        if handler := _handler_for(function):
            return self._handled(handler, arguments, keywords)
        is_tuple = isinstance(function, type) and hasattr(function, "_fields")
        require(is_tuple or is_translated(function), f"a call of {function}")
        arguments = self._bound(function, arguments, keywords)
        return pack(arguments, function) if is_tuple else self.call(function, arguments)

    def _handled(self, handler: Any, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        try:
            _signature(handler).bind(self, *arguments, **keywords)
        except TypeError:
            raise UnsupportedError("other arguments of a built-in function") from None
        result: Value = handler(self, *arguments, **keywords)
        return result

    def _bound(self, function: Any, given: list[Value], keywords: dict[str, Value]) -> list[Value]:
        """Return the arguments in the order of the parameters, with defaults filled in."""
        parameters = _signature(function).parameters
        if not keywords and len(given) == len(parameters):
            return given
        try:
            bound = inspect.signature(function).bind(*given, **keywords).arguments
        except TypeError:
            raise UnsupportedError("arguments that do not fit") from None
        defaults = inspect.signature(function).parameters
        return [bound.get(name) or self.constant(defaults[name].default) for name in parameters]


_signatures: dict[Any, inspect.Signature] = {}


def _signature(function: Any) -> inspect.Signature:
    """Return a function's signature, cached by its code, so its defaults may be out of date."""
    key = getattr(inspect.unwrap(function), "__code__", function)
    if key not in _signatures:
        _signatures[key] = inspect.signature(function)
    return _signatures[key]


def _handler_for(function: Any) -> Any:
    if isinstance(function, str):
        return builtin.ARRAY_METHODS[function]
    if builtin.is_number_type(function):
        return builtin.converter(function)
    return builtin.HANDLERS.get(function) if function.__hash__ else None


def _folded(node: ast.expr) -> Any:
    """Evaluate arithmetic on literal numbers as Python does, or return None."""
    if isinstance(node, ast.Constant):
        return node.value if type(node.value) in (int, float) else None
    if not (isinstance(node, ast.BinOp | ast.UnaryOp) and type(node.op) in _FOLDED):
        return None
    operands: list[Any] = []
    for each in [node.operand] if isinstance(node, ast.UnaryOp) else [node.right, node.left]:
        if (operand := _folded(each)) is None:
            return None
        operands.insert(0, operand)
    try:
        return _FOLDED[type(node.op)](*operands)
    except (ArithmeticError, TypeError, ValueError):
        return None
