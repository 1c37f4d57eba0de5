"""Translate the iterable of a ``for`` loop into a length and a way to fetch each item."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import NamedTuple

from hillwalk._link.direct import memory
from hillwalk._link.direct.arithmetic import binary, compare
from hillwalk._link.direct.blocks import Blocks
from hillwalk._link.direct.expressions import Expressions
from hillwalk._link.direct.values import (
    Range,
    Value,
    integer,
    literal,
    pack,
    require,
    unpack,
)
from hillwalk._link.kinds import ListKind, TupleKind

_LONGEST_UNROLLED_ALIKE = 8


class Items(NamedTuple):
    """An iterable that can be indexed by position.

    Attributes
    ----------
    length
        The number of items.
    fetch
        Emits the code that fetches the item at a position.
    copies
        The number of copies of the body if the loop must be unrolled, because its items can differ
        in kind. Each copy then fetches at a constant position. None for an ordinary loop.
    """

    length: Value
    fetch: Callable[[Value], Value]
    copies: int | None = None


def items_of(function: Expressions, node: ast.expr) -> Items:
    """Translate the expression after ``in``."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        maker = getattr(function.value(node.func).kind, "thing", None)
        for known, translate in ((enumerate, _enumerate), (zip, _zip), (reversed, _reversed)):
            if maker is known:
                return translate(function, node)
    sequence = function.value(node)
    if isinstance(sequence.kind, Range):
        return _range(function.out, *map(integer, sequence.parts))
    if isinstance(sequence.kind, TupleKind):
        members = unpack(sequence)
        is_long = len(members) > _LONGEST_UNROLLED_ALIKE and len(set(sequence.kind.members)) == 1
        copies = None if is_long else len(members)
        return Items(integer(len(members)), lambda at: function.item(sequence, [at]), copies)
    require(memory.is_sequence(sequence.kind), "a loop over something else")
    copies = 0 if sequence.kind == ListKind(None) else None
    return Items(
        integer(sequence.parts[1]),
        lambda at: memory.item_at(function.out, sequence, at.code),
        copies,
    )


def _range(out: Blocks, start: Value, stop: Value, step: Value) -> Items:
    def fetch(at: Value) -> Value:
        distance = at if literal(step) == 1 else binary(out, ast.Mult, at, step)
        return distance if literal(start) == 0 else binary(out, ast.Add, start, distance)

    return Items(memory.range_length(out, start, stop, step), fetch)


def _enumerate(function: Expressions, node: ast.Call) -> Items:
    starts = [*node.args[1:], *(each.value for each in node.keywords if each.arg == "start")]
    require(node.args and len(node.args) + len(node.keywords) == 1 + len(starts) <= 2, "enumerate")
    inner = items_of(function, node.args[0])
    first = function.value(starts[0]) if starts else None

    def fetch(at: Value) -> Value:
        return pack([binary(function.out, ast.Add, first, at) if first else at, inner.fetch(at)])

    return inner._replace(fetch=fetch)


def _zip(function: Expressions, node: ast.Call) -> Items:
    require(node.args and all(each.arg == "strict" for each in node.keywords), "zip")
    out = function.out
    inner = [items_of(function, each) for each in node.args]
    count = inner[0].length
    for other in (each.length for each in inner[1:]):
        for strict in (function.value(each.value) for each in node.keywords):
            differ = binary(out, ast.BitAnd, strict, compare(out, ast.NotEq, count, other))
            out.fail_if(out.cast(differ, bool).code, ValueError, "zip() got unequal lengths")
        count = integer(out.call("i64", "llvm.smin.i64", f"i64 {count.code}", f"i64 {other.code}"))
    copies = min((each.copies for each in inner if each.copies is not None), default=None)
    return Items(count, lambda at: pack([each.fetch(at) for each in inner]), copies)


def _reversed(function: Expressions, node: ast.Call) -> Items:
    require(len(node.args) == 1 and not node.keywords, "reversed")
    out = function.out
    inner = items_of(function, node.args[0])

    def fetch(at: Value) -> Value:
        if inner.copies is not None:
            return inner.fetch(integer(inner.copies - 1 - int(at.code)))
        last = binary(out, ast.Sub, inner.length, integer(1))
        return inner.fetch(binary(out, ast.Sub, last, at))

    return inner._replace(fetch=fetch)
