"""The pieces of a compiler that know the machine: instructions, branches, loops and faults."""

from __future__ import annotations

import ast
import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple, NoReturn

from hillwalk import InputError
from hillwalk_scheduler import _machine as op
from hillwalk_scheduler._data import Kind
from hillwalk_scheduler._names import Source
from hillwalk_scheduler._scope import Scope

_LONGEST_FORMULA = 4000
_LONGEST_CODE = 10**5
_MOST_PASSES = 10**8


class Walk(NamedTuple):
    """How to go through a list whose first node is on the stack."""

    onward: tuple[int, int]
    items: int | None
    kind: Kind
    longest: int
    sources: tuple[Source, ...] = ()


class Emitter:
    """Writes the code of one formula."""

    def __init__(self, scope: Scope, text: str) -> None:
        self.scope = scope
        self.text = text
        self.passes = 1  # how often the code now being written can run
        self.most_passes = 1

    def parse(self) -> ast.expr:
        """Python's parser only reads the text. Nothing of it ever runs as Python."""
        if len(self.text) > _LONGEST_FORMULA:
            raise InputError(f"is longer than the limit of {_LONGEST_FORMULA:,} characters")
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(f"(\n{self.text}\n)", mode="eval").body
        except SyntaxError as error:
            place = self._place(error.lineno or 2, error.offset or 1)
            raise InputError(f"{place}: {error.msg.partition(' (det')[0]}") from None
        except (ValueError, RecursionError, MemoryError):
            raise InputError("cannot be read as a formula") from None

    def fail(self, node: ast.expr, message: str) -> NoReturn:
        raise InputError(f"{self.place_of(node)}: {message}")

    def place_of(self, node: ast.expr) -> str:
        """Say where in the formula's text a part of it begins."""
        line = f"(\n{self.text}\n)".split("\n")[node.lineno - 1 :][:1] or [""]
        before = line[0].encode()[: node.col_offset].decode(errors="ignore")
        return self._place(node.lineno, len(before) + 1)

    def _place(self, line: int, column: int) -> str:
        lines = self.text.split("\n")
        if line - 1 > len(lines):
            line = len(lines) + 1
            column = len(lines[-1]) + 1
        return f"its line {max(line - 1, 1)}, " * (len(lines) > 1) + f"column {column}"

    def emit(self, *operations: int | tuple[int, int]) -> list[int]:
        """Add instructions, and give the last, so that a jump's goal can be filled in."""
        code = self.scope.code
        code.extend([*each] if isinstance(each, tuple) else [each, 0] for each in operations)
        if len(code) > _LONGEST_CODE:
            raise InputError("is too complicated; split it with constants or columns")
        return code[-1]

    def load(self, value: float) -> None:
        self.emit((op.LOAD, self.scope.memory.add([value])))

    def store(self) -> int:
        """Pop into a new cell, and give that."""
        cell = self.scope.memory.add([0.0])
        self.emit((op.STORE, cell))
        return cell

    @contextlib.contextmanager
    def only_if(self) -> Iterator[None]:
        """Skip the block's code unless the value on the stack is true."""
        jump = self.emit(op.UNLESS)
        yield
        jump[1] = len(self.scope.code)

    def branch(self, then: Callable[[], Kind], otherwise: Callable[[], Kind]) -> tuple[Kind, Kind]:
        with self.only_if():
            first = then()
            jump = self.emit(op.JUMP)
        second = otherwise()
        jump[1] = len(self.scope.code)
        return first, second

    @contextlib.contextmanager
    def loop(self, node: ast.expr, walk: Walk) -> Iterator[int]:
        """Run the block's code for each item of a list, and give the cell that holds the item."""
        outer = self.passes
        cursor = self.store()
        self.passes *= max(walk.longest, 1)
        self.most_passes = max(self.most_passes, self.passes)
        if self.passes > _MOST_PASSES:
            self.fail(node, f"these loops can take more than the limit of {_MOST_PASSES:,} passes")
        top = len(self.scope.code)
        self.emit((op.LOAD, cursor), op.KNOWN)
        with self.only_if():
            if walk.items is not None:
                self.emit((op.LOAD, cursor), (op.FIELD, walk.items))
            yield cursor if walk.items is None else self.store()
            self.emit((op.LOAD, cursor), walk.onward, (op.STORE, cursor), (op.JUMP, top))
        self.passes = outer
