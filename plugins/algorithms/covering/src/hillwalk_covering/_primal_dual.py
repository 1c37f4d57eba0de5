"""Caserta's primal-dual tabu search."""

from __future__ import annotations

import copy
import math
from typing import Literal

import numpy as np

from hillwalk import Array, parameter
from hillwalk_covering import _subgradient
from hillwalk_covering._lagrangian import Lagrangian
from hillwalk_covering._oscillation import Oscillator
from hillwalk_covering._relaxation import Relaxation

# For each excursion of a round, the chances of the top flip and of a random one. The rest of the
# first flips lead toward the best cover.
_EXCURSIONS = ((0.8, 0.1), (0.8, 0.1), (0.6, 0.1), (0.6, 0.1), (0.6, 0.3), (0.6, 0.3))
_PER_ROW = 5
_CORE_LEVEL = 0.1
_FIRST_FACTOR = 0.1
_FLAT = 0.01
_FLAT_WINDOWS = 4
_LEAST_GAIN = 0.001
_IDLE_WINDOWS = 300 // _subgradient.WINDOW


class PrimalDual(Lagrangian):
    """Oscillate around feasibility by tabu search, on a core that the covers found help to price.

    Each cover gives multipliers by a linear program, which subgradient steps then improve. After
    six excursions, a round ends by fixing columns. An iteration is an excursion, or 20 subgradient
    steps with a pricing of all columns and a greedy cover. Caserta (2007).
    """

    converges = True

    depth: float = parameter(0.1, "The share of rows to uncover (alpha).", above=0, at_most=1)
    release: Literal["times", "per"] = parameter(
        "times", "Release first by cost times the rows that need a column, or by cost per such row."
    )
    from_covers: bool = parameter(True, "Whether covers give multipliers (p2d).")
    fixing: Literal["safe", "printed", "none"] = parameter(
        "safe",
        "The rules that fix columns. The printed ones can lose the optimum, and end the bound.",
    )
    rounds: int = parameter(0, "The rounds; 0 means the columns over the core's.", at_least=0)

    def setup(self) -> None:
        whole = copy.copy(self.problem.matrix)
        whole.costs = whole.costs.copy()  # a deleted column's is infinite
        self.relaxation = Relaxation(whole, _PER_ROW)
        self.walker = Oscillator(self.problem, self.relaxation, self.rng, self.release == "per")
        self.trial, self.ascended = np.zeros((2, whole.height))
        self.cover, self.last_cover = np.zeros((2, whole.width), np.bool_)
        self.factor = self.ascended_bound = self.mark = 0.0
        self.excursions = self.most_excursions = self.flat = self.idle_windows = 0
        self.sound = True

    def start(self) -> None:
        relaxation = self.relaxation
        relaxation.whole.costs[:] = self.problem.matrix.costs
        self.walker.forced[:] = False
        self.sound = True
        self.excursions = 0
        relaxation.open(self.problem.coverable, relaxation.first_multipliers())
        self._begin_ascent()
        self.offer(relaxation.greedy_columns())
        self.cover[:] = self.solution.values
        rounds = self.rounds or math.ceil(self.problem.size / max(relaxation.core.width, 1))
        self.most_excursions = rounds * len(_EXCURSIONS)

    def step(self) -> None:
        if self.idle_windows < _IDLE_WINDOWS:
            self._ascend()
        elif self.excursions < self.most_excursions:
            self._walk()
        else:
            self.converged = True
        self.iterations += 1
        self.converged = self.converged or self.is_proved()

    def _forced(self) -> Array:
        return np.flatnonzero(self.walker.forced)

    def _forced_cost(self) -> float:
        return float(self.problem.matrix.costs[self.walker.forced].sum())

    def _reprice(self) -> float:
        """Give a bound on the covers that fixing has left, which are all that beat the best."""
        everything = self.problem.matrix.source
        bound = self.relaxation.reprice(everything, _CORE_LEVEL) + self._forced_cost()
        if self.sound:
            self.prove(min(bound, self.best_score.cost) if self.excursions else bound)
        return bound

    def _begin_ascent(self) -> None:
        self.trial[:] = self.ascended[:] = self.relaxation.multipliers
        self.mark = self.ascended_bound = self._reprice()
        self.factor = _FIRST_FACTOR
        self.flat = 0
        self.idle_windows = 0

    def _ascend(self) -> None:
        relaxation = self.relaxation
        target = self.best_score.cost - self._forced_cost()
        spread = _subgradient.take_window(relaxation, float(target), self.factor, self.trial)
        self.factor *= 0.5 if spread > _FLAT else 1.5
        self.flat = 0 if spread > _FLAT else self.flat + 1
        if (bound := self._reprice()) > self.ascended_bound:
            self.ascended[:] = relaxation.multipliers
            self.ascended_bound = bound
        self.idle_windows += 1
        if bound > self.mark + _LEAST_GAIN * abs(self.mark):
            self.mark = bound
            self.idle_windows = 0
        self.offer(np.append(self._forced(), relaxation.greedy_columns()))
        if self.flat == _FLAT_WINDOWS:
            self._shake()

    def _shake(self) -> None:
        self.factor = _FIRST_FACTOR
        self.flat = 0
        cover = self.solution.values > 0
        if np.array_equal(cover, self.last_cover):
            draws = np.random.default_rng(self.rng.bits())
            shaken = draws.random(len(self.trial)) < 0.1
            self.trial[shaken] *= draws.uniform(0, 0.1 * self.trial.max(initial=0), shaken.sum())
        elif self.from_covers:
            self.trial[:] = _subgradient.from_cover(self.relaxation, np.flatnonzero(cover))
        self.last_cover[:] = cover

    def _walk(self) -> None:
        self.relaxation.multipliers[:] = self.ascended
        bound = self._reprice()
        turn = self.excursions % len(_EXCURSIONS)
        if self.excursions and turn == 0 and self.fixing != "none":
            self._fix(bound)
            self._reprice()
        self.offer(np.flatnonzero(self.cover | self.walker.forced))
        self.walker.top_chance, self.walker.random_chance = _EXCURSIONS[turn]
        values = self.solution.values
        self.walker.excursion(values, self.best, self.depth * self.problem.matrix.height)
        self.solution.score = self.problem.conclude(values)
        longest = self.depth * self.problem.chosen_count
        tenure = 0.1 * longest if self.record() else min(self.walker.tenure + 1, longest)
        self.walker.tenure = max(1, int(tenure))
        self.cover[:] = values
        self.excursions += 1
        if self.from_covers:
            cover = np.flatnonzero(values)
            self.relaxation.multipliers[:] = _subgradient.from_cover(self.relaxation, cover)
        self._begin_ascent()

    def _fix(self, bound: float) -> None:
        """Delete columns that no better cover has, and force those that each has."""
        relaxation = self.relaxation
        held = self.best > 0
        taking = relaxation.reduced.copy()
        leaving = -relaxation.reduced
        if self.fixing == "printed":
            self._add_printed_terms(taking, leaving)
            self.sound = False
        forced = held & (leaving > 0) & self.reaches_best(bound + leaving)
        relaxation.whole.costs[~held & (taking > 0) & self.reaches_best(bound + taking)] = np.inf
        self.walker.forced[forced] = True
        closed, _ = relaxation.whole.entries(np.flatnonzero(forced))
        relaxation.open_rows[closed] = False
        relaxation.multipliers[closed] = 0.0

    def _add_printed_terms(self, taking: Array, leaving: Array) -> None:
        whole = self.relaxation.whole
        reduced = self.relaxation.reduced
        rows, owners = whole.entries(whole.source)
        rivals = np.bincount(rows, reduced[owners] <= 0, whole.height) - 1
        taking += np.bincount(owners, (self.relaxation.multipliers * rivals)[rows], whole.width)
        least = np.full(whole.height, np.inf)
        np.minimum.at(least, rows, reduced[owners])
        alone = (self.problem.cover_counts(self.best) == 1) & np.isfinite(least)
        leaving += np.bincount(owners, np.where(alone, least, 0)[rows], whole.width)
