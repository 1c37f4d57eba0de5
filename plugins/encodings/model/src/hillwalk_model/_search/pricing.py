"""Accepting moves by adaptive prices on what the rows of a grid share."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, Score, compiled, parameter
from hillwalk_model._working import Working

_FIRST_CYCLE = 0.02  # of the budget
_GROWTH = 5.0  # from one cycle to the next
_SOFTEST = 0.5  # the stiffness at the start of a cycle, in small steps of the cost
_STIFFEST = 0.3  # the stiffness at its end, in the largest steps of the cost
_PRICED_SHARE = 0.9  # of a cycle; the true costs hold for the rest
_DAMPING = 0.25  # steps that grew as fast as the stiffness would unsettle the prices again
_MOST_HARDENING = 100.0  # of the last stiffness, after cycles that ended infeasible
_SETTLED = 20  # sweeps in a row in which no multiplier has moved
_SKIP = 0.002  # of a cycle, for each further such sweep
_CANDIDATES_PER_CELL = 16  # so many candidates count like one rebuilt cell
_PRICED_HEAT = 0.2  # the temperature under prices, as a share of the parameter
_CUTOFF = 20.0  # a worsening above this many temperatures is rejected without a draw


class SharedPrices(Acceptance):
    """Judge moves by adaptive prices on the sums that a grid's rows share, such as each cover.

    This is the method of multipliers. The true cost of each such sum is replaced by a price for
    each unit, plus a penalty for being off its goal. After each sweep over the grid, the price of
    what is in short supply moves to attract more rows. The penalty's stiffness rises during a
    cycle, so the rows first find their prices, and then have to agree. A cycle ends by annealing
    the true cost. All other hard rules outweigh any cost. It is meant for moves that include
    ``rebuild``.
    """

    problem: Working

    rate: float = parameter(
        0.2,
        "The step of a price after a sweep, for each unit off the goal, as a share of the first "
        "stiffness. It grows more slowly than the stiffness.",
        above=0,
        at_most=2,
    )
    temperature: float = parameter(
        0.5, "Where the final annealing starts, in small steps of the cost.", at_least=0
    )

    def setup(self) -> None:
        self.grid = self.problem.tabulated()
        self.prices = self.grid.prices
        self.lowest = _SOFTEST * self.grid.unit
        self.ratio = max(_STIFFEST * self.grid.largest / self.lowest, 40.0)
        # A shared sum with a hard limit may need several dear steps to be kept, as in replanning.
        is_hard = self.prices.highest_cost() >= self.grid.wall
        self.highest_ratio = self.ratio * (_MOST_HARDENING if is_hard else 1.0)
        self.heat = 0.0
        self.candidates = 0
        self.next_sweep = 0  # the work at which this sweep ends
        self.quiet_sweeps = 0
        # The share of the budget at which this cycle began, the share that it is to take, and the
        # share of it that has been skipped.
        self.began = 0.0
        self.span = _FIRST_CYCLE
        self.skipped = 0.0

    def gauges(self) -> dict[str, float]:
        return {"stiffness": self.prices.stiffness, "temperature": self.heat}

    @compiled
    def start(self, search: Any) -> None:
        self.next_sweep = 0
        self._begin_cycle(0.0, _FIRST_CYCLE)

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        rise = float(change.cost)
        if change.violation != 0.0:  # not even a cost that the tables miss can pay for a breach
            rise = min(max(rise, -self.grid.wall), self.grid.wall)
        rise += self.grid.hard_weight * change.violation + self.prices.surcharge()
        accepted = self.accept(float(current.cost), rise, search)
        self.candidates += 1
        work = self.prices.rebuilt + self.candidates // _CANDIDATES_PER_CELL
        if work >= self.next_sweep:
            self.next_sweep = work + self.grid.size
            self._end_sweep(search.spent(), current.violation == 0.0)
        return accepted

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if change <= 0.0:
            return True
        return change < _CUTOFF * self.heat and self.rng.uniform() < math.exp(-change / self.heat)

    @compiled
    def _begin_cycle(self, spent: float, span: float) -> None:
        self.began = spent
        self.span = span if spent + 2.0 * span < 1.0 else max(1.0 - spent, 1e-9)
        self.skipped = 0.0
        self.quiet_sweeps = 0

    @compiled(inline=False)
    def _end_sweep(self, spent: float, is_feasible: bool) -> None:
        phase = self.skipped + (spent - self.began) / self.span
        # Without a budget, the share that is spent starts again and again from 0.
        if spent < self.began or (phase >= 1.0 and spent < 1.0):
            self.ratio = self.ratio if is_feasible else min(10.0 * self.ratio, self.highest_ratio)
            self._begin_cycle(spent, _GROWTH * self.span)
            phase = 0.0
        self.heat = self.temperature * self.grid.unit
        if phase >= _PRICED_SHARE and is_feasible:
            self.prices.stiffness = 0.0
            self.heat *= max(1.0 - phase, 0.0) / (1.0 - _PRICED_SHARE)
            return
        growth = self.ratio ** min(phase / _PRICED_SHARE, 1.0)
        self.prices.stiffness = self.lowest * growth
        # A cycle that has not become feasible ends so hot that only the hard rules count.
        self.heat = self.heat * _PRICED_HEAT if phase < _PRICED_SHARE else self.grid.largest
        moved = self.prices.adapt(self.rate / growth**_DAMPING)
        self.quiet_sweeps = 0 if moved else self.quiet_sweeps + 1
        if self.quiet_sweeps > _SETTLED and phase < _PRICED_SHARE:
            self.skipped += _SKIP
