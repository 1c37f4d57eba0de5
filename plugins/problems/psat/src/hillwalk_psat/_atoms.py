"""Parts that choose the atoms, and leave their probabilities alone."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Construction,
    Move,
    Neighborhood,
    Recombination,
    Score,
    compiled,
    copy_values,
    difference,
    new_move,
    nonnegative,
    parameter,
)
from hillwalk_psat._flips import LANES, Flips
from hillwalk_psat._problem import Psat


@compiled
def _grade(column: Array) -> float:
    """Every row asks for a great total, so an atom is good by the sum of its values."""
    total = 0.0
    for value in column:
        total += value
    return total


class GradedAtoms(Construction):
    """Draw several random atoms for each place, and keep those of the highest grades."""

    problem: Psat
    draws: int = parameter(1, "How many for each place.", at_least=1, at_most=1000)

    def setup(self) -> None:
        self.drawn = np.zeros(self.problem.width)
        self.grades = np.zeros(self.problem.atoms)

    @compiled
    def build(self, values: Array) -> None:
        problem = self.problem
        grades = self.grades
        drawn = self.drawn
        drawn[-1] = 1.0 / problem.atoms
        for draw in range(self.draws * problem.atoms):
            for variable in range(problem.width - 1):
                drawn[variable] = self.rng.below(2)
            if self.draws > 1:
                problem.rows.fill(drawn, problem.column)
            place = draw if draw < problem.atoms else int(np.argmin(grades))
            if draw < problem.atoms or _grade(problem.column) > grades[place]:
                copy_values(drawn, problem.atom(values, place))
                grades[place] = _grade(problem.column)
            if draw >= problem.atoms and self.clock.expired():
                return


class AtomFlip(Neighborhood):
    """Flip one variable in one atom. A scan passes over the atoms with no probability."""

    problem: Psat

    def setup(self) -> None:
        self.flips = Flips(self.problem.rows)
        self.kept = np.zeros(self.problem.rows.count)
        # `flips` holds for a group, a variable and a version of the bits, in the lanes `listed`.
        self.surveyed = (-1, -1, -1)
        self.listed = 0

    @compiled
    def sample(self) -> Move:
        return new_move(self.rng.below(self.problem.atoms), self.rng.below(self.problem.width - 1))

    @compiled
    def anchors(self) -> int:
        return self.problem.planes.size

    @compiled
    def width(self, anchor: int) -> int:
        return min(LANES, self.problem.atoms - anchor // (self.problem.width - 1) * LANES)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        group, variable = divmod(anchor, self.problem.width - 1)
        if self.problem.atom(self.solution.values, group * LANES + index)[-1] == 0.0:
            return NO_MOVE
        return new_move(group * LANES + index, variable, 1)

    @compiled(inline=False)
    def _lane(self, move: Move) -> int:
        """Have `flips` hold a move's changes; in a scan, those of its whole group."""
        group, lane = divmod(move.first, LANES)
        wanted = group, move.second, self.problem.version
        if self.surveyed != wanted or not self.listed >> lane & 1:
            self.surveyed = wanted
            self.listed = -1 if move.third else 1 << lane
            self.flips.survey(self.problem.planes[group], move.second, self.listed)
        return lane

    @compiled
    def price(self, move: Move) -> Score:
        problem = self.problem
        flips = self.flips
        lane = nonnegative(self._lane(move))
        rows = problem.rows
        totals = problem.totals
        error = problem.error
        failing = problem.failing
        chance = problem.atom(self.solution.values, move.first)[-1]
        for entry in range(flips.counts[lane]):
            row = nonnegative(flips.changed[lane, entry])
            before = rows.nearest(rows.conditions[row], totals)[1]
            self.kept[entry] = totals[row]
            totals[row] += chance * flips.shifts[lane, entry]
            after = rows.nearest(rows.conditions[row], totals)[1]
            error += after * after - before * before
            failing += int(after != 0.0) - int(before != 0.0)
        for entry in range(flips.counts[lane]):
            totals[nonnegative(flips.changed[lane, entry])] = self.kept[entry]
        return difference(Score(1.0, error) if failing else Score(0.0, 0.0), problem.current())

    @compiled
    def apply(self, move: Move) -> None:
        problem = self.problem
        lane = self._lane(move)
        atom = problem.atom(self.solution.values, move.first)
        column = problem.columns[move.first]
        problem.known[move.first, move.second] = atom[move.second] = 1.0 - atom[move.second]
        for row in self.flips.changed[lane, : self.flips.counts[lane]]:
            value = problem.rows.value(row, atom)
            problem.totals[row] += atom[-1] * (value - column[row])
            column[row] = value
        problem.planes[move.first // LANES, move.second] ^= 1 << lane
        problem.error, problem.failing = problem.rows.error(problem.totals)
        problem.version += 1

    def attributes(self) -> int:
        return self.problem.size

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        bit = move.first * (self.problem.width - 1) + move.second
        return bit, bit

    dropped = added


class Shake(AtomFlip):
    """Flip a variable in the lower graded of two random atoms, so chances fall evenly with rank."""

    @compiled
    def sample(self) -> Move:
        one, other = self.rng.below(self.problem.atoms), self.rng.below(self.problem.atoms)
        lower = one if self._weighted_grade(one) < self._weighted_grade(other) else other
        return new_move(lower, self.rng.below(self.problem.width - 1))

    @compiled
    def _weighted_grade(self, index: int) -> float:
        return float(
            self.problem.atom(self.solution.values, index)[-1] * _grade(self.problem.columns[index])
        )


class ByAtom(Recombination):
    """Take each atom from a random parent, and scale the probabilities to sum to 1."""

    problem: Psat

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        problem = self.problem
        total = 0.0
        for index in range(problem.atoms):
            copy_values(problem.atom(parents[self.rng.below(2)], index), problem.atom(child, index))
            total += problem.atom(child, index)[-1]
        for index in range(problem.atoms):
            atom = problem.atom(child, index)
            atom[-1] = atom[-1] / total if total > 0.0 else 1.0 / problem.atoms
