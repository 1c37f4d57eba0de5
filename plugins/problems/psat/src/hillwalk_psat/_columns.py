"""Column generation: an LP finds the probabilities, and its prices lead to new atoms."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Random, Score, compiled, difference, nonnegative, parameter
from hillwalk_linear import LinearProgram, Optimum
from hillwalk_psat._flips import LANES, Flips, enter
from hillwalk_psat._problem import Psat
from hillwalk_psat._rows import MARGIN
from hillwalk_toolkit import Leap

_GAIN = 1e-9
_SECONDARY = 1e-3  # the price of using up a row's margin, where falling short of it costs 1


class NewColumns(Leap):
    """Minimize the rows' shortfalls by an LP, and add atoms that its prices favor while any helps.

    Of a condition's rows it takes the nearest, or now and then a random one. It keeps rows a margin
    away from their limits where it can, so that few have to be solved exactly.
    """

    directs = True

    problem: Psat
    batch: int = parameter(120, "The most atoms added in a round.", at_least=1, at_most=10**4)
    rounds: int = parameter(50, "The most rounds.", at_least=1)

    def setup(self) -> None:
        self.flips = Flips(self.problem.rows)
        self.planes = self.problem.planes[0].copy()

    def leap(self) -> Score:
        problem = self.problem
        values = self.solution.values
        problem.track(values)
        before = problem.current()
        chosen = self._choose_rows()
        table = values.reshape(problem.atoms, -1)
        program = self._master(chosen)
        atoms = table[table[:, -1] > 0, :-1]
        optimum = None
        fresh = problem.columns[table[:, -1] > 0]
        for turn in range(self.rounds):
            program.add_columns(
                np.zeros(len(fresh)), np.vstack([fresh.T[chosen], np.ones(len(fresh))])
            )
            if not (found := program.attempt(primal=turn > 0)):
                break
            optimum = found
            chances = found.values[3 * len(chosen) :]
            new, fresh = self._price(optimum, chosen, atoms[chances > 0])
            if not len(new):
                break
            atoms = np.vstack([atoms, new])
        if optimum:
            self._adopt(atoms[: len(chances)], chances)
        return difference(problem.current(), before)

    def _choose_rows(self) -> Array:
        rows = self.problem.rows
        chosen = []
        for condition, (first, count) in enumerate(
            zip(rows.row_starts, np.diff(rows.row_starts), strict=False)
        ):
            row, need = rows.nearest(condition, self.problem.totals)
            chosen.append(
                first + self.dice.below(count) if self.dice.below(2 if need else 8) == 0 else row
            )
        return np.array(chosen)

    def _master(self, chosen: Array) -> LinearProgram:
        """Each row has columns for its margin, shortfall and excess. The last row is the sum."""
        lower, upper = self.problem.rows.lower[chosen], self.problem.rows.upper[chosen]
        margins = 10 * MARGIN * (lower < upper)
        every = np.arange(len(chosen))
        program = LinearProgram(
            np.append(lower + margins, 1), np.append(upper, 1), primal_feasibility_tolerance=1e-9
        )
        for cost, entry, most in ((_SECONDARY, 1, margins), (1, 1, np.inf), (1, -1, np.inf)):
            program.add_columns(
                np.full(len(every), cost), (np.full(len(every), entry), every, every), most
            )
        return program

    def _price(self, optimum: Optimum, chosen: Array, support: Array) -> tuple[Array, Array]:
        """Climb from atoms in use and from random ones; give those that gain, with columns."""
        rows = self.problem.rows
        count = min(self.batch, self.problem.atoms) * (optimum.cost > 1e-13)
        prices = np.zeros(rows.count)
        columns = np.zeros((count, rows.count))
        prices[chosen] = optimum.duals[:-1]
        atoms = support[[self.dice.below(len(support)) for _ in range(count)]]
        for group in (slice(first, first + LANES) for first in range(0, count, LANES)):
            _climb(self.flips, self.planes, prices, atoms[group], columns[group], self.dice)
        gains = (columns @ prices + optimum.duals[-1] > _GAIN * _SECONDARY) & (
            not self.clock.expired()
        )
        distinct = np.unique(atoms[gains], axis=0, return_index=True)[1]
        return atoms[gains][distinct], columns[gains][distinct]

    def _adopt(self, atoms: Array, chances: Array) -> None:
        used = np.argsort(-chances, kind="stable")[
            : min(self.problem.atoms, np.count_nonzero(chances > 1e-13))
        ]
        self.solution.values[:] = self.problem.pack(
            atoms[used], chances[used] / chances[used].sum()
        )
        self.problem.track(self.solution.values)


@compiled
def _climb(
    flips: Flips, planes: Array, prices: Array, atoms: Array, columns: Array, rng: Random
) -> None:
    """Shake half of a group of atoms, and take each to a local maximum of its priced column."""
    for lane in range(len(atoms)):
        atom = atoms[lane]
        noise = 0.5 * rng.below(2) * rng.uniform()
        for variable in range(len(atom)):
            atom[variable] = 1.0 - atom[variable] if rng.uniform() < noise else atom[variable]
        enter(planes, lane, atom)
    variable = rng.below(len(planes))
    quiet = 0
    while quiet < len(planes):
        flips.survey(planes, variable, (1 << len(atoms)) - 1)
        quiet += 1
        for lane in range(len(atoms)):
            if _gain(flips, lane, prices) > _GAIN:
                planes[variable] ^= 1 << lane
                atoms[lane, variable] = 1.0 - atoms[lane, variable]
                quiet = 0
        variable = (variable + 1) % len(planes)
    for lane in range(len(atoms)):
        flips.rows.fill(atoms[lane], columns[lane])


@compiled
def _gain(flips: Flips, lane: int, prices: Array) -> float:
    total = 0.0
    for entry in range(flips.counts[lane]):
        total += prices[nonnegative(flips.changed[lane, entry])] * flips.shifts[lane, entry]
    return total
