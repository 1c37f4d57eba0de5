"""An open path, as a tour through one more city.

That city, the *joint*, comes last in the numbering and is no distance from any other. Cutting a
tour at it leaves the path. The leg between the joint and a chosen end has the length -barrier,
which counts as -1 missing roads. With 1 added for each chosen end, a tour is feasible exactly if it
has those legs, and its length is that of its path. So every move and every search works unchanged.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, InputError, compiled, nonnegative, note_breach, quote, suggest
from hillwalk_tsp._roads import barrier_for
from hillwalk_tsplib import Distances

ENDS_RULE = "chosen ends"


class JoinedDistances(Distances):
    """Distances that are computed on demand, with the joint's legs in ``to_joint``."""

    def __init__(self, cities: Distances, to_joint: Array) -> None:
        vars(self).update(vars(cities))
        self.size = cities.size + 1
        self.joint = cities.size
        self.to_joint = to_joint
        # The joint needs some position, for the constructions that sweep through space.
        self.points = np.vstack([cities.points, cities.points[:1]])

    @compiled
    def between(self, start: int, end: int) -> Any:
        if max(start, end) == self.joint:
            return self.to_joint[nonnegative(min(start, end))]
        return Distances.between(self, start, end)

    def pairs(self, starts: Array, ends: Array) -> Array:
        has_joint = np.maximum(starts, ends) == self.joint
        return np.where(
            has_joint, self.to_joint[np.minimum(starts, ends)], super().pairs(starts, ends)
        )


class Ends:
    """The ends of an open path.

    Parameters
    ----------
    cities, barrier
        The distances without the joint, and the length of a missing road in them, or 0.
    labels
        The cities' names.
    start_at, end_at
        The names of the chosen ends, or None for a free one.

    Attributes
    ----------
    chosen
        The cities that are chosen as ends, by their position in a path: 0 or -1.
    distances, barrier
        Those of the tours through the joint.
    """

    def __init__(
        self,
        cities: Distances,
        barrier: Any,
        labels: Sequence[str | int],
        start_at: str | None,
        end_at: str | None,
    ) -> None:
        self.cities = cities
        self.labels = labels
        self.joint = cities.size
        named = {0: ("start_at", start_at), -1: ("end_at", end_at)}
        self.chosen = {at: self._city(key, x) for at, (key, x) in named.items() if x is not None}
        if len(set(self.chosen.values())) < len(self.chosen):
            raise InputError(
                "problem.start_at and problem.end_at are the same place; a round trip needs neither"
            )
        if cities.size < 2:
            raise InputError("expected at least two places for an open path")
        self.has_missing_roads = bool(barrier)
        self.barrier = barrier or (barrier_for(cities) if self.chosen else barrier)
        self.distances = self._with_joint()

    def _city(self, key: str, name: str) -> int:
        names = list(map(str, self.labels))
        if name not in names:
            advice = f"; {suggest(name, names)}" if isinstance(self.labels[0], str) else ""
            raise InputError(f"problem.{key}: {quote(name)} is not in the instance{advice}")
        return names.index(name)

    def _with_joint(self) -> Distances:
        cities = self.cities
        leaving, reaching = np.zeros((2, cities.size + 1), cities.matrix.dtype)
        for position, city in self.chosen.items():
            (leaving if position == 0 else reaching)[city] = -self.barrier
        if cities.symmetric:
            leaving = reaching = leaving + reaching
        if not len(cities.matrix):
            return JoinedDistances(cities, leaving)
        matrix = np.pad(cities.matrix, (0, 1))
        matrix[-1] = leaving
        matrix[:, -1] = reaching
        return Distances(matrix)

    # Paths and tours.

    def path_of(self, tour: Array) -> Array:
        """Cut a tour at the joint. A symmetric one is turned so that its ends are as chosen."""
        path = np.roll(tour, -1 - int(np.argmax(tour)))[:-1]
        return path[::-1] if self._is_backward(path) else path

    def tour_of(self, path: Array) -> Array:
        """Close a path that is being read. No tour can keep it backward, so that is noted."""
        if self._is_backward(path):
            for sentence in self.breaches(path):
                note_breach(ENDS_RULE, sentence)
        return np.append(path, self.joint)

    def _is_backward(self, path: Array) -> bool:
        return self.cities.symmetric and len(self.breaches(path[::-1])) < len(self.breaches(path))

    def breaches(self, path: Array) -> list[str]:
        """Name each chosen end that a path does not have."""
        return [
            f"the path {'ends' if at else 'starts'} at {quote(self.labels[path[at]])}, "
            f"and not at {quote(self.labels[city])}"
            for at, city in self.chosen.items()
            if len(path) and path[at] != city
        ]

    def with_joint(self, lists: Array, count: int) -> tuple[Array, Array]:
        """Add the joint to the neighbor lists. Return them and their legs, the shortest first.

        The joint is listed by each city at which a path can end. It lists the chosen ends, and then
        the cities whose neighbors are farthest, since ending there saves most.
        """
        cities = np.arange(self.joint)
        is_listed = np.isin(cities, [*self.chosen.values()]) | (len(self.chosen) < 2)
        joined = np.column_stack([lists, np.full(self.joint, self.joint)])
        joined[is_listed] = np.roll(joined[is_listed], 1, axis=1)
        remoteness = self.cities.pairs(cities[:, None], lists[:, :2]).sum(axis=1).astype(float)
        remoteness[[*self.chosen.values()]] = np.inf
        rows = np.vstack([joined[:, :count], np.argsort(-remoteness, kind="stable")[:count]])
        legs = self.distances.pairs(np.arange(self.joint + 1)[:, None], rows)
        order = np.argsort(legs, axis=1, kind="stable")
        return np.take_along_axis(rows, order, 1), np.take_along_axis(legs, order, 1)
