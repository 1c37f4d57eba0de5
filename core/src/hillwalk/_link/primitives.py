"""Compiled replacements for the few functions whose Python source cannot be translated."""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from hillwalk._link.idioms import Body, as_function, parsed
from hillwalk._link.kinds import TupleKind
from hillwalk._link.source import tree_of
from hillwalk._values import clock, random, score


def atomic_load(array: Any, index: int) -> Any:
    """Read a word that another thread writes. Both translators emit an atomic load for this."""
    return array[index]


def assume(condition: bool) -> None:
    """Tell the optimizer that a condition holds. Both translators emit ``llvm.assume`` for this."""


def _is_raised(flags: Any, index: int) -> Any:
    return atomic_load(flags, index) != 0


def _nonnegative(index: int) -> int:
    assume(index >= 0)
    return index


def _new_move(first: Any, second: Any = 0, third: Any = 0, amount: Any = 0.0) -> Any:
    # Moves must all have one type, whatever that of their arguments.
    return score.Move(np.int64(first), np.int64(second), np.int64(third), np.float64(amount), 0)  # type: ignore[arg-type]


def _split_mix(state: int) -> Any:
    following = np.uint64(state) + np.uint64(0x9E3779B97F4A7C15)
    mixed = (following ^ (following >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(following), np.int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(1))


def _unpack_number(result: Any) -> Any:
    return result, 0.0, False


def _unpack_pair(result: Any) -> Any:
    objective, violation = result
    return objective, float(violation), False


def _unpack_score(result: Any) -> Any:
    return result.cost, result.violation, True


@functools.cache
def _tuple_at(cls: type, length: int) -> Any:
    """Write out `score.tuple_at` for one class and one length of tuple."""
    items = "".join(f"array[index + {offset}], " for offset in range(length))
    text = f"def tuple_at(like, array, index): return {'cls' * (cls is not tuple)}({items})"
    (tree,) = parsed(text, tree_of(score.tuple_at) or ast.parse("pass").body[0])
    return as_function(Body(cast("ast.FunctionDef", tree), {"cls": cls}, score.tuple_at))


_REPLACEMENTS: dict[Any, Callable[..., Any]] = {
    clock.is_raised: _is_raised,
    random.split_mix: _split_mix,
    score.new_move: _new_move,
    score.nonnegative: _nonnegative,
}


def replacement(source: Callable[..., Any], first: Any) -> Callable[..., Any] | None:
    """Return the function to compile in place of ``source``, which is usually ``source`` itself.

    ``first`` is the kind of the first argument. It selects the replacement for `score.unpack`,
    whose argument is what a problem's ``evaluate`` or ``delta`` returned. The result is None if
    that is not a number, a pair of numbers or a score. It also selects that for `score.tuple_at`.
    """
    if source is score.tuple_at and isinstance(first, TupleKind):
        return cast("Callable[..., Any]", _tuple_at(first.cls, len(first.members)))
    if source is not score.unpack:
        return _REPLACEMENTS.get(source, source)
    if not isinstance(first, TupleKind):
        return _unpack_number if isinstance(first, type) else None
    if len(first.members) != 2 or not all(isinstance(each, type) for each in first.members):
        return None
    return _unpack_score if first.cls is score.Score else _unpack_pair
