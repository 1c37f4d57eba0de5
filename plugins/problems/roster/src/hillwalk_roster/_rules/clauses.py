"""A clause: an array of amounts, each with its limits. Every rule of a roster takes this form."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from hillwalk import Array
from hillwalk_model import Expression, Model, constant
from hillwalk_roster._instance import HARD, OFF, UNLIMITED, Instance, Limit

_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)


@dataclasses.dataclass(kw_only=True)
class Clause:
    """One rule of the model. Its arrays broadcast to ``amount``, which has rows and columns.

    Attributes
    ----------
    subjects
        For each row, what it stems from, such as a `Limit`. Breaches are worded from that.
    people, days
        Whose each element is, and its last day.
    weight
        The cost of one unit beyond a limit, or None if the clause is hard.
    has_gaps
        Whether an amount of 0 stands for nothing, as between runs, and so is below no least.
    unit
        What one unit of the amount is, in that of the subject's limits.
    base
        What counts besides the amount, such as hours in the previous period. It has already been
        taken off ``least`` and ``most``.
    excused_least, excused_most
        The limits that a hard clause is held to, where the past or sickness excuses a breach.
    lowest, highest
        Bounds on the amount in any roster, as far as they are known.
    """

    name: str
    amount: Expression
    subjects: Sequence[Any]
    people: Any = 0
    days: Any = 0
    least: Any = 0
    most: Any = UNLIMITED
    weight: Any = None
    is_squared: bool = False
    has_gaps: bool = False
    unit: int = 1
    base: Any = 0
    excused_least: Any = UNLIMITED
    excused_most: Any = -UNLIMITED
    lowest: Any = 0
    highest: Any = UNLIMITED

    def spread(self, array: Any) -> Array:
        return np.broadcast_to(array, self.amount.shape)

    def limits(self) -> tuple[Array, Array]:
        """Give the least and the most that each element is held to."""
        if self.weight is not None:
            return self.spread(self.least), self.spread(self.most)
        least = np.minimum(self.least, self.excused_least)
        return self.spread(least), self.spread(np.maximum(self.most, self.excused_most))

    def excuse(self, where: Any) -> None:
        """Lift both limits from some elements of a hard clause."""
        self.excused_least = np.where(where, 0, self.excused_least)
        self.excused_most = np.where(where, UNLIMITED, self.excused_most)

    def degrees(self, amounts: Array, least: Any, most: Any) -> Array:
        """Say how far some values of the amount are beyond some limits."""
        degrees: Array = np.maximum(least - amounts, 0) + np.maximum(amounts - most, 0)
        return degrees * (amounts > 0) if self.has_gaps else degrees

    def costs(self, degrees: Array) -> Array:
        costs: Array = self.weight * degrees ** (2 if self.is_squared else 1)
        return costs

    def add_to(self, model: Model) -> None:
        """State the clause. Elements and sides without a limit are left out, and cost no time."""
        least, most = self.limits()
        binds = (least > 0) | (most < UNLIMITED)
        if not binds.any():
            return
        chosen = ... if binds.all() else binds
        amount = self.amount if binds.all() else self.amount[binds]
        least = _compact(least[chosen])
        most = _compact(most[chosen])
        if self.weight is None:
            model.require(self.name, _within(amount, least, most))
            return
        weight = _compact(whole_if_possible(self.spread(self.weight)[chosen]))
        degree: Any
        if np.all(most == 0) and np.all(least <= 0):
            degree = amount
        else:
            gaps = [np.maximum(least - amount, 0)] if np.any(least > 0) else []
            gaps += [np.maximum(amount - most, 0)] if np.any(most < UNLIMITED) else []
            degree = sum(gaps[1:], gaps[0])
            degree = np.where(amount > 0, degree, 0) if self.has_gaps else degree
        model.minimize(self.name, weight * (degree * degree if self.is_squared else degree))


def _within(amount: Expression, least: Any, most: Any) -> Any:
    if not np.any(least > 0):
        return amount <= most
    return (amount >= least) & (amount <= most) if np.any(most < UNLIMITED) else amount >= least


def _compact(array: Array) -> Any:
    """Replace an array by a number if all its elements are equal, which a move reads faster."""
    return array.flat[0].item() if (array == array.flat[0]).all() else array


def whole_if_possible(numbers: Any) -> Array:
    array = np.asarray(numbers)
    return array.astype(np.int64) if (array % 1 == 0).all() else array


def column(numbers: Iterable[Any]) -> Array:
    """Make an array with one number in each row."""
    return np.array(list(numbers))[:, None]


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


class Rows:
    """Limits of one name, hardness and growth, with a row for each of their people."""

    def __init__(self, limits: Sequence[Limit]) -> None:
        pairs = sorted(((x, limit) for limit in limits for x in limit.people), key=lambda x: x[0])
        self.people = np.array([person for person, _ in pairs])
        self.limits = [limit for _, limit in pairs]
        self.first = limits[0]
        self.is_hard = self.first.weight == HARD
        self.least = column(each.least for each in self.limits)
        self.most = column(each.most for each in self.limits)

    def clause(self, amount: Expression, **fields: Any) -> Clause:
        """Make the clause that holds an amount to the limits. ``fields`` replace the defaults."""
        defaults: dict[str, Any] = {
            "people": self.people[:, None],
            "least": self.least,
            "most": self.most,
            "weight": None if self.is_hard else column(each.weight for each in self.limits),
            "is_squared": self.first.is_squared,
        }
        return Clause(
            name=self.first.name, amount=amount, subjects=self.limits, **(defaults | fields)
        )


class Grid:
    """The decision of an instance's model, and the expressions that several rules share.

    Attributes
    ----------
    allowed
        Whether each cell may have each option.
    """

    def __init__(self, instance: Instance, shift: Expression, allowed: Array) -> None:
        self.instance = instance
        self.shift = shift
        self.allowed = allowed
        self._among: dict[tuple[int, ...], Expression] = {}

    def among(self, options: tuple[int, ...]) -> Expression:
        """Say whether each cell has one of some options."""
        shifts = self.instance.shifts
        if options not in self._among:
            if options == shifts.working:
                self._among[options] = self.shift != shifts.labels[OFF]
            elif len(options) == 1:
                self._among[options] = self.shift == shifts.labels[options[0]]
            else:
                self._among[options] = constant(shifts.mask(options))[self.shift]
        return self._among[options]


def rows_of(expression: Expression, people: Array) -> Expression:
    """Take some people's rows of an expression."""
    is_all = np.array_equal(people, np.arange(len(expression)))
    return expression if is_all else expression[people]
