"""Instances from tables of places."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_location._demands import demand_columns, demand_columns_by_kind
from hillwalk_location._instance import require_size
from hillwalk_location._layouts import CUSTOMERS, PLACES, SITES, TOWNS
from hillwalk_location._places import Places
from hillwalk_location._rules import CLOSED, FREE, OPEN
from hillwalk_tables import (
    Columns,
    Table,
    find_columns,
    folded,
    no_header,
    read_column,
    require_columns,
    unit_of,
)

_METERS = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "ft": 0.3048}
_STATES = {"open": OPEN, "closed": CLOSED, "candidate": FREE, "": FREE}
_ROUNDING = 1 + 1e-12  # A site at exactly the farthest distance is within it.


class Rows(NamedTuple):
    """The rows of the sites and of the clients, the columns of demands, and the tables' names."""

    sites: Columns
    clients: Columns
    series: list[int]
    tables: tuple[str, str] = (PLACES.name, PLACES.name)


def rows_of_one(table: Table, is_counted: bool) -> Rows:
    """Read a table with a kind. If the number of sites is limited, it can do without."""
    columns = find_columns(table, PLACES)
    towns = find_columns(table, TOWNS) if is_counted and not columns else None
    # Kinds under a heading that is not recognized must not make every row both kinds.
    if towns and not any("site" in _words_under(towns, index) for index in towns.others()):
        return Rows(towns, towns, demand_columns(towns))
    if columns is None:
        wanted = (
            "the columns kind, name, x and y; a table without a kind needs a table of customers "
            "beside it, or problem.site_count"
        )
        raise no_header(table, wanted, PLACES)
    kinds = np.array([kind.casefold() for kind in columns.text("kind")])
    columns.require(np.isin(kinds, ("site", "client", "customer")), "kind", "site or client")
    sites = columns.where(kinds == "site")
    clients = columns.where(kinds != "site")
    if not (sites.rows and clients.rows):
        kind = "client" if sites.rows else "site"
        raise InputError(f"expected at least one row of the kind {kind}", table.path)
    columns.text("name", distinct=True)
    return Rows(sites, clients, demand_columns_by_kind(columns, sites))


def rows_of_two(site_table: Table, client_table: Table) -> Rows:
    sites = require_columns(site_table, SITES)
    clients = require_columns(client_table, CUSTOMERS)
    rows = Rows(sites, clients, demand_columns(clients), (SITES.name, CUSTOMERS.name))
    demands = [clients.header.cell(index) for index in rows.series[:1]]
    for headings in (
        _headings(sites, "x") + _headings(clients, "x"),
        _headings(sites, "capacity", "minimum")[:1] + demands,
    ):
        if len({unit_of(heading) for heading in headings} - {None}) > 1:
            both = f"{quote(headings[1])} and the sites' {quote(headings[0])}"
            message = f"{both} state different units; use one"
            raise InputError(message, client_table.path, clients.header.line)
    return rows


def read_places(
    rows: Rows, rate: float, max_distance: float | None
) -> tuple[dict[str, Any], Places]:
    """Return what `Instance` takes, and the places. A leg that is too long costs infinity."""
    sites, clients, series, _ = rows
    periods = len(series) or 1
    require_size(periods, len(sites.rows), len(clients.rows))
    places = _places(rows, max_distance)
    between = places.distances(places.sites[:, None], places.sites)
    outward = places.distances(places.sites[:, None], places.clients)
    demands = np.ones((periods, len(clients.rows)))
    for period, index in enumerate(series):
        demands[period] = clients.only(index, "demand").optional("demand", 0)
    levels = np.unique(sites.optional("level", 1), return_inverse=True)[1]
    capacities = read_column(sites, "capacity")
    minimums = read_column(sites, "minimum")
    sites.require(minimums <= capacities, "minimum", "no more than the capacity")
    site_names = sites.text("name", distinct=True)
    client_names = clients.text("name", distinct=True)
    if levels.any():  # A shipment then goes to a client or a site, and names only one.
        is_own = ~np.isin(client_names, site_names)
        clients.require(is_own, "name", "a name that no site has, as there are levels,")
    opening = read_column(sites, "opening")
    reopening = sites.optional("reopening", -1)
    links = np.where(levels[:, None] + 1 == levels, rate * between, np.inf)
    can_serve = (levels[:, None] == 0) & (outward <= places.max_distances * _ROUNDING)
    given = {
        "sites": site_names,
        "clients": client_names,
        "costs": np.where(can_serve, rate * outward * demands[:, None], np.inf),
        "first": _spells(sites, opening, periods),
        "later": _spells(sites, np.where(reopening < 0, opening, reopening), periods),
        "demands": demands,
        "capacities": capacities,
        "minimums": minimums,
        "levels": levels,
        "links": np.broadcast_to(links, (periods, *links.shape)),
    }
    return given, places


