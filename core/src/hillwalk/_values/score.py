"""Scores and moves, the two small values that parts exchange."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias, TypeVar

from numpy.typing import NDArray

from hillwalk._link.kernel import compiled

Array: TypeAlias = NDArray[Any]
"""A NumPy array of any type, for annotations."""

_Tuple = TypeVar("_Tuple", bound=tuple[Any, ...])

ROUNDING = 1e-9
"""A violation no larger than this counts as 0: it is rounding error from summing deltas."""


class Score(NamedTuple):
    """The quality of a solution, or the change in quality that a move causes.

    Lower is better. Scores are compared by violation first, and then by cost.

    Attributes
    ----------
    violation
        How much the constraints are violated; 0 for a feasible solution.
    cost
        The objective, negated if the problem maximizes. It is an integer if the objective is one.
    """

    violation: float
    cost: Any


@compiled
def better(first: Score, second: Score) -> bool:
    """Say whether one score is strictly better than another.

    Parameters
    ----------
    first
        The score that should be better: with less violation, or equal violation and less cost.
    second
        The score to compare it with.
    """
    if first.violation != second.violation:
        return first.violation < second.violation
    return bool(first.cost < second.cost)


@compiled
def after(score: Score, change: Score) -> Score:
    """Return the score that results from a change.

    A violation that the change brings within 1e-9 of zero becomes exactly zero.

    Parameters
    ----------
    score
        The score before the change.
    change
        The change, such as the price of a move.
    """
    if change.violation == 0.0:
        return Score(score.violation, score.cost + change.cost)
    return Score(_snapped_to_zero(score.violation + change.violation), score.cost + change.cost)


@compiled
def difference(score: Score, base: Score) -> Score:
    """Return the change that leads from one score to another.

    A change in violation within 1e-9 of zero becomes exactly zero.

    Parameters
    ----------
    score
        The score after the change.
    base
        The score before it.
    """
    return Score(_snapped_to_zero(score.violation - base.violation), score.cost - base.cost)


@compiled
def _snapped_to_zero(violation: float) -> float:
    return violation if abs(violation) > ROUNDING else 0.0


@compiled
def unpack(result: Any) -> tuple[Any, float, bool]:
    """Split a problem's result into its number, its violation, and whether it was a Score."""
    if isinstance(result, Score):
        return result.cost, result.violation, True
    number, violation = result if isinstance(result, tuple) else (result, 0.0)
    # Convert a NumPy scalar to a Python number, which cannot overflow or wrap around.
    return number.item() if hasattr(number, "item") else number, float(violation), False


class Move(NamedTuple):
    """The description of a move, valid until the solution changes. Create one with `new_move`.

    Attributes
    ----------
    first, second, third, amount
        The move's arguments, whose meaning the neighborhood defines. ``first`` is not negative.
    member
        Identifies the neighborhood that made the move, within a mix of neighborhoods.
    """

    first: int
    second: int
    third: int
    amount: float
    member: int


NO_MOVE = Move(-1, 0, 0, 0.0, 0)
"""What a neighborhood returns when it has no move to offer. A real move has ``first >= 0``."""


@compiled
def new_move(first: int, second: int = 0, third: int = 0, amount: float = 0.0) -> Move:
    """Create a move. The neighborhood defines what the arguments mean.

    Parameters
    ----------
    first
        An integer that is not negative, such as a position.
    second, third
        Any integers.
    amount
        Any real number, such as a step size.
    """
    return Move(int(first), int(second), int(third), float(amount), 0)


@compiled
def nonnegative(index: int) -> int:
    """Return ``index``, and promise the compiler that it is not negative.

    Machine code can then index with it without first testing for a negative index. If the promise
    is false, the behavior is undefined.
    """
    return index


@compiled
def copy_values(source: Array, destination: Array) -> None:
    """Copy one vector into another. In compiled code this is faster than assigning to a slice.

    Parameters
    ----------
    source
        The one-dimensional array to copy.
    destination
        The array to overwrite, which must be at least as long.
    """
    for index in range(len(source)):
        destination[index] = source[index]


@compiled
def tuple_at(like: _Tuple, array: Array, index: int) -> _Tuple:
    """Read consecutive numbers of a vector as a tuple, whose length machine code must know.

    Parameters
    ----------
    like
        A tuple or a named tuple of numbers. The result has its class and its length.
    array, index
        The vector, and the index of the first number to read.
    """
    return tuple.__new__(type(like), array[index : index + len(like)].tolist())
