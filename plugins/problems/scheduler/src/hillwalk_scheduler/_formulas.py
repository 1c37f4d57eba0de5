"""Whole formulas: the allowed functions, and the shapes that settings want."""

from __future__ import annotations

import ast
import math
from typing import Literal, TypeAlias

from hillwalk import InputError, quote, suggest
from hillwalk_scheduler import _machine as op
from hillwalk_scheduler._data import NUMBER, Kind
from hillwalk_scheduler._emitter import Walk
from hillwalk_scheduler._expressions import Expressions
from hillwalk_scheduler._machine import Formula
from hillwalk_scheduler._scope import Scope

Shape: TypeAlias = Literal["number", "truth", "numbers", "intervals", "tasks"]

_DAY = 1440.0
_MOST_ITEMS = 10**7
# Each is its instructions after the argument; a float is a number to push.
_OF_A_NUMBER: dict[str, tuple[float, ...]] = {
    "abs": (op.ABS,),
    "sqrt": (op.SQRT,),
    "floor": (op.FLOOR,),
    "ceil": (-1.0, op.MULTIPLY, op.FLOOR, -1.0, op.MULTIPLY),
    "round": (0.5, op.ADD, op.FLOOR),
    "day": (_DAY, op.DIVIDE, op.FLOOR, _DAY, op.MULTIPLY),
    "hour": (_DAY, op.MODULO, 60.0, op.DIVIDE),
    "weekday": (_DAY, op.DIVIDE, op.FLOOR, 3.0, op.ADD, 7.0, op.MODULO, 1.0, op.ADD),
}
_OF_A_TASK = {
    "start": op.START,
    "end": op.END,
    "setup": op.SETUP,
    "wrapup": op.WRAPUP,
    "resource_of": op.HOLDER,
    "assigned": op.HOLDER,
}
_OF_A_RESOURCE = {
    "finish": op.FINISH,
    "busy": op.BUSY,
    "preparation": op.PREPARATION,
    "count": op.COUNT,
}
_OF_MANY = {
    "sum": (0.0, op.TALLY),
    "min": (math.nan, op.LEAST),
    "max": (math.nan, op.MOST),
    "any": (0.0, op.MOST),
    "all": (1.0, op.LEAST),
}


def compile_formula(
    scope: Scope,
    text: str,
    shape: Shape,
    variables: dict[str, tuple[int, Kind]],
    *,
    fixed: bool,
    part: ast.expr | None = None,
) -> Formula:
    """Add the code of a formula, or of a part of it. Raises InputError.

    A ``fixed`` formula cannot read the schedule.
    """
    compiler = _Compiler(scope, text, variables, fixed)
    entry = len(scope.code)
    try:
        width = compiler.results(part or compiler.parse(), shape)
    except RecursionError:
        raise InputError("nests too deeply") from None
    if width > _MOST_ITEMS:
        raise InputError(f"can give more than the limit of {_MOST_ITEMS:,} values")
    compiler.emit(op.STOP)
    is_dynamic = compiler.is_dynamic or op.ADDED in compiler.reads
    reads = frozenset(compiler.reads)
    return Formula(entry, width, compiler.longest, compiler.most_passes, reads, is_dynamic)


