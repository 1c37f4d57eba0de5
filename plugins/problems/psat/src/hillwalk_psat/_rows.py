"""The conditions as arrays, for the search."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_psat._syntax import Condition, Formula, Row

_TRUE = -1
_FALSE = -2
MARGIN = 1e-7
_ROUNDING = 1e-11


class Rows(Record):
    """Each row is scaled to a greatest coefficient of 1, and lies from ``lower`` to ``upper``.

    A strict row's limit is moved in by MARGIN. A term's formula is a chain of ``tests``, from its
    last back: each has a variable, and the test to go on to if that is false or true. The arrays
    that end in ``_starts`` give each condition's rows, each row's terms and each term's tests.
    """

    def __init__(self, variables: int, conditions: list[Condition]) -> None:
        rows = [row for condition in conditions for row in condition.rows]
        self.variables = variables
        self.count = len(rows)
        scales = list(map(scale_of, rows))
        limits = np.array([float(row.limit / x) for row, x in zip(rows, scales, strict=True)]).clip(
            -1e9, 1e9
        )
        self.lower = limits + MARGIN * np.array([row.relation == ">" for row in rows])
        self.upper = np.where([row.relation == "=" for row in rows], limits, np.inf)
        self.factors = np.array(
            [float(y / x) for row, x in zip(rows, scales, strict=True) for y, _ in row.terms]
        )
        self.term_starts = np.cumsum([0, *(len(row.terms) for row in rows)])
        self.row_starts = np.cumsum([0, *(len(each.rows) for each in conditions)])
        self.conditions = np.repeat(np.arange(len(conditions)), np.diff(self.row_starts))
        tests: list[tuple[int, int, int]] = []
        lasts = [_chain(formula, _FALSE, _TRUE, tests) for row in rows for _, formula in row.terms]
        self.tests = np.array(tests, np.int32)
        self.test_starts = np.array([-1, *lasts]) + 1

    @compiled(inline=True)
    def value(self, row: int, atom: Array) -> float:
        """Sum the coefficients of a row's formulas that an atom satisfies."""
        total = 0.0
        row = nonnegative(row)
        for term in range(self.term_starts[row], self.term_starts[row + 1]):
            test = self.test_starts[nonnegative(term + 1)] - 1
            while test >= 0:
                test = int(self.tests[test, 1 + int(atom[nonnegative(self.tests[test, 0])] > 0.5)])
            total += self.factors[nonnegative(term)] * (test - _FALSE)
        return total

    @compiled
    def fill(self, atom: Array, column: Array) -> None:
        for row in range(self.count):
            column[row] = self.value(row, atom)

    @compiled(inline=True)
    def need(self, row: int, total: float) -> float:
        """Give what a row's total lacks, which is negative if it is too high, and 0 if it holds."""
        lower, upper = self.lower[nonnegative(row)], self.upper[nonnegative(row)]
        need = min(max(total, lower), upper) - total
        return float(need) if abs(need) > _ROUNDING else 0.0

    @compiled(inline=True)
    def nearest(self, condition: int, totals: Array) -> tuple[int, float]:
        """Find the row of a condition that comes nearest to holding, and give its need."""
        chosen = 0
        least = math.inf
        for row in range(self.row_starts[condition], self.row_starts[condition + 1]):
            need = self.need(row, totals[nonnegative(row)])
            if abs(need) < abs(least):
                chosen = row
                least = need
        return chosen, least

    @compiled
    def error(self, totals: Array) -> tuple[float, int]:
        """Sum the squares of the conditions' needs, and count those that have any."""
        total = 0.0
        count = 0
        for condition in range(len(self.row_starts) - 1):
            need = self.nearest(condition, totals)[1]
            total += need * need
            count += int(need != 0.0)
        return total, count


def scale_of(row: Row) -> Fraction:
    """Give a row's greatest coefficient, or 1 if it has none."""
    return Fraction(max((abs(factor) for factor, _ in row.terms), default=0) or 1)


def _chain(formula: Formula, if_false: int, if_true: int, tests: list[tuple[int, int, int]]) -> int:
    """Add a formula's tests, which go on to two others, and give the first."""
    if isinstance(formula, int):
        tests.append((formula, if_false, if_true))
        return len(tests) - 1
    word, *operands = formula
    if word == "not":
        return _chain(operands[0], if_true, if_false, tests)
    following = if_true if word == "and" else if_false
    for operand in reversed(operands):
        exits = (if_false, following) if word == "and" else (following, if_true)
        following = _chain(operand, *exits, tests)
    return following
