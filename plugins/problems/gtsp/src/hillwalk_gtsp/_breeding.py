"""Whole tours: built from a choice of cities, or bred from two others."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Construction, Operator, Recombination, compiled, nonnegative
from hillwalk_gtsp._problem import Gtsp

_LISTED = 8


class _Inserting(Operator):
    problem: Gtsp

    def setup(self) -> None:
        # For each position that is not yet in the tour, its city's distance from the tour.
        self.gaps = np.zeros(self.problem.size, self.problem.distances.matrix.dtype)

    @compiled
    def insert_rest(self, values: Array, placed: int) -> None:
        """Grow the tour of the first few: insert the city farthest from it where it adds least."""
        between = self.problem.distances.between
        gaps = self.gaps
        size = len(values)
        for count in range(1, size):
            if self.clock.expired():
                return
            newest = values[count - 1]
            farthest = count
            if count > placed:
                self._insert(values, count - 1)
            for position in range(count, size):
                gap = between(newest, values[nonnegative(position)])
                gaps[position] = gap if count == 1 else min(gap, gaps[position])
                if count >= placed and gaps[position] > gaps[farthest]:
                    farthest = position
            values[count], values[farthest] = values[farthest], values[count]
            gaps[farthest] = gaps[count]
        if size > placed:
            self._insert(values, size - 1)

    @compiled
    def _insert(self, values: Array, count: int) -> None:
        between = self.problem.distances.between
        city = values[count]
        left = values[count - 1]
        place = 0
        least = self.gaps[0]
        for position in range(count):
            right = values[position]
            added = between(left, city) + between(city, right) - between(left, right)
            if position == 0 or added < least:
                place = position
                least = added
            left = right
        for position in range(count, place, -1):
            values[nonnegative(position)] = values[nonnegative(position - 1)]
        values[place] = city


class FarthestInsertion(_Inserting, Construction):
    """Draw a city of each cluster, and order them by farthest insertion from a random one.

    It completes a start in the same way.
    """

    problem: Gtsp

    @compiled
    def build(self, values: Array) -> None:
        self.draw(values)
        self.insert_rest(values, 1)

    @compiled
    def draw(self, values: Array) -> None:
        for cluster in range(len(values)):
            cities = self.problem.cities_in(cluster)
            values[cluster] = cities[self.rng.below(len(cities))]
        self.rng.shuffle(values)

    def complete(self, partial: Array, values: Array) -> None:
        lacking = np.delete(self.problem.blank(), self.problem.clusters[partial])
        values[:] = np.concatenate([partial, lacking])
        self.insert_rest(values, max(1, len(partial)))


class RandomTour(FarthestInsertion):
    """A random city of each cluster, in random order. It completes a start by insertion."""

    build = FarthestInsertion.draw


class NearestCluster(FarthestInsertion):
    """Draw a city of each cluster, and always go on to a near one. It suits thousands of clusters.

    It completes a start by farthest insertion.
    """

    def setup(self) -> None:
        super().setup()
        self.nearest = self.problem.nearest(_LISTED)
        self.places = np.zeros(self.problem.size, np.int64)  # the position of each cluster

    @compiled
    def build(self, values: Array) -> None:
        self.draw(values)
        places = self.places
        for position in range(len(values)):
            places[self.problem.anchor_of(values[position])] = position
        for count in range(1, len(values)):
            found = self._next(values, count)
            values[count], values[found] = values[found], values[count]
            places[self.problem.anchor_of(values[found])] = found
            places[self.problem.anchor_of(values[count])] = count

    @compiled
    def _next(self, values: Array, count: int) -> int:
        """Give the position of the city to follow the first few."""
        between = self.problem.distances.between
        last = values[count - 1]
        found = count
        for cluster in self.nearest[self.problem.anchor_of(last)]:
            if self.places[cluster] >= count:
                return int(self.places[cluster])
        shortest = between(last, values[count])
        for position in range(count + 1, count if self.clock.expired() else len(values)):
            length = between(last, values[position])
            if length < shortest:
                found = position
                shortest = length
        return found


class UniformChoice(_Inserting, Recombination):
    """Take each cluster's city from either parent, and order them anew by farthest insertion."""

    problem: Gtsp

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        for city in parents[0]:
            child[self.problem.anchor_of(city)] = city
        for city in parents[1]:
            if self.rng.below(2):
                child[self.problem.anchor_of(city)] = city
        self.rng.shuffle(child)
        self.insert_rest(child, 1)


class ClusterOrder(Recombination):
    """Take a path from the first parent, and the other clusters in the order of the second."""

    problem: Gtsp

    def setup(self) -> None:
        self.taken = np.zeros(self.problem.size, np.bool_)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        problem = self.problem
        size = len(child)
        start = self.rng.below(size)
        filled = 1 + self.rng.below(size - 1)
        for offset in range(size):
            child[offset] = parents[0, start + offset - size]
            self.taken[problem.anchor_of(child[offset])] = offset < filled
        start = 0
        while problem.anchor_of(parents[1, start]) != problem.anchor_of(child[filled - 1]):
            start += 1
        step = (
            -1
            if problem.distances.symmetric
            and self._runs_backward(parents, start, child[filled - size])
            else 1
        )
        for offset in range(size):
            city = parents[1, (start + step * offset) % size]
            if not self.taken[problem.anchor_of(city)]:
                child[filled] = city
                filled += 1

    @compiled
    def _runs_backward(self, parents: Array, start: int, onward: int) -> bool:
        """Say whether the second parent's city before a position is the nearer to some city."""
        between = self.problem.distances.between
        second = parents[1]
        return bool(
            between(second[start - 1], onward) < between(second[start + 1 - len(second)], onward)
        )
