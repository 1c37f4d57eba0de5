"""Exact probabilities that meet every condition, from a search's rounded ones.

Nothing here uses the search's arrays: the formulas are evaluated again, and all sums are exact.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_psat._syntax import Condition, Formula, Row

_TIGHT = 1e-9
_MOST_TIGHT = 300  # rows to solve exactly; the work grows as the fifth power


def certify(conditions: list[Condition], atoms: Array, chances: Array) -> list[Fraction] | None:
    """Find a distribution over the atoms that is near ``chances`` and satisfies all."""
    system = _System(conditions, atoms > 0.5)
    return next((each for each in system.candidates(chances) if system.is_met(each)), None)


def _holds(formula: Formula, atoms: Array) -> Any:
    if isinstance(formula, int):
        return atoms[:, formula]
    word, *operands = formula
    truths = [_holds(operand, atoms) for operand in operands]
    return ~truths[0] if word == "not" else (np.all if word == "and" else np.any)(truths, axis=0)


def _scaled(chances: Any) -> list[Fraction]:
    fractions = list(map(Fraction, chances))
    total = sum(fractions)
    return [each / total if total else each for each in fractions]


class _System:
    """``weights[row]`` has each atom's value for a row, made whole by ``scales[row]``."""

    def __init__(self, conditions: list[Condition], atoms: Array) -> None:
        self.conditions = conditions
        self.rows = [row for each in conditions for row in each.rows]
        self.scales = [
            math.lcm(row.limit.denominator, *(x.denominator for x, _ in row.terms))
            for row in self.rows
        ]
        self.weights = np.zeros((len(self.rows), len(atoms)), object)
        for weights, row, scale in zip(self.weights, self.rows, self.scales, strict=True):
            for factor, formula in row.terms:
                weights[_holds(formula, atoms)] += int(factor * scale)

    def totals(self, chances: list[Fraction]) -> list[Fraction]:
        common = math.lcm(*(each.denominator for each in chances))
        sums = self.weights @ np.array([int(each * common) for each in chances], object)
        return [
            Fraction(total, common * scale) for total, scale in zip(sums, self.scales, strict=True)
        ]

    def is_met(self, chances: list[Fraction]) -> bool:
        if min(chances) < 0 or sum(chances) != 1:
            return False
        verdicts = map(Row.holds, self.rows, self.totals(chances))
        return all(sum(itertools.islice(verdicts, len(each.rows))) for each in self.conditions)

    def candidates(self, chances: Array) -> Iterator[list[Fraction]]:
        """Try decimals, simple fractions, and then the point at which the tight rows are exact."""
        decimals = [Fraction(round(each * 10**14), 10**14) for each in chances.tolist()]
        decimals[int(chances.argmax())] += 1 - sum(decimals)
        yield decimals
        simple = [each.limit_denominator(10**5) for each in decimals]
        if all(abs(one - other) < _TIGHT for one, other in zip(simple, decimals, strict=True)):
            yield _scaled(simple)
        totals = self.totals(decimals)
        tight = [index for index, row in enumerate(self.rows) if _is_tight(row, totals[index])]
        if len(tight) <= _MOST_TIGHT:
            yield self._projected(decimals, tight, totals)

    def _projected(
        self, chances: list[Fraction], tight: list[int], totals: list[Fraction]
    ) -> list[Fraction]:
        """Move the likeliest atoms that can take up what the tight rows lack."""
        order = sorted((x for x, chance in enumerate(chances) if chance), key=lambda x: -chances[x])
        lacks = [int((self.rows[x].limit - totals[x]) * self.scales[x] * 10**14) for x in tight]
        table = np.array(
            [
                [1] * len(order) + [0],
                *([*self.weights[x, order], y] for x, y in zip(tight, lacks, strict=True)),
            ],
            object,
        )
        moved = list(chances)
        for column, step in _solve(table):
            moved[order[column]] += step / 10**14
        return moved


def _is_tight(row: Row, total: Fraction) -> bool:
    scale = max((abs(factor) for factor, _ in row.terms), default=0)
    return row.relation != ">" and abs(total - row.limit) <= _TIGHT * scale


def _solve(table: Array) -> list[tuple[int, Fraction]]:
    """Solve whole-number equations by Bareiss's elimination, in the earliest columns that serve."""
    pivots: list[int] = []
    previous = 1
    for column in range(table.shape[1] - 1):
        rank = len(pivots)
        for row in rank + np.flatnonzero(table[rank:, column])[:1]:
            table[[rank, row]] = table[[row, rank]]
            pivot, below = table[rank, column], table[rank + 1 :, column:]
            below[:] = (below * pivot - below[:, :1] * table[rank, column:]) // previous
            previous = pivot
            pivots = [*pivots, column]
    # By Cramer's rule, each unknown times the last pivot is whole.
    scaled = np.zeros(len(pivots), object)
    for rank in reversed(range(len(pivots))):
        scaled[rank] = (table[rank, -1] * previous - table[rank, pivots] @ scaled) // table[
            rank, pivots[rank]
        ]
    return [(column, Fraction(step, previous)) for column, step in zip(pivots, scaled, strict=True)]
