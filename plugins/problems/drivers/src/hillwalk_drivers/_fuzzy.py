"""Rate each shift by five fuzzy criteria, and rate weights for those by the schedule they build."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Move, Neighborhood, Random, Score, compiled, new_move
from hillwalk_bits import Bits
from hillwalk_components import Filler
from hillwalk_drivers._problem import Drivers
from hillwalk_linear import LinearProgram

CRITERIA = 5
_BITS = 6
_AMONG = 3


def s_curve(values: Array) -> Array:
    """Rise from 0 at the least value to 1 at the greatest; 0 if all are equal."""
    scaled = (values - values.min()) / (np.ptp(values) or 1.0)
    return np.asarray(np.where(scaled < 0.5, 2 * scaled**2, 1 - 2 * (1 - scaled) ** 2))


def by_share(shares: Array) -> Array:
    """Rise from 0.01 at the least positive share to 1 at the greatest; 0 for no share."""
    used = shares > 1e-7
    if not used.any():
        return np.zeros(len(shares))
    least, most = shares[used].min(), shares[used].max()
    distance = (most - shares) / (most - least) if most - least > 1e-7 else np.zeros(len(shares))
    return np.where(used, 0.01 ** np.minimum(distance, 1) ** 2, 0.0)


def relaxed_shares(problem: Drivers, seconds: float) -> Array:
    """Solve the linear relaxation. If the time does not suffice, no shift has a share."""
    from scipy import sparse

    matrix = problem.matrix
    layout = (np.ones(len(matrix.rows)), matrix.rows.astype(np.int64), matrix.starts)
    covers = sparse.csc_array(layout, (matrix.height, matrix.width))
    limit = max(float(seconds), 0.0)
    program = LinearProgram(problem.coverable, np.inf, presolve="on", time_limit=limit)
    program.add_columns(matrix.costs, covers)
    optimum = program.attempt()
    return optimum.values if optimum else np.zeros(matrix.width)


class Weights(Bits):
    """The first stage's problem: six bits for each criterion's weight.

    A genome costs what the greedy schedule costs that it builds. The greedy's draws follow from the
    genome, so that its schedule can be built again.
    """

    __stored_as__: ClassVar = {"build_rng": "dice"}

    def load(self, data: Any) -> None:
        self.drivers, shares = data
        rows, owners = self.drivers.matrix.entries(self.drivers.matrix.source)
        work = np.bincount(owners, self.drivers.worth[rows], self.drivers.size)
        spreadover = self.drivers.spreadover
        spells = self.drivers.spells
        fullness = np.divide(work, spreadover, out=np.zeros(len(work)), where=spreadover > 0)
        rated = (
            work if self.drivers.pieces else 0 * work,
            fullness,
            np.diff(self.drivers.matrix.starts),
        )
        memberships = [*map(s_curve, rated), (spells == 2) + 0.5 * (spells == 3), by_share(shares)]
        # A shift's goodness is its rating times the share of its work that is needed.
        self.per_work = np.column_stack(memberships) / np.maximum(work, 1e-12)[:, None]
        self.size = CRITERIA * _BITS
        self.weights = np.zeros(CRITERIA)
        self.schedule = self.drivers.blank()
        self.build_rng = Random(0)
        self.filler = Filler(self.drivers, _AMONG)

    @compiled
    def evaluate(self, values: Array) -> Any:
        self.build_rng.state = 0
        for criterion in range(CRITERIA):
            weight = 0
            for bit in range(criterion * _BITS, (criterion + 1) * _BITS):
                weight = 2 * weight + int(values[bit])
            self.weights[criterion] = weight
            self.build_rng.state = self.build_rng.state * 2**_BITS + weight
        self.build()
        return self.drivers.total

    @compiled
    def build(self) -> None:
        """Give the shifts the merit that ``weights`` imply, and build ``schedule`` greedily."""
        drivers = self.drivers
        total = 0.0
        for criterion in range(CRITERIA):
            total += self.weights[criterion]
        for shift in range(drivers.size):
            merit = 0.0
            for criterion in range(CRITERIA):
                weight = self.weights[criterion] / total if total > 0.0 else 1.0 / CRITERIA
                merit += weight * self.per_work[shift, criterion]
            drivers.merit[shift] = merit
        drivers.clear(self.schedule)
        self.filler.complete(self.schedule, self.build_rng, True)
        drivers.trim(self.schedule)


class FlipInEach(Neighborhood):
    """Flip one bit of each weight."""

    problem: Weights

    @compiled
    def sample(self) -> Move:
        return new_move(self.rng.below(_BITS**CRITERIA))

    @compiled
    def price(self, move: Move) -> Score:
        self.apply(move)
        score = self.problem.score(self.solution.values)
        self.apply(move)
        return self.solution.change(score, self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        for criterion in range(CRITERIA):
            self.solution.values[criterion * _BITS + move.first // _BITS**criterion % _BITS] ^= 1
