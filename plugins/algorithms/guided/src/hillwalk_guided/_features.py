"""Penalties on the attributes that moves add and drop."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import NO_MOVE, InputError, Move, Neighborhood, Score, compiled, parameter
from hillwalk_toolkit import Guide, memory_slots

_DRAWS = 3  # the moves drawn at each anchor to discover the solution's features


class Features(Guide):
    """Penalize the solution's feature of the greatest utility, cost / (1 + its penalties).

    The features are the attributes that moves add and drop, as in tabu search: the legs of a tour,
    say, or the placements of a permutation. Each penalty adds strength * unit to the cost of a
    solution with that feature. The unit is measured at the first local optimum: it is the smallest
    nonzero change of cost among an anchor's moves, averaged over the anchors.
    """

    strength: float = parameter(
        0.3,
        "The cost of one penalty, as a multiple of the typical smallest change at a local optimum.",
        above=0,
        at_most=1000,
    )

    __stored_as__: ClassVar = {"features": "held"}

    def check_moves(self, neighborhood: Neighborhood) -> None:
        if neighborhood.lacking("attributes"):
            raise InputError('the guide "features" needs moves with the ability "attributes"')

    def allocate(self, neighborhood: Neighborhood) -> None:
        # The number of penalties on each feature. The length is a power of two, and a feature's
        # slot is its number masked by the length less 1.
        self.counts = np.zeros(memory_slots(neighborhood.attributes()), np.int32)
        # For each anchor, the features that `_list_features` found there, or -1.
        self.features = np.zeros(
            (max(neighborhood.anchors(), self.problem.size), 2 * _DRAWS), np.int64
        )
        self.unit = 0.0  # 0 until it is measured
        self.dirty = False  # whether any count is above 0

    @compiled
    def start(self) -> None:
        for index in range(len(self.counts) if self.dirty else 0):
            self.counts[index] = 0
        self.dirty = False

    @compiled
    def _penalties(self, pair: tuple[int, int]) -> int:
        """Count the penalties on a pair of features, which may name one feature twice."""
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
        """Penalize one feature, and wake the anchors at which it was found."""
        if self.unit == 0.0:
            self.unit = self._estimate_unit(neighborhood)
        anchors = min(neighborhood.anchors(), len(self.features))
        for anchor in range(anchors):
            self._list_features(neighborhood, anchor)
        chosen = self._most_useful(neighborhood, anchors)
        if chosen < 0:
            return
        self.counts[chosen & (len(self.counts) - 1)] += 1
        self.dirty = True
        for anchor in range(min(anchors, self.problem.size)):
            for feature in self.features[anchor]:
                if feature == chosen:
                    self.solution.awake.add(anchor)

    @compiled
    def _list_features(self, neighborhood: Neighborhood, anchor: int) -> None:
        """Find features of the current solution at an anchor, from what a few random moves drop.

        A neighborhood cannot list a solution's features, but nearly every move at an anchor drops
        that anchor's own.
        """
        width = neighborhood.width(anchor)
        for draw in range(_DRAWS):
            move = neighborhood.move_at(anchor, self.rng.below(width)) if width else NO_MOVE
            pair = neighborhood.dropped(move) if move.first >= 0 else (-1, -1)
            self.features[anchor, 2 * draw], self.features[anchor, 2 * draw + 1] = pair

    @compiled
    def _most_useful(self, neighborhood: Neighborhood, anchors: int) -> int:
        """Return the listed feature of the greatest utility, or -1. Ties are broken at random."""
        chosen = -1
        greatest = -math.inf
        ties = 0
        mask = len(self.counts) - 1
        for anchor in range(anchors):
            for feature in self.features[anchor]:
                if feature >= 0:
                    utility = neighborhood.cost_of(feature) / (1.0 + self.counts[feature & mask])
                    ties = 1 if utility > greatest else ties + (utility == greatest)
                    if utility >= greatest and self.rng.below(ties) == 0:
                        chosen = feature
                        greatest = utility
        return chosen

    @compiled
    def _estimate_unit(self, neighborhood: Neighborhood) -> float:
        """Return the mean over the anchors of the smallest nonzero change of cost, in size."""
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
