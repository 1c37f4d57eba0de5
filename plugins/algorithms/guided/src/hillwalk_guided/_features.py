"""Penalties on the attributes that moves add and drop."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import NO_MOVE, InputError, Move, Neighborhood, Score, compiled, parameter
from hillwalk_toolkit import Guide, memory_slots

_DRAWS = 3


class Features(Guide):
    """Penalize the solution's feature with the greatest cost / (1 + its penalties).

    The features are the attributes of tabu search, such as legs or placements. One penalty is a
    share of the mean, over the anchors of the first local optimum, of the least worsening there.
    """

    strength: float = parameter(0.3, "That share.", above=0, at_most=1000)

    def check_moves(self, neighborhood: Neighborhood) -> None:
        if neighborhood.lacking("attributes"):
            raise InputError('the guide "features" needs moves with the ability "attributes"')

    def allocate(self, neighborhood: Neighborhood) -> None:
        self.counts = np.zeros(memory_slots(neighborhood.attributes()), np.int32)
        self.held = np.zeros((max(neighborhood.anchors(), self.problem.size), 2 * _DRAWS), np.int64)
        self.unit = 0.0
        self.dirty = False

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
        added = neighborhood.added(move)
        dropped = neighborhood.dropped(move)
        rise = self._penalties(added) - self._penalties(dropped)
        return Score(change.violation, change.cost + self.strength * self.unit * rise)

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        if self.unit == 0.0:
            self.unit = self._scale(neighborhood)
        anchors = min(neighborhood.anchors(), len(self.held))
        for anchor in range(anchors):
            self._list_features(neighborhood, anchor)
        chosen = self._most_useful(neighborhood, anchors)
        if chosen < 0:
            return
        self.counts[chosen & (len(self.counts) - 1)] += 1
        self.dirty = True
        for anchor in range(min(anchors, self.problem.size)):
            for feature in self.held[anchor]:
                if feature == chosen:
                    self.solution.awake.add(anchor)

    @compiled
    def _list_features(self, neighborhood: Neighborhood, anchor: int) -> None:
        """Note what a few of an anchor's moves drop. Its own features are in nearly all of them."""
        width = neighborhood.width(anchor)
        for draw in range(_DRAWS):
            move = neighborhood.move_at(anchor, self.rng.below(width)) if width else NO_MOVE
            pair = neighborhood.dropped(move) if move.first >= 0 else (-1, -1)
            self.held[anchor, 2 * draw], self.held[anchor, 2 * draw + 1] = pair

    @compiled
    def _most_useful(self, neighborhood: Neighborhood, anchors: int) -> int:
        chosen = -1
        greatest = -math.inf
        ties = 0
        mask = len(self.counts) - 1
        for anchor in range(anchors):
            for feature in self.held[anchor]:
                if feature >= 0:
                    utility = neighborhood.cost_of(feature) / (1.0 + self.counts[feature & mask])
                    ties = 1 if utility > greatest else ties + (utility == greatest)
                    if utility >= greatest and self.rng.below(ties) == 0:
                        chosen = feature
                        greatest = utility
        return chosen

    @compiled
    def _scale(self, neighborhood: Neighborhood) -> float:
        total = 0.0
        count = 0
        for anchor in range(neighborhood.anchors()):
            least = math.inf
            for index in range(neighborhood.width(anchor)):
                move = neighborhood.move_at(anchor, index)
                if move.first >= 0:
                    cost = abs(float(neighborhood.price(move).cost))
                    least = min(least, cost) if cost > 0.0 else least
            if least < math.inf:
                total += least
                count += 1
        return total / count if count else 0.0
