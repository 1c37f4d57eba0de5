"""The model: the shortest cycle through exactly one city of each cluster."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Problem, Recipe, compiled, nonnegative, quote
from hillwalk_gtsp import _files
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

    # A move can replace a city, which the tour's own record of changes does not follow.
    copy_changes = Problem.copy_changes
    undo_changes = Problem.undo_changes

    layouts = (_files.CLUSTERED,)

    def read(self, path: Path) -> None:
        if looks_like_tsplib(path):
            self._take(*_files.from_tsplib(Document(path)))
        else:
            self._take(*_files.from_table(self.read_table(path)))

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
        visits: dict[int, int] = {}
        for label in solution:
            if (city := cities.get(str(label))) is None:
                raise InputError(f"city {quote(label)} is not in the instance")
            if (cluster := int(self.clusters[city])) in visits:
                raise InputError(
                    f"cluster {quote(self.cluster_names[cluster])} is visited twice, by "
                    f"{quote(self.labels[visits[cluster]])} and {quote(label)}"
                )
            visits[cluster] = city
        for cluster in () if partial else sorted(set(range(self.size)) - visits.keys()):
            raise InputError(f"cluster {quote(self.cluster_names[cluster])} is not visited")
        return np.array(list(visits.values()), np.int64)

    def plot(self, values: Array, axes: Any) -> None:
        super().plot(values, axes)
        assert self.picture is not None
        size = min(60, 6000 / len(self.clusters))
        axes.scatter(
            *self.picture.T, size, self.clusters % 20, cmap="tab20", vmin=0, vmax=19, linewidths=0
        )
