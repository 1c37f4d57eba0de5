"""The allowed expressions, each compiled to leave one value on the stack. All else is refused."""

from __future__ import annotations

import ast
import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any

from hillwalk import quote, suggest
from hillwalk_scheduler import _machine as op
from hillwalk_scheduler._data import MAIN_TABLES, NUMBER, TEXT, Kind, Sheet
from hillwalk_scheduler._emitter import Emitter, Walk
from hillwalk_scheduler._names import Source
from hillwalk_scheduler._scope import Scope
from hillwalk_scheduler._times import time_of

BLANK = "None"
_ARITHMETIC: dict[type, tuple[int, ...]] = {
    ast.Add: (op.ADD,),
    ast.Sub: (op.SUBTRACT,),
    ast.Mult: (op.MULTIPLY,),
    ast.Div: (op.DIVIDE,),
    ast.FloorDiv: (op.DIVIDE, op.FLOOR),
    ast.Mod: (op.MODULO,),
    ast.Pow: (op.POWER,),
}
_ORDERS: dict[type, tuple[int, bool]] = {
    ast.Lt: (op.LESS, False),
    ast.LtE: (op.AT_MOST, False),
    ast.Gt: (op.LESS, True),
    ast.GtE: (op.AT_MOST, True),
}


class Expressions(Emitter):
    """``variables`` gives each name's cell and kind. ``reads`` gathers the cells that were used.

    ``sources`` says where the value of a part can come from, and ``items`` that of a loop's cell.
    """

    def __init__(self, scope: Scope, text: str, variables: dict[str, tuple[int, Kind]]) -> None:
        super().__init__(scope, text)
        self.variables = variables
        self.why_text = ""
        self.reads: set[int] = set()
        self.sources: dict[ast.expr, tuple[Source, ...]] = {}
        self.timed: set[ast.expr] = set()  # parts that must give a number
        self.items: dict[int, tuple[Source, ...]] = {}
        self.tested: set[ast.expr] = set()  # parts of which the formula asks whether they are blank
        self.handlers: dict[type, Callable[[Any], Kind]] = {
            ast.Constant: self._constant,
            ast.Name: self._name,
            ast.Attribute: self._attribute,
            ast.Subscript: self._subscript,
            ast.BinOp: self._arithmetic,
            ast.UnaryOp: self._unary,
            ast.BoolOp: self._logic,
            ast.Compare: self._comparison,
            ast.IfExp: self._conditional,
        }

    def value(self, node: ast.expr) -> Kind:
        if type(node) not in self.handlers:
            self.fail(node, f"{quote(ast.unparse(node))} is not allowed here")
        return self.handlers[type(node)](node)

    def expect(self, node: ast.expr, wanted: Kind) -> Kind:
        found = self._time_or_value(node) if wanted == NUMBER else self.value(node)
        if found not in (wanted, BLANK):
            why = self.why_text * (found == TEXT and isinstance(node, ast.Attribute))
            self.fail(node, f"expected {wanted}, but {quote(ast.unparse(node))} is {found}{why}")
        return wanted

    def _time_or_value(self, node: ast.expr) -> Kind:
        """Where a time is wanted, text such as "07:00" is one."""
        self.timed.add(node)
        return self.value(node)

    def _text(self, node: ast.expr, text: str) -> Kind:
        time = time_of(text) if node in self.timed else None
        if time and time[1] != "number":
            self.scope.notations.add(time[1])
            return self._push(time[0], NUMBER)
        symbol = self.scope.memory.symbol(text)
        cells = [(symbol, text, None)]
        self.sources[node] = (Source("", self.scope.source, cells, is_literal=True),)
        return self._push(symbol, TEXT)

    def _beside(self, node: ast.expr, kind: Kind, other: ast.expr) -> Kind:
        """Leave one side of a comparison, given the kind of the other, and check their names."""
        found = self._time_or_value(node) if kind == NUMBER else self.value(node)
        self.scope.names.compare(self.sources.get(other, ()), self.sources.get(node, ()))
        return self._common(other, kind, found)

    def truth(self, node: ast.expr) -> Kind:
        """Leave 1 or 0. A blank and the number 0 are false."""
        if isinstance(node, ast.BoolOp):
            self._all_or_any(node.values, isinstance(node.op, ast.And))
        else:
            self.tested.add(node)
            self._to_truth(self.value(node))
            self.scope.names.test(self.sources.get(node, ()))
        return NUMBER

    def _to_truth(self, kind: Kind) -> None:
        self.emit(*((op.NOT, op.NOT) if kind == NUMBER else (op.KNOWN,)))

    def _all_or_any(self, nodes: list[ast.expr], is_all: bool) -> Kind:
        self.truth(nodes[0])
        if len(nodes) > 1:
            rest = lambda: self._all_or_any(nodes[1:], is_all)  # noqa: E731
            settled = lambda: self._push(float(not is_all), NUMBER)  # noqa: E731
            self.branch(*((rest, settled) if is_all else (settled, rest)))
        return NUMBER

    def _push(self, value: float, kind: Kind) -> Kind:
        self.load(value)
        return kind

    def _recall(self, cell: int, kind: Kind) -> Kind:
        self.emit((op.LOAD, cell))
        self.reads.add(cell)
        return kind

    def _constant(self, node: ast.Constant) -> Kind:
        if isinstance(node.value, str):
            return self._text(node, node.value)
        if node.value is None:
            return self._push(math.nan, BLANK)
        if not isinstance(node.value, int | float) or abs(node.value) > 1e300:
            self.fail(node, "expected a number, or text in quotes")
        return self._push(float(node.value), NUMBER)

    def _name(self, node: ast.Name) -> Kind:
        if node.id in self.variables:
            self.sources[node] = self.items.get(self.variables[node.id][0], ())
            return self._recall(*self.variables[node.id])
        if node.id in self.scope.tables or node.id in self.scope.grids:
            self.fail(node, f"{node.id} is a table: loop over it, or index it with [ ]")
        if node.id not in self.scope.constants:
            advice = suggest(node.id, [*self.variables, *self.scope.constants])
            self.fail(node, f"{quote(node.id)} is not known in this setting; {advice}")
        value, kind, notation = self.scope.constants[node.id]
        self.scope.used_constants.add(node.id)
        self.scope.notations.add(notation)
        if kind == TEXT:
            return self._text(node, self.scope.texts[node.id])
        return self._push(value, kind)

    def row(self, node: ast.Attribute) -> tuple[Sheet, str]:
        """Leave the row whose column an attribute names."""
        sheet = self.value(node.value)
        heading = node.attr.casefold()
        if not isinstance(sheet, Sheet):
            self.fail(node, f"{quote(ast.unparse(node.value))} is {sheet}, and has no columns")
        if heading not in sheet.columns:
            advice = suggest(heading, sheet.columns.index_of)
            self.fail(node, f"{sheet.title} has no column {quote(node.attr)}; {advice}")
        return sheet, heading

    def _attribute(self, node: ast.Attribute) -> Kind:
        sheet, heading = self.row(node)
        field = sheet.field(heading)
        self.why_text = field.why
        self.sources[node] = (field.source,)
        self.scope.notations.add(field.notation)
        self.scope.columns.append(field.source)
        self.emit((op.FIELD, field.offset))
        return field.kind

    def _key(self, node: ast.expr) -> tuple[Source, ...]:
        """Leave a name: the value itself, or that of a row."""
        if isinstance(sheet := self.value(node), Sheet):
            self.emit((op.FIELD, sheet.keys.offset))
            return (sheet.keys.source,)
        return self.sources.get(node, ())

    def _subscript(self, node: ast.Subscript) -> Kind:
        name = node.value.id if isinstance(node.value, ast.Name) else ""
        names = self.scope.names
        keys = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        if name in self.scope.tables and len(keys) == 1:
            sheet = self.scope.sheet(name)
            sources = [x for x in self._key(keys[0]) if not (x.is_literal and node in self.tested)]
            if sheet.keys.source not in names.distinct:
                names.distinct.append(sheet.keys.source)
            names.look_up(sources, sheet.keys.source, may_lack=name not in MAIN_TABLES)
            self.emit((op.FIND, sheet.index))
            return sheet
        if name not in self.scope.grids or len(keys) != 2:
            self.fail(node, "expected a table with one name in [ ], or a matrix with two")
        matrix = self.scope.matrix(name)
        names.look_up(self._key(keys[0]), matrix.rows, may_lack=False)
        self.emit((op.FIND, matrix.by_row))
        self.load(matrix.width)
        self.emit(op.MULTIPLY)
        names.look_up(self._key(keys[1]), matrix.columns, may_lack=False)
        self.emit((op.FIND, matrix.by_column), op.ADD, (op.FIELD, matrix.cells))
        return NUMBER

    def _arithmetic(self, node: ast.BinOp) -> Kind:
        if type(node.op) not in _ARITHMETIC:
            self.fail(node, "expected one of the operators + - * / // % **")
        self.expect(node.left, NUMBER)
        self.expect(node.right, NUMBER)
        self.emit(*_ARITHMETIC[type(node.op)])
        return NUMBER

    def _unary(self, node: ast.UnaryOp) -> Kind:
        if isinstance(node.op, ast.Not):
            self.truth(node.operand)
            self.emit(op.NOT)
        elif isinstance(node.op, ast.Invert):
            self.fail(node, "expected not, instead of ~")
        else:
            self.load(0.0)
            self.expect(node.operand, NUMBER)
            self.emit(op.SUBTRACT if isinstance(node.op, ast.USub) else op.ADD)
        return NUMBER

    def _logic(self, node: ast.BoolOp, first: int = 0) -> Kind:
        """``a or b`` is ``a`` unless that is false; ``a and b`` is 1 or 0."""
        if isinstance(node.op, ast.And):
            return self.truth(node)
        self.timed.update(node.values if node in self.timed else ())
        kind = self.value(node.values[first])
        if first + 1 == len(node.values):
            return kind
        cell = self.store()
        self._to_truth(self._recall(cell, kind))
        kinds = self.branch(lambda: self._recall(cell, kind), lambda: self._logic(node, first + 1))
        self._inherit(node, *node.values)
        return self._common(node, *kinds)

    def _conditional(self, node: ast.IfExp) -> Kind:
        self.truth(node.test)
        self.timed.update((node.body, node.orelse) if node in self.timed else ())
        kinds = self.branch(lambda: self.value(node.body), lambda: self.value(node.orelse))
        self._inherit(node, node.body, node.orelse)
        return self._common(node, *kinds)

    def _inherit(self, node: ast.expr, *parts: ast.expr) -> None:
        self.sources[node] = tuple(each for part in parts for each in self.sources.get(part, ()))

    def _common(self, node: ast.expr, one: Kind, other: Kind) -> Kind:
        """A number can stand beside text, since a name can be one."""
        kinds = {one, other} - {BLANK}
        if len(kinds) > 1 and kinds != {NUMBER, TEXT}:
            self.fail(node, f"one side is {one}, and the other is {other}")
        return TEXT if len(kinds) > 1 else next(iter(kinds), BLANK)

    def _comparison(self, node: ast.Compare) -> Kind:
        pairs = zip([node.left, *node.comparators], node.ops, node.comparators, strict=False)
        for index, (left, relation, right) in enumerate(pairs):
            if type(relation) in _ORDERS:
                operation, is_reversed = _ORDERS[type(relation)]
                for side in (right, left) if is_reversed else (left, right):
                    self.expect(side, NUMBER)
                self.emit(operation)
            elif isinstance(relation, ast.In | ast.NotIn):
                self._membership(left, right)
            else:
                self._equality(left, right)
            if isinstance(relation, ast.NotEq | ast.NotIn | ast.IsNot):
                self.emit(op.NOT)
            if index > 0:
                self.emit(op.LEAST)
        return NUMBER

    def _equality(self, left: ast.expr, right: ast.expr) -> None:
        if isinstance(right, ast.Constant) and right.value in (None, ""):
            self.tested.add(left)
            self.value(left)
            self.emit(op.KNOWN, op.NOT)
            return
        if isinstance(left, ast.Constant):  # the other side says whether this is a time
            left, right = right, left
        self._beside(right, self.value(left), left)
        self.emit(op.EQUAL)

    def _membership(self, left: ast.expr, right: ast.expr) -> None:
        kind = self.value(left)
        sought = self.store()
        self.load(0.0)
        if isinstance(right, ast.List | ast.Tuple | ast.Set):
            for item in right.elts:
                self._beside(item, self._recall(sought, kind), left)
                self.emit(op.EQUAL, op.MOST)
            return
        walk = self.walk(right)
        self.scope.names.compare(self.sources.get(left, ()), walk.sources)
        with self.loop(right, walk) as cell:
            self._common(left, self._recall(sought, kind), self._recall(cell, walk.kind))
            self.emit(op.EQUAL, op.MOST)

    def walk(self, node: ast.expr) -> Walk:
        """Leave the first node of a table, or of a cell that holds a list."""
        if isinstance(node, ast.Name) and node.id in self.scope.tables:
            sheet = self.scope.sheet(node.id)
            self.load(0.0 if sheet.count else math.nan)
            return Walk((op.FIELD, sheet.onward), None, sheet, sheet.count)
        if not isinstance(node, ast.Attribute):
            choices = ", ".join([*self.scope.tables, "tasks_of(r)", "prerequisites(t)"])
            self.fail(node, f"expected a cell with a list, or one of {choices}")
        sheet, heading = self.row(node)
        lists, source = sheet.lists(heading)
        self.emit((op.FIELD, lists.firsts))
        return Walk((op.FIELD, lists.onward), lists.items, TEXT, lists.longest, (source,))

    @contextlib.contextmanager
    def each(self, clauses: list[ast.comprehension]) -> Iterator[None]:
        """Run the block's code for each pass of some ``for`` and ``if`` clauses."""
        outer = self.variables
        with contextlib.ExitStack() as blocks:
            for clause in clauses:
                if clause.is_async or not isinstance(clause.target, ast.Name):
                    self.fail(clause.target, "expected one name after for")
                walk = self.walk(clause.iter)
                cell = blocks.enter_context(self.loop(clause.iter, walk))
                self.variables = self.variables | {clause.target.id: (cell, walk.kind)}
                self.items[cell] = walk.sources
                for condition in clause.ifs:
                    self.truth(condition)
                    blocks.enter_context(self.only_if())
            yield
        self.variables = outer
