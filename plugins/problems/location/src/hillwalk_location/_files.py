"""Instances from a table of places, and the generator."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from hillwalk import Array, InputError
from hillwalk_location._instance import require_size
from hillwalk_tables import (
    POINT,
    Column,
    Columns,
    Layout,
    Table,
    find_columns,
    format_csv,
    great_circle,
    grid_columns,
    no_header,
    read_column,
    tell_of_grid,
)

_OF_SITES = ("opening", "running", "closing", "reopening", "capacity", "minimum", "level")
PLACES = Layout(
    "places",
    "A row for each site and each client, with a client's demand in each period. If some headings "
    "have the word demand, only those are periods.",
    [
        Column("kind", "choice", "What the row is.", ("type",), choices=("site", "client")),
        Column("name", "name", "Its name.", ("id",)),
        *POINT,
        Column(
            "opening",
            "amount",
            "What a site costs to open.",
            ("opening cost",),
            unit="money",
            default=0,
        ),
        Column(
            "running",
            "amount",
            "What it costs in each period.",
            ("running cost",),
            unit="money",
            default=0,
        ),
        Column(
            "closing",
            "amount",
            "What it costs to close.",
            ("closing cost",),
            unit="money",
            default=0,
        ),
        Column(
            "reopening",
            "amount",
            "What it costs to open again; by default as the first time.",
            ("reopening cost",),
            unit="money",
        ),
        Column(
            "capacity",
            "amount",
            "The most that it serves in a period.",
            unit="demand",
            default=math.inf,
        ),
        Column(
            "minimum", "amount", "The least that it serves while it runs.", unit="demand", default=0
        ),
        Column(
            "level",
            "amount",
            "Its level; the lowest serves clients, and each other the one below.",
            default=1,
        ),
    ],
    [("kind", "name", "x", "y"), ("kind", "name", "longitude", "latitude")],
    others="period",
)


def read_places(table: Table, rate: float) -> tuple[dict[str, Any], Array, bool]:
    """Give the instance, the points of the sites and then the clients, and if they are on Earth."""
    columns = find_columns(table, PLACES)
    if not (columns and columns.series()):
        wanted = "the columns kind, name, x and y, and one of demands for each period"
        raise no_header(table, wanted, PLACES)
    sites, clients = columns.by_kind(["site", "client"])
    series = _demand_columns(columns, sites)
    periods = len(series)
    on_earth = not ("x" in columns and "y" in columns)
    require_size(periods, len(sites.rows), len(clients.rows))
    columns.text("name", distinct=True)
    if not on_earth:
        columns.pass_over("latitude", "longitude")
    points = np.concatenate([_points(each, on_earth) for each in (sites, clients)])
    between, outward = np.split(
        rate * _distances(points, len(sites.rows), on_earth), [len(sites.rows)], axis=1
    )
    demands = np.array([clients.only(index, "demand").optional("demand", 0) for index in series])
    levels = np.unique(read_column(sites, "level"), return_inverse=True)[1]
    capacities, minimums = read_column(sites, "capacity"), read_column(sites, "minimum")
    sites.require(minimums <= capacities, "minimum", "no more than the capacity")
    opening = read_column(sites, "opening")
    reopening = sites.optional("reopening", -1)
    links = np.where(levels[:, None] + 1 == levels, between, np.inf)
    given = {
        "sites": sites.text("name"),
        "clients": clients.text("name"),
        "costs": np.where(levels[:, None] == 0, outward * demands[:, None], np.inf),
        "first": _spells(sites, opening, periods),
        "later": _spells(sites, np.where(reopening < 0, opening, reopening), periods),
        "demands": demands,
        "capacities": capacities,
        "minimums": minimums,
        "levels": levels,
        "links": np.broadcast_to(links, (periods, *links.shape)),
    }
    return given, points, on_earth


def _demand_columns(columns: Columns, sites: Columns) -> list[int]:
    """Take the columns of numbers that are headed "demand", or else all that sites leave blank."""
    numeric = set(columns.series())
    grid = [index for index in grid_columns(columns) if index in numeric]
    headed = [x for x in grid if "demand" in columns.header.cell(x).casefold()]
    series = columns.series(headed or grid)
    if not series:
        raise InputError("expected a column of demands", columns.table.path, columns.header.line)
    for index in (index for index in grid if index not in series):
        if re.search(r"\d$", columns.header.cell(index)):
            why = 'only the columns with the word "demand" are periods'
            columns.only(index, "period").pass_over("period", why=why)
    for index in series:
        column = sites.only(index, "demand")
        column.require(
            column.optional("demand", 0) == 0, "demand", "a blank, as a site has no demand,"
        )
    if len(headed) != 1:
        tell_of_grid(columns, series, unit="")
    return series


def _points(columns: Columns, on_earth: bool) -> Array:
    if on_earth:
        return columns.degrees()
    points = columns.numbers(["x", "y"]).astype(float)
    for axis, coordinates in zip("xy", points.T, strict=True):
        columns.require(np.abs(coordinates) <= 1e12, axis, "a number within 1e12 of 0")
    return points


def _distances(points: Array, sites: int, on_earth: bool) -> Array:
    """Measure from each site to each point: on Earth, in kilometers along a great circle."""
    if not on_earth:
        return np.asarray(np.linalg.norm(points[:sites, None] - points, axis=2))
    return great_circle(points[:sites, None], points)


def _spells(sites: Columns, opening: Array, periods: int) -> Array:
    """A spell pays to open, to run in each period, and to close unless it lasts to the end."""
    starts, ends = np.indices((periods, periods))
    running, closing = (read_column(sites, key)[:, None, None] for key in ("running", "closing"))
    return np.asarray(
        opening[:, None, None]
        + running * np.maximum(ends - starts + 1, 0)
        + closing * (ends + 1 < periods)
    )


def generate(
    clients: int, sites: int, periods: int, levels: int, limits: str, rng: np.random.Generator
) -> str:
    """A wave of demand crosses a square. About a quarter of the sites are worth running."""
    require_size(periods, sites, clients)
    if not (1 <= levels <= 9 and limits in ("none", "capacities", "both")):
        raise InputError("expected 1 to 9 levels, and limits of none, capacities or both")
    points = rng.integers(0, 101, (clients, 2))
    angle = rng.uniform(0, 2 * np.pi)
    phases = points @ [np.cos(angle), np.sin(angle)] / 20 + 0.7 * np.arange(periods)[:, None]
    sizes = rng.uniform(5, 35, clients) * rng.uniform(0.7, 1.3, phases.shape)
    demands = np.ceil(sizes * (1 + 0.9 * np.sin(phases))).astype(int)
    peak = demands.sum(axis=1).max()
    rows = []
    for level in range(1, levels + 1):
        count = max(1, sites >> (level - 1))
        wanted = max(1.0, count / 4)
        usual = 19 * demands.mean() * clients / wanted**1.5
        costs = np.ceil(
            usual * rng.uniform([0.3, 0.7, 0.05, 0.1], [1.5, 1.3, 0.3, 0.5], (count, 4))
        )
        capacities = np.ceil(peak / min(count, wanted * 1.2) * rng.uniform(1.0, 1.5, count)).astype(
            int
        )
        for site, place in enumerate(rng.integers(0, 101, (count, 2))):
            least = min(capacities[site] // 2, demands.sum(axis=1).min() // 2)
            bounds = [
                capacities[site] if limits != "none" else "",
                least if limits == "both" else "",
            ]
            rows.append(
                ["site", f"S{level}.{site + 1}", *place, *costs[site].astype(int), *bounds, level]
            )
    for client, place in enumerate(points):
        rows.append(
            ["client", f"C{client + 1}", *place, *[""] * len(_OF_SITES), *demands[:, client]]
        )
    header = ["kind", "name", "x", "y", *_OF_SITES, *(f"demand {x + 1}" for x in range(periods))]
    return format_csv([header, *rows])
