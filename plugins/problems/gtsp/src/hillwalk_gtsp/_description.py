"""What a tour through clusters adds to a description and to a picture: the places passed over."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import attrs
import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable
from hillwalk_pictures import colors, label_points, legend
from hillwalk_places import draw_places, draw_routes, frame
from hillwalk_tables import tidy
from hillwalk_tsplib import Distances

_MOST_DOTS = 2000
_MOST_NAMED = 100


class GtspView(Protocol):
    """What describing a plan needs of `Gtsp`."""

    size: int
    labels: Sequence[str | int]
    distances: Distances
    barrier: Any
    length_unit: str
    picture: Array | None
    cluster_names: list[Any]
    clusters: Array
    grouped: Array
    bounds: Array

    def is_drawn_in_degrees(self) -> bool: ...


def with_alternatives(problem: GtspView, tour: Array, description: Description) -> Description:
    """Add the places that are not visited, with what each would add in its cluster's turn."""
    turn_of = np.argsort(problem.clusters[tour])
    others = np.setdiff1d(np.arange(len(problem.labels)), tour)
    others = others[np.argsort(problem.clusters[others], kind="stable")]
    turns = turn_of[problem.clusters[others]]
    chosen = tour[turns]
    before = tour[turns - 1]
    after = tour[(turns + 1) % len(tour)]

    def through(cities: Array) -> Array:
        legs = np.array([problem.distances.pairs(*x) for x in ((before, cities), (cities, after))])
        has_roads = (legs != problem.barrier).all(axis=0) | (not problem.barrier)
        return np.where(has_roads, legs.sum(axis=0) * (len(tour) > 1), np.nan)

    extras = (through(others) - through(chosen)).tolist()
    rows = (
        (
            problem.labels[city],
            problem.cluster_names[problem.clusters[city]],
            problem.labels[rival],
            None if np.isnan(extra) else tidy(extra),
        )
        for city, rival, extra in zip(others.tolist(), chosen.tolist(), extras, strict=True)
    )
    alternatives = PlanTable(
        "alternatives",
        ["name", "cluster", "instead of", "extra distance"],
        rows,
        units={"extra distance": problem.length_unit},
        sources={"places": others},
    )
    return attrs.evolve(
        description,
        key_figures=[*description.key_figures, KeyFigure("places passed over", len(others))],
        tables=[*description.tables, alternatives],
    )


def draw(problem: GtspView, tour: Array, axes: Any) -> None:
    """Draw the tour, and tie each place that it passes over to the stop in its cluster."""
    from matplotlib.collections import LineCollection

    points = problem.picture
    assert points is not None
    palette = np.array(colors(problem.size + 1)[1:])  # The first color is the tour's.
    stars = []
    for stop in tour[np.argsort(problem.clusters[tour])].tolist():
        cluster = problem.clusters[stop]
        cities = problem.grouped[problem.bounds[cluster] : problem.bounds[cluster + 1]]
        stars.append(points[np.column_stack([cities, np.full_like(cities, stop)]).ravel()])
    axes.add_collection(LineCollection(stars, colors=palette.tolist(), linewidths=0.5, zorder=1))
    if len(points) <= _MOST_DOTS:
        size = np.clip(2500 / len(points), 3, 60)
        axes.scatter(*points.T, size, palette[problem.clusters], linewidths=0, zorder=2.5)
    legend(axes, dict(zip(problem.cluster_names, palette.tolist(), strict=True)), "cluster")
    draw_routes(axes, [points[np.append(tour, tour[0])]], ["tour"])
    names = [problem.labels[city] for city in tour.tolist()]
    draw_places(axes, points[tour], names, [np.argmin(tour)], home_label="start")
    if len(points) <= _MOST_NAMED:
        others = np.setdiff1d(np.arange(len(points)), tour)
        label_points(axes, points[others], [problem.labels[city] for city in others.tolist()])
    frame(axes, points, problem.is_drawn_in_degrees())
