"""Tours that skip the cities which are absent."""

from __future__ import annotations

from typing import Any

import attrs

from hillwalk import Array, Description, InputError, Rule, compiled, nonnegative
from hillwalk_permutation import Permutation
from hillwalk_places import Places
from hillwalk_tsp._problem import Tsp
from hillwalk_tsp._touring import Cuts

_NONE = -1


class SkippingTsp(Tsp):
    """A symmetric TSP whose tour is evaluated on several subsets of the cities.

    For each subset, the tour skips the cities that are absent. The cost is the sum of those tours'
    lengths, multiplied by ``share``.

    Attributes
    ----------
    present
        An array with a row for each subset, which marks the cities to visit.
    share
        The factor for the sum, such as 1 over the number of rows to give their mean.
    """

    __public__ = "present share swap_delta insert_delta length"

    trial_evaluations = 150

    skips = True
    present: Array
    share: Any

    # These have no shortcut here, and are priced by evaluating.
    swap_delta = Permutation.swap_delta
    insert_delta = Permutation.insert_delta

    def take(self, places: Places) -> None:
        super().take(places)
        if self.barrier or not self.distances.symmetric:
            raise InputError("this problem needs symmetric distances, with no road missing")

    def describe_solution(self, values: Array) -> Description:
        whole = super().describe_solution(values)
        return attrs.evolve(whole, rules=[self.distance_rule(values), *whole.rules[1:]])

    def distance_rule(self, values: Array) -> Rule:
        """Return the term of the objective for the tour ``values``, with its skips."""
        tours = (values[present[values]] for present in self.present)
        total = sum(sum(self.legs(tour)) for tour in tours if len(tour) > 1)
        return Rule("distance", total * self.share)

    @compiled
    def length(self, values: Array, present: Array) -> Any:
        """Return the length of a tour that skips the absent cities.

        Parameters
        ----------
        values
            All cities, in visiting order.
        present
            For each city, whether it is visited.
        """
        first, last = self._ends(values, present, 0, self.size)
        total = self.barrier * 0
        for city in values if first != last else values[:0]:
            if present[nonnegative(city)]:
                total = total + self.distances.between(last, city)
                last = city
        return total

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = self.barrier * 0
        for row in range(len(self.present)):
            total += self.length(values, self.present[row])
        return total * self.share

    @compiled
    def reverse_delta(self, values: Array, first: int, last: int) -> Any:
        return self._rearranged(values, first, last - first + 1, 0, True)

    @compiled
    def flip_delta(self, values: Array, before: int, first: int, last: int, after: int) -> Any:
        return self._rearranged(
            values, self.tour.positions[first], self.tour.steps(first, last) + 1, 0, True
        )

    @compiled
    def exchange_delta(self, values: Array, cuts: Cuts, turned: bool) -> Any:
        _, first, first_end, _, second_end, _ = cuts
        one = self.tour.steps(first, first_end) + 1
        other = self.tour.steps(first_end, second_end)
        return self._rearranged(values, self.tour.positions[first], one, other, turned)

    @compiled
    def _rearranged(self, values: Array, start: int, one: int, other: int, turned: bool) -> Any:
        """Price exchanging two adjacent runs. Only the legs between their present ends change."""
        middle, end = self.tour.wrapped(start + one), self.tour.wrapped(start + one + other)
        change = self.barrier * 0
        for row in range(len(self.present)):
            present = self.present[row]
            head, tail = self._ends(values, present, start, one)
            if head != _NONE:
                passed = self._ends(values, present, middle, other)
                rest = self._ends(values, present, end, self.size - one - other)
                moved = (tail, head) if turned else (head, tail)
                change += self._joined(moved, rest, passed) - self._joined(
                    (head, tail), passed, rest
                )
        return change * self.share

    @compiled(inline=True)
    def _ends(self, values: Array, present: Array, start: int, length: int) -> tuple[int, int]:
        """Give the first and the last present city in a run of positions."""
        low, high = start, start + length - 1
        while low <= high and not present[nonnegative(values[self.tour.wrapped(low)])]:
            low += 1
        if low > high:
            return _NONE, _NONE
        while not present[nonnegative(values[self.tour.wrapped(high)])]:
            high -= 1
        return int(values[self.tour.wrapped(low)]), int(values[self.tour.wrapped(high)])

    @compiled
    def _joined(
        self, first: tuple[int, int], second: tuple[int, int], third: tuple[int, int]
    ) -> Any:
        """Sum the legs that join three paths into a cycle. Any but the first may be empty."""
        total = self.barrier * 0
        last = first[1]
        if second[0] != _NONE:
            total = self.distances.between(last, second[0])
            last = second[1]
        if third[0] != _NONE:
            total = total + self.distances.between(last, third[0])
            last = third[1]
        return total + self.distances.between(last, first[0])
