"""The model: the shortest cycle through exactly one city of each cluster."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import (
    Array,
    Cell,
    Description,
    InputError,
    Problem,
    Recipe,
    compiled,
    nonnegative,
    note_breach,
    quote,
)
from hillwalk_gtsp import _description, _files
from hillwalk_gtsp._neighbors import nearest_clusters
from hillwalk_places import Places
from hillwalk_tsp import Touring
from hillwalk_tsplib import Document, looks_like_tsplib


class Gtsp(Touring):
    """The generalized TSP: visit one city of each cluster and return, by the shortest route.

    It reads GTSPLIB files, or a table of places with a column ``cluster``. A solution lists the
    chosen cities' ids or names in visiting order. The size is the number of clusters.
    """

    trial_evaluations = 150
    example = Path(__file__).with_name("examples") / "depots.csv"
    full_example = Path(__file__).with_name("examples") / "parcel-points.csv"
    visiting_rule = "one place in each cluster"

    # A move can replace a city, which the tour's own record of changes does not follow.
    copy_changes = Problem.copy_changes
    undo_changes = Problem.undo_changes

    layouts = (_files.CLUSTERED,)

    def read(self, path: Path) -> None:
        if looks_like_tsplib(path):
            self._take(*_files.from_tsplib(Document(path)))
        else:
            places, clusters, unit = _files.from_table(self.read_table(path))
            self._take(places, clusters)
            self.length_unit = unit

    def load(self, data: Any) -> None:
        self._take(*_files.from_memory(data))
        self._note_unread_keys(data, "clusters")

    def _take(self, places: Places, names: list[Any]) -> None:
        if len(names) != len(places.labels):
            raise InputError(
                f"expected a cluster for each of {len(places.labels)} cities, got {len(names)}"
            )
        self.take_places(places)
        self.cluster_names = list(dict.fromkeys(names))
        numbers = {name: number for number, name in enumerate(self.cluster_names)}
        self.size = len(numbers)
        self.clusters = np.array([numbers[each] for each in names], np.int64)
        # The cities of cluster k are `grouped[bounds[k] : bounds[k + 1]]`.
        self.grouped = np.argsort(self.clusters, kind="stable")
        self.bounds = np.searchsorted(self.clusters[self.grouped], np.arange(self.size + 1))

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _files.generate(size, rng)

    def blank(self) -> Array:
        return np.asarray(self.grouped[self.bounds[:-1]])

    def setup(self) -> None:
        super().setup()
        self.chosen = self.blank()

    def defaults(self) -> dict[str, Any]:
        ordering = "tsp:two-opt" if self.distances.symmetric else "tsp:or-opt"
        return {
            "construction": "gtsp:farthest-insertion"
            if self.size <= 3000
            else "gtsp:nearest-cluster",
            "neighborhood": [ordering, "gtsp:reinsert", "gtsp:redraw"],
            "perturbation": ["tsp:segment-swap", "gtsp:redraw"],
            "recombination": "gtsp:cluster-order",
        }

    def default_search(self, seconds: float) -> Any:
        if (self.size / 300) ** 2 <= seconds < math.inf:
            return Recipe.load("gtsp:gtsp/memetic").table["search"]
        # A kick is local, so on a long tour only a few can afford the choice over all clusters.
        rarer = {"search.improver.chance": min(1.0, (300 / self.size) ** 2)}
        return Recipe.load("gtsp:gtsp/iterated").with_options(settings=rarer).table["search"]

    def find_nearest(self, count: int, inward: bool) -> Array:
        return nearest_clusters(self.distances, self.clusters, count, inward)

    @compiled
    def cities_in(self, cluster: int) -> Array:
        return self.grouped[self.bounds[cluster] : self.bounds[cluster + 1]]

    @compiled
    def city_of(self, anchor: int) -> int:
        return nonnegative(self.chosen[nonnegative(anchor)])

    @compiled
    def anchor_of(self, city: int) -> int:
        return nonnegative(self.clusters[nonnegative(city)])

    @compiled
    def track(self, values: Array) -> None:
        self.tour.locate(values)
        for city in values:
            self.chosen[self.anchor_of(city)] = city

    @compiled
    def choose(self, values: Array, city: int) -> None:
        """Put a city in the place of the one that now stands for its cluster."""
        cluster = self.anchor_of(city)
        self.tour.put(values, self.tour.positions[self.chosen[cluster]], city)
        self.chosen[cluster] = city

    def export(self, values: Array) -> Any:
        return [self.labels[city] for city in np.roll(values, -int(np.argmin(values))).tolist()]

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not isinstance(solution, list | tuple):
            raise InputError(f"expected a list with a city of each cluster, got {quote(solution)}")
        cities = {str(label): city for city, label in enumerate(self.labels)}
        for label in (each for each in solution if str(each) not in cities):
            raise InputError(f"city {quote(label)} is not in the instance")
        visits, repeats = self._first_visits([cities[str(label)] for label in solution])
        for sentence in (*repeats, *(() if partial else self._unvisited(visits).values())):
            raise InputError(sentence)
        return np.array(list(visits.values()), np.int64)

    def _first_visits(self, cities: list[int]) -> tuple[dict[int, int], list[str]]:
        """Return the first of ``cities`` in each cluster, and a sentence for each further one."""
        visits: dict[int, int] = {}
        repeats = []
        for city in cities:
            if (cluster := int(self.clusters[city])) in visits:
                repeats.append(
                    f"cluster {quote(self.cluster_names[cluster])} is visited twice, by "
                    f"{quote(self.labels[visits[cluster]])} and {quote(self.labels[city])}"
                )
            visits.setdefault(cluster, city)
        return visits, repeats

    def _unvisited(self, visits: dict[int, int]) -> dict[int, str]:
        return {
            cluster: f"cluster {quote(name)} is not visited"
            for cluster, name in enumerate(self.cluster_names)
            if cluster not in visits
        }

    def check_visits(self, tour: Array) -> tuple[Array, list[Array]]:
        visits, repeats = self._first_visits(tour.tolist())
        unvisited = self._unvisited(visits)
        for sentence in (*repeats, *unvisited.values()):
            note_breach(self.visiting_rule, sentence)
        members = np.split(self.grouped, self.bounds[1:-1])
        return np.array(list(visits.values()), np.int64), [members[each] for each in unvisited]

    def more_stop_columns(self, tour: Array) -> dict[str, list[Cell]]:
        return {"cluster": [self.cluster_names[each] for each in self.clusters[tour].tolist()]}

    def describe_solution(self, values: Array) -> Description:
        return _description.with_alternatives(self, values, super().describe_solution(values))

    def plot(self, values: Array, axes: Any) -> None:
        _description.draw(self, values, axes)