def _places(rows: Rows, max_distance: float | None) -> Places:
    sites, clients, series, tables = rows
    on_earth = not all("x" in each and "y" in each for each in (sites, clients))
    if on_earth and not all("longitude" in x and "latitude" in x for x in (sites, clients)):
        message = "expected the sites' kind of coordinates: x and y, or latitude and longitude"
        raise InputError(message, clients.table.path, clients.header.line)
    for each in () if on_earth else (sites, clients):
        each.pass_over("latitude", "longitude")
    periods = [str(clients.header.cell(index)) for index in series]
    lengths = _headings(sites, "x") + _headings(clients, "x", "max distance")
    units = {
        "distance": "km" if on_earth else _unit(lengths),
        "demand": _unit(periods + _headings(sites, "capacity")),
        "money": _unit(_headings(sites, "opening", "running", "closing", "reopening")),
    }
    return Places(
        sites=_points(sites, on_earth),
        clients=_points(clients, on_earth),
        on_earth=on_earth,
        must_be=_must_be(sites),
        max_distances=_max_distances(clients, units["distance"], max_distance or math.inf),
        periods=periods,
        units=units,
        site_rows=(tables[0], sites.positions()),
        client_rows=(tables[1], clients.positions()),
    )


def _headings(columns: Columns, *names: str) -> list[str]:
    return [columns.heading(name) for name in names if name in columns]


def _unit(headings: list[str]) -> str:
    return next(filter(None, map(unit_of, headings)), "")


def _words_under(columns: Columns, index: int) -> set[str]:
    return {folded(row.cell(index)) for row in columns.rows} - {""}


def _points(columns: Columns, on_earth: bool) -> Array:
    if on_earth:
        return columns.degrees()
    points = columns.numbers(["x", "y"]).astype(float)
    for axis, coordinates in zip("xy", points.T, strict=True):
        columns.require(np.abs(coordinates) <= 1e12, axis, "a number within 1e12 of 0")
    return points


def _must_be(sites: Columns) -> Array:
    for index in sites.others():
        heading = set(folded(sites.header.cell(index)).replace("_", " ").split())
        words = _words_under(sites, index)
        if {"open", "closed"} & (heading | words) or {"existing", "must"} & (heading | words):
            why = 'to keep sites open or closed, write those words under the heading "must be"'
            sites.only(index, "state").pass_over("state", why=why)
    cells = [cell.casefold().strip("-") for cell in sites.cells("must be")]
    sites.require(np.isin(cells, list(_STATES)), "must be", "open, closed or a blank")
    return np.array([_STATES[cell] for cell in cells], np.int64)


def _max_distances(clients: Columns, unit: str, default: float) -> Array:
    """Read each client's own limit, in the unit of the distances."""
    limits = clients.optional("max distance", math.inf)
    stated = _unit(_headings(clients, "max distance"))
    if stated and not (stated in _METERS and unit in _METERS):
        message = f"expected a unit of length for {quote(clients.heading('max distance'))}"
        raise InputError(
            f"{message}, as for the coordinates", clients.table.path, clients.header.line
        )
    if stated:
        limits *= _METERS[stated] / _METERS[unit]
    is_blank = np.array([cell in ("", "-") for cell in clients.peek("max distance")])
    return np.where(is_blank, default, limits)


def _spells(sites: Columns, opening: Array, periods: int) -> Array:
    """A spell pays to open, to run in each period, and to close unless it lasts to the end."""
    starts, ends = np.indices((periods, periods))
    running, closing = (read_column(sites, key)[:, None, None] for key in ("running", "closing"))
    return np.asarray(
        opening[:, None, None]
        + running * np.maximum(ends - starts + 1, 0)
        + closing * (ends + 1 < periods)
    )
