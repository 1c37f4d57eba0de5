"""Penalties on the attributes that moves add and drop."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Guide, InputError, Move, Neighborhood, Score, compiled, parameter

_LARGEST_MEMORY = 2**22


class Features(Guide):
    """Penalize the solution's feature with the greatest cost / (1 + its penalties).

    The features are the attributes of tabu search, such as legs or placements. One penalty is a
    share of the mean, over the anchors of the first local optimum, of the least worsening there.
    """

    strength: float = parameter(0.5, "That share.", above=0, at_most=1000)

    def fit(self, neighborhood: Neighborhood) -> None:
        if neighborhood.lacking("attributes"):
            raise InputError('the guide "features" needs moves with the ability "attributes"')
        # A power of two, so that attributes beyond it can share slots by a mask.
        wanted = min(max(neighborhood.attributes(), 1), _LARGEST_MEMORY)
        self.counts = np.zeros(1 << (wanted - 1).bit_length(), np.int32)
        self.unit, self.dirty = 0.0, False

    @compiled
    def start(self) -> None:
        for index in range(len(self.counts) if self.dirty else 0):
            self.counts[index] = 0
        self.dirty = False

    @compiled
    def _penalties(self, pair: tuple[int, int]) -> int:
        one, other = pair
        mask = len(self.counts) - 1
        return int(self.counts[one & mask]) + int(self.counts[other & mask]) * int(one != other)

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        added, dropped = neighborhood.added(move), neighborhood.dropped(move)
        rise = self._penalties(added) - self._penalties(dropped)
        return Score(change.violation, change.cost + self.strength * self.unit * rise)

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        if self.unit == 0.0:
            self.unit = self._scale(neighborhood)
        chosen, greatest, ties, mask = -1, -math.inf, 0, len(self.counts) - 1
        for anchor in range(neighborhood.anchors()):
            for index in range(neighborhood.width(anchor)):
                move = neighborhood.move_at(anchor, index)
                if move.first < 0:
                    continue
                for feature in neighborhood.dropped(move):
                    utility = neighborhood.cost_of(feature) / (1.0 + self.counts[feature & mask])
                    ties = 1 if utility > greatest else ties + (utility == greatest)
                    if utility >= greatest and self.rng.below(ties) == 0:
                        chosen, greatest = feature, utility
        if chosen >= 0:
            self.counts[chosen & mask] += 1
            self.dirty = True
            self._wake_holders(neighborhood, chosen)

    @compiled
    def _wake_holders(self, neighborhood: Neighborhood, feature: int) -> None:
        for anchor in range(min(neighborhood.anchors(), self.problem.size)):
            for index in range(neighborhood.width(anchor)):
                move = neighborhood.move_at(anchor, index)
                if move.first >= 0 and feature in neighborhood.dropped(move):
                    self.solution.awake.add(anchor)

    @compiled
    def _scale(self, neighborhood: Neighborhood) -> float:
        total, count = 0.0, 0
        for anchor in range(neighborhood.anchors()):
            least = math.inf
            for index in range(neighborhood.width(anchor)):
                move = neighborhood.move_at(anchor, index)
                if move.first >= 0:
                    cost = abs(float(neighborhood.price(move).cost))
                    least = min(least, cost) if cost > 0.0 else least
            if least < math.inf:
                total, count = total + least, count + 1
        return total / count if count else 0.0
