"""The paper's continuous steps, which change only the probabilities."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, Score, compiled, copy_values, difference, parameter
from hillwalk_psat._problem import Psat, add_multiple
from hillwalk_toolkit import Leap


class _Reweighing(Leap):
    """Tries ``chances``, whose row totals go in ``problem.trial``, and keeps them if they gain."""

    problem: Psat

    def setup(self) -> None:
        self.chances = np.zeros(self.problem.atoms)

    @compiled
    def take_up(self) -> None:
        for index in range(self.problem.atoms):
            self.chances[index] = self.problem.atom(self.solution.values, index)[-1]

    @compiled
    def add_up(self, chances: Array) -> float:
        problem = self.problem
        for row in range(len(problem.trial)):
            problem.trial[row] = 0.0
        for index in range(problem.atoms):
            if chances[index] != 0.0:
                add_multiple(problem.trial, chances[index], problem.columns[index])
        return problem.rows.error(problem.trial)[0]

    @compiled
    def normalize(self) -> None:
        chances = self.chances
        total = 0.0
        for index in range(len(chances)):
            chances[index] = max(chances[index], 0.0)
            total += chances[index]
        for index in range(len(chances)):
            chances[index] = chances[index] / total if total > 0.0 else 1.0 / len(chances)

    @compiled
    def keep_if_better(self) -> bool:
        problem = self.problem
        if self.add_up(self.chances) >= problem.error:
            return False
        for index in range(problem.atoms):
            problem.atom(self.solution.values, index)[-1] = self.chances[index]
        copy_values(problem.trial, problem.totals)
        problem.error, problem.failing = problem.rows.error(problem.totals)
        return True


class FastStep(_Reweighing):
    """Project the probabilities onto the worst rows (H1), then move some between atoms (H2).

    Jovanovic, Mladenovic and Ognjanovic (2007).
    """

    worst: int = parameter(5, "The rows in a round of projections.", at_least=1, at_most=1000)
    rounds: int = parameter(10, "The most rounds.", at_least=0, at_most=1000)

    def setup(self) -> None:
        super().setup()
        self.needs = np.zeros(self.problem.rows.count)

    @compiled
    def leap(self) -> Score:
        self.problem.track(self.solution.values)  # the same totals, whatever moves came before
        before = self.problem.current()
        for _ in range(self.rounds):
            self._survey()
            for _ in range(self.worst):
                self._project(self._take_worst())
            if not self.keep_if_better():
                break
        self._survey()
        self._transfer(self._take_worst(), self._slackest())
        return difference(self.problem.current(), before)

    @compiled
    def _survey(self) -> None:
        rows = self.problem.rows
        self.take_up()
        for row in range(rows.count):
            self.needs[row] = 0.0
        for condition in range(len(rows.row_starts) - 1):
            row, need = rows.nearest(condition, self.problem.totals)
            self.needs[row] = abs(need)

    @compiled
    def _take_worst(self) -> int:
        row = int(np.argmax(self.needs))
        self.needs[row] = 0.0
        return row

    @compiled
    def _slackest(self) -> int:
        rows = self.problem.rows
        totals = self.problem.totals
        chosen = 0
        for row in range(rows.count):
            if totals[row] - rows.lower[row] > totals[chosen] - rows.lower[chosen]:
                chosen = row
        return chosen

    @compiled
    def _project(self, row: int) -> None:
        chances = self.chances
        columns = self.problem.columns
        total = 0.0
        square = 0.0
        for index in range(len(chances)):
            total += columns[index, row] * chances[index]
            square += columns[index, row] * columns[index, row]
        need = self.problem.rows.need(row, total)
        if need != 0.0 and square > 0.0:
            for index in range(len(chances)):
                chances[index] += columns[index, row] * need / square
            self.normalize()

    @compiled
    def _transfer(self, worst: int, slackest: int) -> None:
        """Pair the atoms that count only in the first row with those only in the second."""
        columns = self.problem.columns
        atoms = self.problem.atoms
        for one in range(atoms):
            if columns[one, worst] != 0.0 and columns[one, slackest] == 0.0:
                for other in range(atoms):
                    if columns[other, worst] == 0.0 and columns[other, slackest] != 0.0:
                        self._shift(one, other, worst, slackest)

    @compiled
    def _shift(self, one: int, other: int, worst: int, slackest: int) -> None:
        """Move what the first row needs, as far as there is any and the second row can spare it."""
        problem = self.problem
        values = self.solution.values
        columns = self.problem.columns
        gaining, losing = problem.atom(values, one), problem.atom(values, other)
        amount = problem.rows.need(worst, problem.totals[worst]) / columns[one, worst]
        spare = max(problem.totals[slackest] - problem.rows.lower[slackest], 0.0)
        if amount * columns[other, slackest] > spare:
            amount = spare / columns[other, slackest]
        amount = min(max(amount, -gaining[-1]), losing[-1])
        if amount == 0.0:
            return
        copy_values(problem.totals, problem.trial)
        add_multiple(problem.trial, amount, columns[one])
        add_multiple(problem.trial, -amount, columns[other])
        error, failing = problem.rows.error(problem.trial)
        if error < problem.error:
            gaining[-1], losing[-1] = gaining[-1] + amount, losing[-1] - amount
            copy_values(problem.trial, problem.totals)
            problem.error = error
            problem.failing = failing


class NelderMead(_Reweighing):
    """The slow step: Nelder and Mead's method, under a rising penalty for leaving the simplex."""

    directs = True

    effort: int = parameter(10, "The evaluations per atom, at each of four penalties.", at_least=1)

    def leap(self) -> Score:
        from scipy import optimize

        minimize: Any = optimize.minimize  # its stubs want a narrower type of array
        self.problem.track(self.solution.values)
        before = self.problem.current()
        options: Any = {"maxfev": self.effort * self.problem.atoms}
        self.take_up()
        for penalty in (1e3, 1e4, 1e5, 1e6):
            if self.problem.failing and not self.clock.expired():
                self.chances[:] = minimize(
                    self._penalized,
                    self.chances,
                    (penalty,),
                    method="Nelder-Mead",
                    options=options,
                    callback=self._watch,
                ).x
        self.normalize()
        self.keep_if_better()
        return difference(self.problem.current(), before)

    def _penalized(self, chances: Array, penalty: float) -> float:
        rows = self.problem.rows
        totals = chances @ self.problem.columns
        needs = np.minimum.reduceat(
            (totals.clip(rows.lower, rows.upper) - totals) ** 2, rows.row_starts[:-1]
        )
        return float(
            needs.sum() + penalty * ((chances.clip(max=0) ** 2).sum() + (1 - chances.sum()) ** 2)
        )

    def _watch(self, chances: Any, /) -> None:
        if self.clock.expired():
            raise StopIteration
