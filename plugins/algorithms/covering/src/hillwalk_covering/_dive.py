"""A diving heuristic on the Lagrangian relaxation, with a local search after each dive."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Score, Search, better, parameter, slot
from hillwalk_covering._lagrangian import Lagrangian
from hillwalk_covering._relaxation import Relaxation
from hillwalk_covering._volume import Volume

# The phases. Bounding comes once, and the other four make up a round.
_BOUNDING, _RELEASING, _SETTLING, _DIVING, _IMPROVING = range(5)
# Bounding ends after _IDLE_PRICINGS pricings in a row with a relative gain below _LEAST_GAIN.
_LEAST_GAIN = 1e-4
_IDLE_PRICINGS = 6
_SETTLING_PRICINGS = 3  # the pricings between freeing columns and diving
_PRICINGS_PER_GREEDY = 4  # while bounding, how often a greedy cover is built
_CERTAIN_SHARE = 0.95  # a dive tries to fix every column whose primal estimate is higher
_SHARE_NOISE = 0.1  # the relative random perturbation of the primal estimates
_GAP_NOISE = 0.3  # that of the columns' contributions to the gap, in standard deviations


class Dive(Lagrangian):
    """Free part of a cover, rebuild it by a Lagrangian dive, and improve it by local search.

    The volume algorithm first computes a lower bound for the whole instance. Each round then keeps
    the columns of the current cover that contribute least to its gap to that bound, as Caprara,
    Fischetti and Toth (1999) do, and solves the relaxation of the rows that are left. The dive
    fixes the columns with the highest values in the relaxation and solves it again, until every row
    is covered. The improver then searches the core, which is a small set of columns with low
    reduced costs.

    An iteration is one pricing, which computes the reduced costs of all columns, or one run of the
    improver.
    """

    improver: Search = slot(
        "search",
        "Searches the core after each dive.",
        default={"use": "covering:row-weighting", "patience": 500},
    )
    per_row: int = parameter(
        10,
        "How many columns of lowest reduced cost each row brings into the core.",
        at_least=1,
        at_most=1000,
    )
    ascent: int = parameter(
        100,
        "The steps of the volume algorithm between two pricings of all columns.",
        at_least=1,
        at_most=10_000,
    )
    pace: float = parameter(
        0.05,
        "Each step of a dive tries to fix at least this share of the columns that are still "
        "needed.",
        above=0,
        at_most=1,
    )
    freed: float = parameter(
        0.3,
        "The least share of the cover that a round frees. The share is drawn between this and 1.",
        above=0,
        at_most=1,
    )

    def setup(self) -> None:
        self.relaxation = Relaxation(self.problem.matrix, self.per_row)
        self.volume = Volume(self.relaxation)
        self.root = self.relaxation.first_multipliers()  # the multipliers for the whole instance
        # Masks over the columns. `current` is the cover that rounds start from, and `kept` the part
        # of it that this round keeps. `fixed` is `kept` plus what the dive has fixed. `free` is
        # `current` plus the core before the dive, which the improver may use.
        self.current, self.fixed, self.free = np.zeros((3, self.problem.size), np.bool_)
        self.kept = self.fixed.copy()
        self.current_score = self.solution.score
        self.phase = 0
        self.pricings = 0  # in this phase; while bounding, since the bound last rose
        self.rounds = 0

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
        """Improve and return the lower bound for covers that contain the fixed columns."""
        self.solution.evaluations += 1
        self.pricings += 1
        self.volume.climb(self.ascent)
        return self.volume.bound + float(self.problem.matrix.costs[self.fixed].sum())

    def _bound(self) -> None:
        """Improve the bound for the whole instance, and begin the rounds once it has stalled."""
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
        """Begin a round: free part of the current cover, and open the rows that this uncovers."""
        columns = self._by_gap_share(np.flatnonzero(self.current))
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

    def _by_gap_share(self, columns: Array) -> Array:
        """Sort a cover's columns by their contribution to its gap to the bound, largest first.

        A column contributes its cost less its rows' multipliers, each of which is split evenly
        among the columns that cover the row. Random noise makes the rounds differ.
        """
        rows, owners = self.problem.matrix.entries(columns)
        credit = np.bincount(owners, self.root[rows] / np.bincount(rows)[rows], len(columns))
        gaps = self.problem.matrix.costs[columns] - credit
        spread = _GAP_NOISE * gaps.std() + 1e-9 if len(columns) else 0.0
        return columns[np.argsort(-gaps - spread * self._numpy_rng().normal(size=len(columns)))]

    def _numpy_rng(self) -> np.random.Generator:
        """Return a NumPy generator that is seeded from the search's own."""
        return np.random.default_rng(self.rng.bits())

    def _is_worse(self, bound: float) -> bool:
        """Return whether a bound rules out matching the current cover's cost.

        Ties are not ruled out, because equally good covers let the search cross plateaus.
        """
        complete = self.covers_all(self.current_score)
        return complete and self.problem.rounded_up(bound) > self.current_score.cost * (1 + 1e-9)

    def _settle(self) -> None:
        """Adapt the multipliers to the open rows. Abandon the round if its bound is too high."""
        if self._is_worse(self._relax()):
            self.phase = _RELEASING
            self.rounds += 1
        elif self.pricings >= _SETTLING_PRICINGS:
            self.free[:] = self.current
            self.free[self.relaxation.core_columns()] = True
            self.problem.multipliers[:] = self.relaxation.multipliers
            self.phase = _DIVING

    def _dive(self) -> None:
        """Fix the columns with the highest primal estimates, and solve the relaxation again."""
        relaxation = self.relaxation
        columns = self.relaxation.core_columns()
        shares = relaxation.shares[: len(columns)]
        certain = np.count_nonzero(shares > _CERTAIN_SHARE)
        count = max(math.ceil(self.pace * shares.sum()), certain, 1)
        noisy = shares * (1 + _SHARE_NOISE * self._numpy_rng().random(len(shares)))
        self.fixed[relaxation.close(columns[np.argsort(-noisy, kind="stable")[:count]])] = True
        self.volume.resume()
        # Once the bound exceeds the current cost by more than the tolerance, finish greedily.
        if relaxation.open_rows.any() and not self._is_worse(self._relax() - self._tolerance()):
            return
        self.offer(np.append(np.flatnonzero(self.fixed), relaxation.greedy_columns()))
        self.problem.narrow(np.flatnonzero((self.free | (self.solution.values > 0)) & ~self.kept))
        self.phase = _IMPROVING

    def _tolerance(self) -> float:
        """Return how far a dive's bound may exceed the current cost: three mean multipliers."""
        return 3 * float(self.root.mean())

    def _improve(self) -> None:
        """Run the improver, and make its result the current cover unless that is worse."""
        if not self.improve(self.improver):
            return
        self.problem.widen()
        self.record()
        if not better(self.current_score, self.solution.score):
            self.current[:] = self.solution.values
            self.current_score = self.solution.score
        self.phase = _RELEASING
        self.rounds += 1
