"""The basic blocks of one function, and the variables that flow between them.

Variables are kept in static single assignment (SSA) form from the start. Each name maps to the
value that was last assigned to it. Where paths merge, a variable whose values differ gets a phi
node, of a kind that can hold them all.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hillwalk._link.direct.values import (
    Static,
    Value,
    element_of,
    family,
    is_number,
    joined,
    number,
    pack,
    require,
    types_of,
    unpack,
    zero,
)
from hillwalk._link.kinds import ArrayKind, TupleKind

UNKNOWN = Value(Static(object()))
"""The value of a variable whose paths give it incompatible kinds. Only reading it is an error."""

FAILED = "failed"
"""The label of the block through which a function returns once an exception is set."""


class Block:
    """A basic block: its label, its instructions, and the terminator in ``end``."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.lines: list[str] = []
        self.end = "unreachable"


class Edge(NamedTuple):
    """A block whose terminator is still to be written, and the variables at its end."""

    block: Block
    variables: dict[str, Value]


class Blocks:
    """The builder of one function, which emits instructions into its current block.

    Parameters
    ----------
    site
        Registers an exception class and its arguments at the current line, and returns their index.
    checked
        Whether to check every index.

    Attributes
    ----------
    variables
        The current value of each variable. Entries whose names start with % cache the loads of
        fields that compiled code cannot change.
    reachable
        False after a jump, until another block is entered.
    """

    def __init__(self, site: Callable[..., int], checked: bool) -> None:
        self.site = site
        self.checked = checked
        self.variables: dict[str, Value] = {}
        self.declarations: set[str] = set()
        self.allocations: list[str] = []  # the stack slots that hold memory to be freed
        self.blocks: list[Block] = []
        self.reachable = True
        self.can_fail = False
        self._numbers = itertools.count()
        self.block = self.new_block()

    def name(self) -> str:
        """Return a new register name."""
        return f"%v{next(self._numbers)}"

    def do(self, instruction: str) -> str:
        """Emit an instruction, and return the register that holds its result."""
        name = self.name()
        self.block.lines.append(f"{name} = {instruction}")
        return name

    def write(self, instruction: str) -> None:
        """Emit an instruction that has no result."""
        self.block.lines.append(instruction)

    def call(self, result: str, function: str, *arguments: str, attributes: str = "") -> str:
        """Call an LLVM intrinsic or a C function. Each argument is a type and an operand."""
        types = ", ".join(argument.split()[0] for argument in arguments)
        self.declarations.add(f"declare {result} @{function}({types}) {attributes}")
        instruction = f"call {result} @{function}({', '.join(arguments)})"
        if result != "void":
            return self.do(instruction)
        self.write(instruction)
        return ""

    def stack_slot(self, content: str) -> str:
        """Allocate stack space in the entry block, so that it is allocated once per call."""
        name = self.name()
        self.blocks[0].lines.insert(0, f"{name} = alloca {content}, align 8")
        return name

    def new_block(self) -> Block:
        self.blocks.append(Block(f"b{len(self.blocks)}"))
        return self.blocks[-1]

    def leave(self) -> Edge:
        """Suspend the current path, and return it for `enter` or `merge` to continue."""
        self.reachable = False
        return Edge(self.block, self.variables)

    def enter(self, edge: Edge) -> None:
        self.block = edge.block
        self.variables = edge.variables
        self.reachable = True

    def branch(self, condition: str) -> tuple[Edge, Edge]:
        """End the current path with a conditional branch, and return its true and false paths."""
        yes, no = self.new_block(), self.new_block()
        self.block.end = f"br i1 {condition}, label %{yes.label}, label %{no.label}"
        self.reachable = False
        return Edge(yes, dict(self.variables)), Edge(no, self.variables)

    def merge(self, edges: list[Edge]) -> None:
        """Continue where some paths join. With no paths, the code that follows is unreachable."""
        if len(edges) <= 1:
            self.reachable = False
            for edge in edges:
                self.enter(edge)
            return
        meeting = self.new_block()
        variables = {}
        for name in {name: None for edge in edges for name in edge.variables}:
            values = [edge.variables.get(name) for edge in edges]
            if values.count(values[0]) == len(values):
                variables[name] = values[0] or UNKNOWN
            elif name[0] != "%":
                variables[name] = self._phi(meeting, edges, values)
        for edge in edges:
            edge.block.end = f"br label %{meeting.label}"
        self.enter(Edge(meeting, variables))

    def _phi(self, meeting: Block, edges: list[Edge], values: list[Value | None]) -> Value:
        kinds = [value.kind for value in values if value]
        kind = kinds[0]
        for other in kinds[1:]:
            kind = kind and joined(kind, other)
        if kind is None:
            return UNKNOWN
        names = tuple(self.name() for _ in types_of(kind))
        self.write_phis(meeting, Value(kind, names), edges, values)
        return Value(kind, names)

    def write_phis(
        self, meeting: Block, result: Value, edges: list[Edge], values: list[Value | None]
    ) -> None:
        """Emit the phi nodes that define ``result`` from the value on each incoming edge."""
        current = self.block
        arrivals = []
        for edge, value in zip(edges, values, strict=True):
            self.block = edge.block
            parts = (self.cast(value, result.kind) if value else zero(result.kind)).parts
            arrivals.append([f"[{part}, %{edge.block.label}]" for part in parts])
        self.block = current
        columns = zip(result.parts, types_of(result.kind), zip(*arrivals, strict=True), strict=True)
        meeting.lines[:0] = (f"{name} = phi {of} {', '.join(ways)}" for name, of, ways in columns)

    def fail(self, error: Any, *arguments: Any, details: tuple[str, str] = ("0", "0")) -> None:
        """Emit the raising of an exception. ``details`` are two integers for its message."""
        site = self.site(error, *arguments)
        self.write(f"call void @fail(i64 {site}, i64 {details[0]}, i64 {details[1]})")
        self.block.end = f"br label %{FAILED}"
        self.can_fail = True
        self.reachable = False

    def fail_if(self, condition: str, error: Any, *arguments: Any, **details: Any) -> None:
        wrong, right = self.branch(condition)
        self.enter(wrong)
        self.fail(error, *arguments, **details)
        self.enter(right)

    def pass_failure_on(self, condition: str) -> None:
        """Emit a jump to the failure exit, taken if a callee has raised an exception."""
        onward = self.new_block()
        self.block.end = f"br i1 {condition}, label %{FAILED}, label %{onward.label}, !prof !1"
        self.block = onward
        self.can_fail = True

    def cast(self, value: Value, kind: Any) -> Value:
        """Convert a value as NumPy's ``astype`` would."""
        if value.kind == kind:
            return value
        if isinstance(kind, TupleKind) and isinstance(value.kind, TupleKind):
            return pack(list(map(self.cast, unpack(value), kind.members)), kind.cls)
        if isinstance(kind, ArrayKind) and isinstance(value.kind, ArrayKind):
            return Value(kind, (*value.parts, *self.strides(value)))
        require(is_number(kind) and is_number(value.kind), "a conversion")
        if value.kind is int and value.code[0] != "%" and kind is float:
            return number(float, int(value.code))
        return Value(kind, (self._converted(value, kind),))

    def _converted(self, value: Value, kind: type) -> str:
        (source,), (target,) = types_of(value.kind), types_of(kind)
        from_float = family(value.kind) == "f"
        is_signed = family(value.kind) == "i"
        if kind is bool:
            test = "fcmp une" if from_float else "icmp ne"
            return self.do(f"{test} {source} {value.code}, zeroinitializer")
        if source == target:
            return value.code
        if family(kind) == "f":
            widening = "fpext" if kind is float else "fptrunc"
            operation = widening if from_float else "sitofp" if is_signed else "uitofp"
        elif from_float:
            operation = "fptosi" if family(kind) == "i" else "fptoui"
        elif int(source[1:]) > int(target[1:]):
            operation = "trunc"
        else:
            operation = "sext" if is_signed else "zext"
        return self.do(f"{operation} {source} {value.code} to {target}")

    def strides(self, array: Value) -> tuple[str, ...]:
        """Return an array's strides, in bytes."""
        count = array.kind.dimensions
        if not array.kind.contiguous:
            return array.parts[1 + count :]
        strides = [str(np.dtype(element_of(array.kind)).itemsize)]
        for length in reversed(array.parts[2:]):
            strides.append(self.do(f"mul nsw i64 {strides[-1]}, {length}"))
        return tuple(reversed(strides[:count]))
