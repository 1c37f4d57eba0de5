"""The Lin-Kernighan move."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import NO_MOVE, Move, Score, compiled, new_move, nonnegative, parameter
from hillwalk_tsp._moves import TourMoves
from hillwalk_tsp._path import Path
from hillwalk_tsp._problem import Tsp

_END, _CUT, _SECOND_CUT = range(3)


class LinKernighan(TourMoves):
    """Cut a leg, then trade one leg after another at the loose end while the sum is a gain.

    The move is the best way to close the tour along the first chain of trades that has one. A trade
    reverses a path, or exchanges two; on an asymmetric instance it only exchanges. Under
    ``fast-descent`` this is the search of Lin and Kernighan (1973).
    """

    problem: Tsp
    neighbors: int = parameter(8, "How many legs each city tries.", at_least=1, at_most=200)
    depth: int = parameter(25, "The most trades in a chain.", at_least=1, at_most=200)
    breadth: int = parameter(3, "How many first trades are followed up.", at_least=1, at_most=50)
    branching: int = parameter(
        3, "The depth to which chains branch, each time with fewer trades.", at_least=1, at_most=8
    )
    exchanges: int = parameter(
        1, "The depth to which a symmetric instance tries exchanges.", at_least=0, at_most=200
    )

    def check(self) -> None:
        self.problem.require_plain("lin-kernighan")

    def setup(self) -> None:
        self.nearest, self.lengths = self.problem.candidates(self.neighbors)
        self.path = Path(self.problem.tour, 3 * self.depth)
        levels = np.arange(self.depth)
        self.breadths = np.ceil(self.breadth ** np.maximum(0, 1 - levels / self.branching))
        self.breadths = self.breadths.astype(np.int64)
        # Each level of a chain has a list of trades, the one with the greatest gain first.
        self.trades = np.zeros((self.depth, self.breadth + 1, 3), np.int64)
        self.gains = np.zeros((self.depth, self.breadth + 1), self.lengths.dtype)
        self.listed, self.tried, self.flips_before = np.zeros((3, self.depth), np.int64)
        self.gain = self.problem.barrier * 0
        self.explored = NO_MOVE

    @compiled
    def sample(self) -> Move:
        city = self.rng.below(self.problem.size)
        return self.move_at(city, self.rng.below(self.width(city)))

    @compiled
    def width(self, anchor: int) -> int:
        return 2 if self.problem.distances.symmetric else 1

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return new_move(anchor, 1 - 2 * index) if self.problem.size > 2 else NO_MOVE

    @compiled
    def price(self, move: Move) -> Score:
        self._explore(move)
        return self.priced(self.problem.split(-self.gain))

    @compiled
    def apply(self, move: Move) -> None:
        count = self._runs(move)
        self.problem.tour.rearrange(self.solution.values, self.path.runs, count)
        self.explored = NO_MOVE

    @compiled
    def wake(self, move: Move) -> None:
        values = self.solution.values
        tour = self.problem.tour
        for run in range(self._runs(move)):
            start, length, step = self.path.runs[run]
            self.rouse(values[start])
            self.rouse(values[tour.wrapped(start + step * (length - 1))])

    @compiled
    def _runs(self, move: Move) -> int:
        if move.first != self.explored.first or move.second != self.explored.second:
            self._explore(move)
        return self.path.list_runs()

    @compiled
    def _explore(self, move: Move) -> None:
        """Search depth first. Leave the best chain in ``path``, and what it saves in ``gain``."""
        path = self.path
        between = self.problem.distances.between
        path.begin(move.first, move.second)
        self.explored = move
        self.gain = self.gain * 0
        fixed_end = self._city(0)
        level = 0
        best_flips = 0
        self._list(0, move.first, between(move.first, fixed_end))
        # After a gain there is no going back, so the best chain stays at the head of the flips.
        while level >= 0:
            if self.tried[level] == self.listed[level]:
                level = -1 if best_flips else level - 1
                continue
            end, gain = self._trade(level)
            closed = gain - between(end, fixed_end)
            if closed > self.gain:
                self.gain = closed
                best_flips = path.count
            if level + 1 < len(self.listed):
                level += 1
                self._list(level, end, gain)
            elif best_flips:
                break
        path.count = best_flips

    @compiled
    def _trade(self, level: int) -> tuple[int, Any]:
        """Make a level's next trade. Give the new loose end, and the gain without closing."""
        level = nonnegative(level)
        path = self.path
        number = nonnegative(self.tried[level])
        self.tried[level] += 1
        path.count = self.flips_before[level]
        cut, second_cut = self.trades[level, number, _CUT], self.trades[level, number, _SECOND_CUT]
        if second_cut:  # A B C becomes A C B
            path.flip(second_cut)
            path.flip(cut)
            cut += path.last + 1 - second_cut
        path.flip(cut)
        return self.trades[level, number, _END], self.gains[level, number]

    @compiled
    def _list(self, level: int, end: int, gain: Any) -> None:
        """List the best trades that begin with a new leg from the loose end."""
        level, end = nonnegative(level), nonnegative(end)
        path = self.path
        distances = self.problem.distances
        self.listed[level] = 0
        self.tried[level] = 0
        self.flips_before[level] = path.count
        end_rank = path.rank_of(end)
        for choice in range(self.nearest.shape[1]):
            city = self.nearest[end, choice]
            left = gain - self.lengths[end, choice]
            if left <= self.gain:
                return
            rank = path.rank_of(city)
            if self._were_joined(end_rank, rank):
                continue
            index = path.index_of(rank)
            behind = path.rank_at(index + 1)
            if distances.symmetric and abs(behind - rank) == 1:
                freed = self._city(behind)
                self._offer(level, left + distances.between(city, freed), freed, index + 1, 0)
            if index > 0 and (level < self.exchanges or not distances.symmetric):
                self._list_exchanges(level, city, rank, index, left)

    @compiled
    def _list_exchanges(self, level: int, city: int, rank: int, cut: int, gain: Any) -> None:
        """Cut before a city, which leaves a loop, and list the ways to open that loop again."""
        path = self.path
        between = self.problem.distances.between
        end_rank = path.rank_at(cut - 1)
        if abs(end_rank - rank) != 1:
            return
        end = self._city(end_rank)
        gain += between(end, city)
        for choice in range(self.nearest.shape[1]):
            other = self.nearest[end, choice]
            left = gain - self.lengths[end, choice]
            if left <= self.gain:
                return
            other_rank = path.rank_of(other)
            index = path.index_of(other_rank)
            if index > cut and not self._were_joined(end_rank, other_rank):
                ahead = path.rank_at(index - 1)
                if abs(ahead - other_rank) == 1:
                    freed = self._city(ahead)
                    self._offer(level, left + between(freed, other), freed, cut, index)

    @compiled(inline=True)
    def _offer(self, level: int, gain: Any, end: int, cut: int, second_cut: int) -> None:
        gains = self.gains[level]
        trades = self.trades[level]
        place = nonnegative(self.listed[level])
        self.listed[level] = min(place + 1, self.breadths[level])
        while place > 0 and gains[place - 1] < gain:
            gains[place] = gains[place - 1]
            for field in range(3):
                trades[place, field] = trades[place - 1, field]
            place -= 1
        gains[place] = gain
        trades[place, _END] = end
        trades[place, _CUT], trades[place, _SECOND_CUT] = cut, second_cut

    @compiled
    def _city(self, rank: int) -> int:
        return nonnegative(self.solution.values[self.path.position_of(rank)])

    @compiled
    def _were_joined(self, start_rank: int, end_rank: int) -> bool:
        """Say whether the tour has a leg. No chain adds such a leg, or cuts any other."""
        gap = end_rank - start_rank
        last = self.path.last
        backward = (gap == -1) | (gap == last)
        return (gap == 1) | (gap == -last) | (backward & self.problem.distances.symmetric)
