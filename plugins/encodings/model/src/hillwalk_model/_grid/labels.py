"""The best options for a window, by a labeling algorithm that the relaxation prunes."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_model._grid.relaxation import Relaxation
from hillwalk_model._grid.window import CLOSES, COUNTER, KIND, LATER, OPENS

_KEY_MASK = 2**40 - 1  # so that a product with either factor below fits 63 bits
_KEY_FACTOR = 1_000_003
_SLOT_FACTOR = 2_654_435


@compiled
def _mixed(key: int, usage: int) -> int:
    return (key * _KEY_FACTOR + usage) & _KEY_MASK


@compiled(inline=False)
def _nth_least(values: Array, count: int, rank: int) -> float:
    """Return the value of a rank from 0 among the first ``count``, which are reordered (Hoare)."""
    low = 0
    high = count - 1
    while low < high:
        pivot = values[rank]
        left = low
        right = high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return float(values[rank])


class Labels(Record):
    """A *label* is a path up to some place, with its state and the usages of the open counters.

    Of the paths that agree in those, the cheapest is kept. A label is dropped if its lower bound
    cannot beat the working solution. The result is exact unless more than ``width`` labels remain
    at a place, and then those with the best bounds go on.

    Attributes
    ----------
    parents, arcs
        For the labels after each place: the label before, and the arc from it.
    costs, usages
        The reduced cost and the usages of the present labels. ``usages`` has two halves, which
        take turns.
    from_here, up_to_here
        For each active counter, from its ``offsets`` on, the least remainder at a usage or above,
        and at a usage or below. The greater of the two bounds the remainder within a range.
    """

    short_loops = True

    def __init__(self, relaxation: Relaxation, widest: int) -> None:
        self.relaxation = relaxation
        self.window = relaxation.window
        grid = self.window.grid
        self.parents = np.zeros((grid.length, widest), np.int64)
        self.arcs = np.zeros_like(self.parents)
        self.costs = np.zeros(widest)
        # The last row of each half follows the working solution.
        self.usages = np.zeros((2, widest + 1, grid.tallies.most_in_row), np.int64)
        self.offsets = np.zeros(grid.tallies.most_in_row, np.int64)
        self.from_here = np.zeros(grid.tallies.most_levels)
        self.up_to_here = np.zeros_like(self.from_here)
        # The extensions of the present labels, and a hash table of them by their keys.
        room = widest * grid.options
        self.offered = 0
        self.cutoff = math.inf  # enough offers have a bound below this
        self.offer_parents = np.zeros(room, np.int64)
        self.offer_arcs = np.zeros(room, np.int64)
        self.offer_keys = np.zeros(room, np.int64)
        self.offer_slots = np.zeros(room, np.int64)
        self.offer_costs = np.zeros(room)
        self.offer_bounds = np.zeros(room)
        self.ranked = np.zeros(room)
        self.table = np.full(2 << room.bit_length(), -1, np.int32)

    @compiled(inline=False)
    def improve(self, limit: float, width: int, options: Array) -> bool:
        """Look for a path that costs less than ``limit``. Write its option at each place."""
        window = self.window
        unopened = self._bound_remainders()
        self.costs[0] = 0.0
        count = 1
        for place in range(window.size):
            for index in range(window.live_counts[place]):
                if window.live[place, index, OPENS]:
                    unopened -= self._open(place, window.live[place, index, COUNTER], count)
            self.offered = 0
            self.cutoff = math.inf
            ranked = width // 2  # the offers when the cutoff was last set
            for label in range(count):
                self._extend(place, label, limit - unopened)
                if self.offered > ranked + width:
                    ranked = self.offered
                    self.cutoff = self._threshold(width)
            count = self._select(place, width)
            if count == 0:
                return False
        # All counters are closed, so the costs are true.
        label = 0
        for other in range(1, count):
            if self.costs[other] < self.costs[label]:
                label = other
        for place in range(window.size - 1, -1, -1):
            options[place] = window.grid.automata.options[self.arcs[place, label]]
            label = int(self.parents[place, label])
        return True

    @compiled
    def _bound_remainders(self) -> float:
        """Fill the tables of least remainders, and return the sum of each counter's least."""
        total = 0.0
        offset = 0
        for number in range(self.window.active):
            self.offsets[number] = offset
            reach = int(self.window.reaches[number])
            below = math.inf
            above = math.inf
            for usage in range(reach + 1):
                below = min(below, self.relaxation.remainder(number, usage))
                above = min(above, self.relaxation.remainder(number, reach - usage))
                self.up_to_here[offset + usage] = below
                self.from_here[offset + reach - usage] = above
            total += below
            offset += reach + 1
        return total

    @compiled
    def _open(self, place: int, number: int, count: int) -> float:
        """Give all labels a usage of 0 for a counter, and return its least remainder."""
        for label in range(count):
            self.usages[place & 1, label, number] = 0
        self.usages[place & 1, self.usages.shape[1] - 1, number] = 0
        return float(self.from_here[self.offsets[number]])

    @compiled
    def _extend(self, place: int, label: int, limit: float) -> None:
        """Offer each extension of a label whose bound is below ``limit``."""
        window = self.window
        automata = window.grid.automata
        amounts = window.grid.tallies.amounts
        live = window.live[place]
        usages = self.usages[place & 1, label]
        state = window.entry if place == 0 else int(automata.targets[self.arcs[place - 1, label]])
        node = window.node(place, state)
        # No extension has a lower sum of remainders than this, which prunes most of them at once.
        floor = 0.0
        for index in range(window.live_counts[place]):
            number = nonnegative(live[index, COUNTER])
            floor += self.from_here[nonnegative(self.offsets[number] + usages[number])]
        for arc in range(int(automata.starts[node]), window.end(node)):
            bound = self.costs[label] + self.relaxation.through(place, nonnegative(arc))
            highest = limit if arc == window.arcs[place] else min(limit, self.cutoff)
            if bound + floor >= highest:
                continue
            step = automata.steps[arc]
            cost = self.costs[label] + automata.costs[arc] + self.relaxation.reduced[place, step]
            key = int(automata.targets[arc])
            for index in range(window.live_counts[place]):
                number = nonnegative(live[index, COUNTER])
                usage = int(usages[number] + amounts[nonnegative(live[index, KIND]), step])
                if live[index, CLOSES]:
                    remainder = self.relaxation.remainder(number, usage)
                    cost += remainder
                    bound += remainder
                else:
                    at = nonnegative(self.offsets[number] + usage)
                    bound += max(
                        self.from_here[at], self.up_to_here[nonnegative(at + live[index, LATER])]
                    )
                    key = _mixed(key, usage)
            if bound < highest:
                self._offer(label, arc, key, cost, bound)

    @compiled
    def _slot(self, key: int) -> int:
        """Return the slot of the hash table that has a key, or else the free one for it."""
        mask = len(self.table) - 1
        slot = nonnegative((key * _SLOT_FACTOR + (key * _SLOT_FACTOR >> 17)) & mask)
        while self.table[slot] >= 0 and self.offer_keys[self.table[slot]] != key:
            slot = nonnegative((slot + 1) & mask)
        return slot

    @compiled
    def _offer(self, label: int, arc: int, key: int, cost: float, bound: float) -> None:
        slot = self._slot(key)
        offer = int(self.table[slot])
        if offer < 0:
            offer = self.offered
            self.offered += 1
            self.table[slot] = offer
            self.offer_slots[offer] = slot
            self.offer_keys[offer] = key
        elif cost >= self.offer_costs[offer]:
            return
        self.offer_parents[offer] = label
        self.offer_arcs[offer] = arc
        self.offer_costs[offer] = cost
        self.offer_bounds[offer] = bound

    @compiled
    def _advance(self, place: int, parent: int, arc: int, label: int) -> int:
        """Write the usages of a label after a place, and return its key."""
        window = self.window
        automata = window.grid.automata
        key = int(automata.targets[arc])
        for index in range(window.live_counts[place]):
            number = nonnegative(window.live[place, index, COUNTER])
            amount = window.grid.tallies.amounts[
                window.live[place, index, KIND], automata.steps[arc]
            ]
            usage = int(self.usages[place & 1, parent, number] + amount)
            self.usages[1 - (place & 1), label, number] = usage
            if not window.live[place, index, CLOSES]:
                key = _mixed(key, usage)
        return key

    @compiled
    def _threshold(self, width: int) -> float:
        """Return the highest bound among the ``width`` best offers."""
        for offer in range(self.offered):
            self.ranked[offer] = self.offer_bounds[offer]
        return _nth_least(self.ranked, self.offered, width - 1)

    @compiled
    def _select(self, place: int, width: int) -> int:
        """Make the best offers the present labels, and count them."""
        # A label that has rejoined the working solution can surely be completed, so it stays.
        own = self.usages.shape[1] - 1
        rejoined = int(
            self.table[self._slot(self._advance(place, own, self.window.arcs[place], own))]
        )
        if rejoined >= 0:
            self.offer_bounds[rejoined] = -math.inf
        threshold = self._threshold(width) if self.offered > width else math.inf
        ties = width
        for offer in range(self.offered):
            self.table[self.offer_slots[offer]] = -1
            ties -= int(self.offer_bounds[offer] < threshold)
        count = 0
        for offer in range(self.offered):
            is_tied = self.offer_bounds[offer] == threshold and ties > 0
            if is_tied or self.offer_bounds[offer] < threshold:
                ties -= int(is_tied)
                self.parents[place, count] = self.offer_parents[offer]
                self.arcs[place, count] = self.offer_arcs[offer]
                self.costs[count] = self.offer_costs[offer]
                self._advance(place, self.offer_parents[offer], self.offer_arcs[offer], count)
                count += 1
        return count
