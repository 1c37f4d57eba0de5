"""The objective and its deltas: lists of pages, each with a matrix of preferences."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array, InputError, compiled
from hillwalk_components import Components
from hillwalk_permutation import Permutation
from hillwalk_toolkit import Journal

MOST_PREFERENCES = 2**26


class Orders(Permutation, Components):
    """All the lists' pages in one order, in which only the order within each list counts.

    The pages of a list have consecutive numbers, from ``first`` to before ``last``. The same
    positions are its block, where constructions put it and where the ranking's own moves stay. A
    component is a page at a position; a removed page stays where it is, marked as ``loose``.
    """

    maximize = True

    def take(self, matrices: list[Array]) -> None:
        """Keep each list's preferences for the row's page over the column's."""
        sizes = np.array(list(map(len, matrices)))
        self.size = int(sizes.sum())
        self.preferences = np.concatenate([matrix.ravel() for matrix in matrices])
        if np.abs(self.preferences.astype(float)).sum() > 2**53:
            raise InputError("the preferences add up to too much to be exact; use a larger unit")
        self.gains = np.concatenate([(matrix - matrix.T).ravel() for matrix in matrices])
        self.last = np.repeat(sizes.cumsum(), sizes)
        self.first = self.last - np.repeat(sizes, sizes)
        self.rows = (self.last - self.first).cumsum() - self.last  # plus a page, gives an entry
        self.highest = sum(np.triu(np.maximum(x, x.T), 1).sum().item() for x in matrices)

    def setup(self) -> None:
        self.reserve(self.size)
        self.ranked, self.ranked_counts = np.zeros((2, self.size), np.int64)
        self.loose = np.zeros(self.size, np.bool_)
        self.loose_count = 0
        self.cursor = 0
        self.journal = Journal(self.size)

    def bound(self) -> float | None:
        return self.highest

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = self.gains[0] * 0
        for page in range(self.size):
            self.ranked_counts[page] = 0
        for page in values:
            first = self.first[page]
            for earlier in self.ranked[first : first + self.ranked_counts[first]]:
                total += self.preferences[self.rows[earlier] + page]
            self.ranked[first + self.ranked_counts[first]] = page
            self.ranked_counts[first] += 1
        return total

    @compiled
    def gain(self, page: int, other: int) -> Any:
        """Give what putting a page above another gains over putting it below."""
        related = self.first[page] <= other < self.last[page]
        return self.gains[self.rows[page] + other] if related else self.gains[0] * 0

    @compiled
    def _gain_over(self, page: int, values: Array, start: int, stop: int) -> Any:
        total = self.gains[0] * 0
        for position in range(start, stop):
            total += self.gain(page, values[position])
        return total

    @compiled
    def insert_delta(self, values: Array, source: int, destination: int) -> Any:
        if destination < source:
            return self._gain_over(values[source], values, destination, source)
        return -self._gain_over(values[source], values, source + 1, destination + 1)

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        rising = self._gain_over(values[second], values, first, second)
        return rising - self._gain_over(values[first], values, first + 1, second)

    @compiled
    def insert(self, values: Array, source: int, destination: int) -> None:
        page = values[source]
        step = 1 if destination > source else -1
        for position in range(source, destination, step):
            values[position] = values[position + step]
            self.journal.note(position)
        values[destination] = page
        self.journal.note(destination)

    @compiled
    def track(self, values: Array) -> None:
        self.journal.forget()

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        return self.journal.copy(values, kept, since)

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        if self.journal.reaches(since):
            for index in range(since, self.journal.count):
                self.journal.note(self.journal.entry(index))
        else:
            self.journal.forget()
        return self.journal.copy(kept, values, since)

    # Components.

    def component_count(self) -> int:
        return self.size**2

    @compiled
    def clear(self, values: Array) -> None:
        for page in range(self.size):
            values[page] = page
            self.loose[page] = True
        self.loose_count = self.size
        self.cursor = 0
        self.journal.forget()

    @compiled
    def remove(self, values: Array, component: int) -> None:
        self.loose[component // self.size] = True
        self.cursor = min(self.cursor, component % self.size)
        self.loose_count += 1

    @compiled
    def add(self, values: Array, component: int) -> None:
        page = component // self.size
        source = self.cursor
        while values[source] != page:
            source += 1
        self.insert(values, source, component % self.size)
        self.loose[page] = False
        self.loose_count -= 1

    @compiled
    def additions(self, values: Array, focused: bool) -> int:
        if self.loose_count == 0:
            return 0
        while not self.loose[values[self.cursor]]:  # no loose page lies before the cursor
            self.cursor += 1
        count = self._list_places(values) if focused else self._list_by_potential(values)
        lowest = np.inf
        for score in self.scores[:count]:
            lowest = min(lowest, score)
        for index in range(count):
            self.scores[index] -= lowest
        return count

    @compiled
    def replacements(self, values: Array) -> int:
        return self.additions(values, True)

    @compiled
    def _list_places(self, values: Array) -> int:
        """List the places of the first loose page among the others of its block."""
        page = values[self.cursor]
        count = 0
        score = 0.0
        for position in range(self.first[self.cursor], self.last[self.cursor]):
            other = values[position]
            if position > self.cursor and not self.loose[other]:
                score -= self.gain(page, other)
            if position == self.cursor or not self.loose[other]:
                self.listed[count] = page * self.size + position
                self.scores[count] = score
                count += 1
            if position < self.cursor:
                score -= self.gain(page, other)
        return count

    @compiled
    def _list_by_potential(self, values: Array) -> int:
        """List the block's loose pages for the first loose place, by their gain over each other."""
        rest = values[self.cursor : self.last[self.cursor]]
        count = 0
        for page in rest:
            if self.loose[page]:
                self.listed[count] = page * self.size + self.cursor
                self.scores[count] = 0.0
                for other in rest:
                    self.scores[count] += self.gain(page, other) * self.loose[other]
                count += 1
        return count

    @compiled
    def members(self, values: Array) -> int:
        """A page's score is the gain of the pairs in its block that it has in the right order."""
        for position in range(self.size):
            page = values[position]
            agreement = 0.0
            for place in range(self.first[position], self.last[position]):
                gain = self.gain(page, values[place])
                agreement += max(0.0, float(gain if position < place else -gain))
            self.listed[position] = page * self.size + position
            self.scores[position] = agreement
        return self.size
