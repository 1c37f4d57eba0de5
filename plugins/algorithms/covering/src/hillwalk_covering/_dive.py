"""Dives through the Lagrangian relaxation, each followed by a search of its core."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Score, Search, better, parameter, slot
from hillwalk_covering._lagrangian import Lagrangian
from hillwalk_covering._relaxation import Relaxation
from hillwalk_covering._volume import Volume

_BOUNDING, _RELEASING, _SETTLING, _DIVING, _IMPROVING = range(5)
_LEAST_GAIN, _IDLE_PRICINGS = 1e-4, 6  # the bound has settled after so many with no such gain
_SETTLING_PRICINGS = 3
_PRICINGS_PER_GREEDY = 4
_CERTAIN_SHARE = 0.95
_SHARE_NOISE = 0.1
_WASTE_NOISE = 0.3


class Dive(Lagrangian):
    """Free part of a cover, rebuild it along the relaxation, and improve it within the core.

    The volume algorithm first bounds the whole instance. A round then keeps the columns of the
    current cover that waste least, as Caprara, Fischetti and Toth (1999) do, and relaxes the rest.
    It dives: it fixes the columns with the highest shares, and relaxes again, until all is covered.
    An iteration is one pricing of all columns, or one run of the improver.
    """

    improver: Search = slot(
        "search",
        "Searches the core after each dive.",
        default={"use": "covering:row-weighting", "patience": 500},
    )
    per_row: int = parameter(10, "The core's columns for each row.", at_least=1, at_most=1000)
    ascent: int = parameter(100, "The steps between pricings.", at_least=1, at_most=10_000)
    pace: float = parameter(0.05, "The least share of the rest to fix at once.", above=0, at_most=1)
    freed: float = parameter(0.3, "The least share that a round frees.", above=0, at_most=1)

    def setup(self) -> None:
        self.relaxation = Relaxation(self.problem.matrix, self.per_row)
        self.volume = Volume(self.relaxation)
        self.root = self.relaxation.first_multipliers()
        self.current, self.fixed, self.free = np.zeros((3, self.problem.size), np.bool_)
        self.kept = self.fixed.copy()
        self.current_score = self.solution.score
        self.phase = self.pricings = self.rounds = 0

    def start(self) -> None:
        self.phase = _BOUNDING
        self.pricings = 0
        self.rounds = 0
        self.problem.widen()
        self.relaxation.open(self.problem.coverable, self.root)
        self.volume.begin()
        self.prove(self.volume.bound)

    def welcome(self, values: Array, score: Score) -> None:
        if better(score, self.best_score):
            self.move_to(values, score)
            self.current[:] = values
            self.current_score = score

    def step(self) -> None:
        (self._bound, self._release, self._settle, self._dive, self._improve)[self.phase]()
        self.iterations += not self.waiting
        self.converged = self.converged or self.is_proved()

    def _relax(self) -> float:
        """Raise the bound on covers that hold the fixed columns, and give it."""
        self.solution.evaluations += 1
        self.pricings += 1
        self.volume.climb(self.ascent)
        return self.volume.bound + float(self.problem.matrix.costs[self.fixed].sum())

    def _bound(self) -> None:
        before = self.volume.bound
        self.fixed[:] = False
        self.prove(self._relax())
        self.root[:] = self.relaxation.multipliers
        if self.volume.bound > before * (1 + _LEAST_GAIN):
            self.pricings = 0
        if self.iterations % _PRICINGS_PER_GREEDY == 0:
            self.offer(self.relaxation.greedy_columns())
        if self.pricings >= _IDLE_PRICINGS:
            self.current[:] = self.best
            self.current_score = self.best_score
            self.phase = _RELEASING

    def _release(self) -> None:
        columns = self._by_waste(np.flatnonzero(self.current))
        share = self.freed ** self.rng.uniform() if self.rounds else 1.0
        self.kept[:] = False
        self.kept[columns[math.ceil(share * len(columns)) :]] = True
        self.fixed[:] = self.kept
        rows, _ = self.problem.matrix.entries(np.flatnonzero(self.kept))
        open_rows = self.problem.coverable.copy()
        open_rows[rows] = False
        self.relaxation.open(open_rows, self.root)
        self.volume.resume()
        self.phase = _SETTLING
        self.pricings = 0

    def _by_waste(self, columns: Array) -> Array:
        """Order a cover's columns by their part in its gap to the bound, with noise."""
        rows, owners = self.problem.matrix.entries(columns)
        earned = np.bincount(owners, self.root[rows] / np.bincount(rows)[rows], len(columns))
        waste = self.problem.matrix.costs[columns] - earned
        spread = _WASTE_NOISE * waste.std() + 1e-9 if len(columns) else 0.0
        return columns[np.argsort(-waste - spread * self._noise().normal(size=len(columns)))]

    def _noise(self) -> np.random.Generator:
        return np.random.default_rng(self.rng.bits())

    def _is_worse(self, bound: float) -> bool:
        """Covers as good as the current one are wanted too: they lead across plateaus."""
        complete = self.covers_all(self.current_score)
        return complete and self.problem.rounded_up(bound) > self.current_score.cost * (1 + 1e-9)

    def _settle(self) -> None:
        if self._is_worse(self._relax()):
            self.phase = _RELEASING
            self.rounds += 1
        elif self.pricings >= _SETTLING_PRICINGS:
            self.free[:] = self.current
            self.free[self.relaxation.core_columns()] = True
            self.problem.multipliers[:] = self.relaxation.multipliers
            self.phase = _DIVING

    def _dive(self) -> None:
        relaxation = self.relaxation
        columns = self.relaxation.core_columns()
        shares = relaxation.shares[: len(columns)]
        certain = np.count_nonzero(shares > _CERTAIN_SHARE)
        count = max(math.ceil(self.pace * shares.sum()), certain, 1)
        noisy = shares * (1 + _SHARE_NOISE * self._noise().random(len(shares)))
        self.fixed[relaxation.close(columns[np.argsort(-noisy, kind="stable")[:count]])] = True
        self.volume.resume()
        # A dive that has gone wrong by more than a few rows' worth is finished greedily.
        if relaxation.open_rows.any() and not self._is_worse(self._relax() - self._tolerance()):
            return
        self.offer(np.append(np.flatnonzero(self.fixed), relaxation.greedy_columns()))
        self.problem.narrow(np.flatnonzero((self.free | (self.solution.values > 0)) & ~self.kept))
        self.phase = _IMPROVING

    def _tolerance(self) -> float:
        return 3 * float(self.root.mean())

    def _improve(self) -> None:
        if not self.improve(self.improver):
            return
        self.problem.widen()
        self.record()
        if not better(self.current_score, self.solution.score):
            self.current[:] = self.solution.values
            self.current_score = self.solution.score
        self.phase = _RELEASING
        self.rounds += 1