class _Compiler(Expressions):
    def __init__(
        self, scope: Scope, text: str, variables: dict[str, tuple[int, Kind]], fixed: bool
    ) -> None:
        super().__init__(scope, text, variables)
        self.fixed = fixed
        self.is_dynamic = False
        self.width = self.longest = 0
        self.tasks = scope.sheets["tasks"]
        self.resources = scope.sheets["resources"]
        self.handlers[ast.Call] = self._call

    def results(self, node: ast.expr, shape: Shape) -> int:
        """Emit a formula's values, and give the most that there can be."""
        if shape in ("number", "truth"):
            self._item(node, shape)
        else:
            self._list(node, shape)
        return self.width

    def _list(self, node: ast.expr, shape: Shape) -> Kind:
        if isinstance(node, ast.List):
            for item in node.elts:
                self._item(item, shape)
        elif isinstance(node, ast.ListComp):
            with self.each(node.generators):
                self._item(node.elt, shape)
        elif isinstance(node, ast.IfExp):
            self._either_list(node, shape)
        elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
            self._list(node.left, shape)
            self._list(node.right, shape)
        else:
            self.fail(node, f"expected a list of {shape} in [ ]")
        return NUMBER

    def _either_list(self, node: ast.IfExp, shape: Shape) -> None:
        before = self.longest
        lengths = []

        def side(part: ast.expr) -> Kind:
            self.longest = before
            self._list(part, shape)
            lengths.append(self.longest)
            return NUMBER

        self.truth(node.test)
        self.branch(lambda: side(node.body), lambda: side(node.orelse))
        self.longest = max(lengths)

    def _term(self, node: ast.expr, *, is_truth: bool) -> Kind:
        return self.truth(node) if is_truth else self.expect(node, NUMBER)

    def _item(self, node: ast.expr, shape: Shape) -> None:
        parts = [node]
        if shape == "intervals":
            if not (isinstance(node, ast.Tuple | ast.List) and len(node.elts) == 2):
                self.fail(node, "expected an interval, as in (begin, end)")
            parts = node.elts
        for part in parts:
            if shape == "tasks":
                self.expect(part, self.tasks)
            else:
                self._term(part, is_truth=shape == "truth")
            self.emit(op.EMIT)
            self.width += self.passes
            self.longest += self.passes

    def _call(self, node: ast.Call) -> Kind:
        name = node.func.id if isinstance(node.func, ast.Name) else ast.unparse(node.func)
        known = [*_OF_A_NUMBER, *_OF_A_TASK, *_OF_A_RESOURCE, *_OF_MANY, "hypot"]
        if name not in known:
            self.fail(node, f"{quote(name)} is no function for a value; {suggest(name, known)}")
        if name in _OF_MANY:
            self._aggregate(node, name)
        elif name == "hypot":
            for side in self._arguments(node, 2):
                self.expect(side, NUMBER)
                cell = self.store()
                self.emit((op.LOAD, cell), (op.LOAD, cell), op.MULTIPLY)
            self.emit(op.ADD, op.SQRT)
        elif name in _OF_A_NUMBER:
            self.expect(self._arguments(node, 1)[0], NUMBER)
            for step in _OF_A_NUMBER[name]:
                self.emit(
                    step if isinstance(step, int) else (op.LOAD, self.scope.memory.add([step]))
                )
        else:
            self._state(node, (_OF_A_TASK | _OF_A_RESOURCE)[name])
            if name == "assigned":
                self.emit(op.KNOWN)
        return self.resources if name == "resource_of" else NUMBER

    def _arguments(self, node: ast.Call, count: int) -> list[ast.expr]:
        if node.keywords or len(node.args) != count:
            self.fail(
                node, f"expected {count} in the brackets, got {len(node.args + node.keywords)}"
            )
        return node.args

    def _state(self, node: ast.Call, row: int) -> None:
        if self.fixed:
            self.fail(node, "this setting is worked out once, so it cannot read the schedule")
        self.expect(self._arguments(node, 1)[0], self.tasks if row < op.NEWEST else self.resources)
        self.emit((op.STATE, row))
        self.is_dynamic = True

    def _aggregate(self, node: ast.Call, name: str) -> None:
        """The running result stays on the stack, under whatever the loop pushes."""
        first, operation = _OF_MANY[name]
        self.load(first)
        is_list = name in ("min", "max") and len(node.args) > 1
        for argument in self._arguments(node, len(node.args) if is_list else 1):
            term = argument
            clauses = []
            if isinstance(argument, ast.GeneratorExp | ast.ListComp):
                term = argument.elt
                clauses = argument.generators
            elif not is_list:
                self.fail(argument, f"expected a loop, as in {name}(t.size for t in tasks)")
            with self.each(clauses):
                self._term(term, is_truth=name in ("any", "all"))
                self.emit(operation)

    def walk(self, node: ast.expr) -> Walk:
        name = getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""
        if isinstance(node, ast.Call) and name == "tasks_of":
            self._state(node, op.NEWEST)
            return Walk((op.STATE, op.FELLOW), None, self.tasks, self.tasks.count)
        if isinstance(node, ast.Call) and name == "prerequisites":
            if (lists := self.scope.prerequisites) is None:
                self.fail(node, "prerequisites cannot be defined by themselves")
            self.expect(self._arguments(node, 1)[0], self.tasks)
            self.emit((op.FIELD, lists.firsts))
            return Walk((op.FIELD, lists.onward), lists.items, self.tasks, lists.longest)
        return super().walk(node)
