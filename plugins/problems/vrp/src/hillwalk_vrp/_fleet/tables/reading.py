"""Reading all of an instance's tables, in the order in which they depend on each other."""

from __future__ import annotations

import dataclasses
import itertools
from pathlib import Path

import attrs
import numpy as np

from hillwalk import Array, InputError, account_of, note_unread, quote
from hillwalk_tables import Columns, Layout, Table, find_columns, heading_words, key_of, no_header
from hillwalk_vrp._depot import DEPOT_WORD
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Order, Statement
from hillwalk_vrp._fleet.tables.book import Book
from hillwalk_vrp._fleet.tables.cells import filled
from hillwalk_vrp._fleet.tables.clock import Clock
from hillwalk_vrp._fleet.tables.declared import LAYOUTS
from hillwalk_vrp._fleet.tables.declared.breaks import BREAKS
from hillwalk_vrp._fleet.tables.declared.orders import (
    DEPOTS,
    DEPOTS_WITH_FLEET,
    FURTHER_ORDERS,
    ORDERS,
    ORDERS_ALONE,
    PLACES,
)
from hillwalk_vrp._fleet.tables.declared.vehicles import FURTHER_VEHICLE_TITLES, VEHICLES
from hillwalk_vrp._fleet.tables.declared.words import MONEY
from hillwalk_vrp._fleet.tables.depots import Depots, homes_named, unmarked_depots
from hillwalk_vrp._fleet.tables.homes import Homes
from hillwalk_vrp._fleet.tables.identical import identical_vehicles
from hillwalk_vrp._fleet.tables.loads import Loads
from hillwalk_vrp._fleet.tables.matrices import Matrices
from hillwalk_vrp._fleet.tables.names import revised, with_distinct_names
from hillwalk_vrp._fleet.tables.orders import Context, OrderReader
from hillwalk_vrp._fleet.tables.own_columns import OwnColumns, Source
from hillwalk_vrp._fleet.tables.places import Place, Places
from hillwalk_vrp._fleet.tables.profiles import Profiles
from hillwalk_vrp._fleet.tables.rows import OrderRows, read_types
from hillwalk_vrp._fleet.tables.skills import Skills
from hillwalk_vrp._fleet.tables.terms import read_demands, read_timings
from hillwalk_vrp._fleet.tables.vehicles import Fleet, read_vehicles

_FORMS = (
    'a table of orders with "order" or "place", "x" and "y", or "latitude" and "longitude"; a '
    "VROOM request; or a published instance"
)


def read_tables(path: Path, settings: Settings) -> Statement:
    """Read a workbook, a folder of tables, or one table of orders. Raises InputError."""
    return _Reading(_Tables.at(path, settings), settings).statement()


@dataclasses.dataclass(frozen=True)
class _Tables:
    """The tables of one instance, found but not yet read.

    Attributes
    ----------
    usual_types
        For each table of orders, the type of a row that states none.
    revision
        The one among those that ``problem.orders`` names.
    """

    orders: OwnColumns
    usual_types: list[str]
    revision: Columns | None
    vehicles: Columns | None
    depots: Columns | None
    places: Columns | None
    breaks: Columns | None
    matrices: Matrices

    @classmethod
    def at(cls, path: Path, settings: Settings) -> _Tables:
        # These accounts come before the tables' own, so that their columns are the ones kept.
        fleet = account_of(("vehicles", id(settings)), lambda: OwnColumns(VEHICLES.name))
        orders = account_of(("orders", id(settings)), lambda: OwnColumns(ORDERS.name))
        book = Book(settings, path, LAYOUTS)
        vehicles = book.columns(VEHICLES, FURTHER_VEHICLE_TITLES)
        fleet.tables.extend([vehicles] if vehicles else [])
        form = ORDERS if vehicles else ORDERS_ALONE
        orders.tables.append(_orders_in(book.main, form))
        usual_types = [""]
        for title, usual_type in FURTHER_ORDERS.items():
            if table := book.titled(title):
                orders.tables.append(_orders_in(table, form, may_be_empty=True))
                usual_types.append(usual_type)
        revision = None
        if settings.orders and (table := settings.other_table(path, form, settings.orders)):
            revision = _orders_in(table, form, may_be_empty=True)
            orders.tables.append(revision)
            usual_types.append("")
        depots = book.columns(DEPOTS if vehicles else DEPOTS_WITH_FLEET)
        places = book.columns(PLACES)
        breaks = book.columns(BREAKS)
        meanings = ("profile", "kind", "vehicle")
        profiles = [x for meaning in meanings for x in vehicles.peek(meaning)] if vehicles else []
        matrices = Matrices(book, path, settings, profiles)
        for title, part in book.left_over().items():
            note_unread(f"the table {quote(title)}", part.path, why="there is another of its kind")
        return cls(orders, usual_types, revision, vehicles, depots, places, breaks, matrices)


def _orders_in(table: Table, form: Layout, *, may_be_empty: bool = False) -> Columns:
    if columns := find_columns(table, form, may_be_empty=may_be_empty):
        return columns
    raise no_header(table, _FORMS, form)


class _Reading:
    """Makes a statement of some tables."""

    def __init__(self, tables: _Tables, settings: Settings) -> None:
        self._tables = tables
        self._settings = settings
        self._clock = Clock()
        self._places = Places(tables.matrices.names())
        self._listed = self._read_places()
        self._timings = read_timings(tables.places, self._clock) if tables.places else []
        self._depots = Depots(self._places, self._timings)
        self._own_depots = self._read_depots()
        typed = zip(tables.orders.tables, tables.usual_types, strict=True)
        self._rows = [OrderRows(x, self._places, usual) for x, usual in typed if x.rows]
        self._read_depot_rows()
        vehicles = tables.vehicles
        self._homes = Homes(vehicles, self._places, self._depots) if vehicles else None
        self._fleet_columns = self._table_of_fleet()
        orders = [rows.columns for rows in self._rows]
        self._loads = Loads(orders, self._fleet_columns, is_set=bool(settings.capacity))
        self._skills = Skills([*orders, *filter(None, [tables.places])], vehicles)
        has_speeds = bool(filled(self._fleet_columns, "speed").any())
        self._profiles = Profiles(tables.matrices, self._places, settings, has_speeds=has_speeds)

    def statement(self) -> Statement:
        tables = self._tables
        places = self._places
        fleet = self._read_fleet()
        orders = self._read_orders(fleet)
        depots = self._depots.stated({str(x.name) for order in orders for x in order.stops})
        profiles, units = self._profiles.build(self._clock, self._sequences(), self._by_length())
        vehicles = tables.vehicles
        return Statement(
            places=[place.name for place in places.used],
            profiles=profiles,
            depots=depots,
            vehicles=fleet.vehicles,
            orders=orders,
            loads=self._loads.names,
            points=places.all_points(),
            on_sphere=bool(places.on_sphere),
            units=attrs.evolve(units, money=self._money()),
            backhauls="after" if any("backhaul" in x.types for x in self._rows) else "mixed",
            order_column=tables.orders,
            vehicle_column=OwnColumns(VEHICLES.name, [vehicles]) if vehicles else None,
            source=Source(
                order_rows=range(sum(len(rows.types) for rows in self._rows)),
                vehicle_rows=range(len(vehicles.rows)) if vehicles else None,
            ),
        )

    # Places and depots.

    def _read_places(self) -> list[Place]:
        columns = self._tables.places
        listed = self._places.define(columns, ("place", "id")) if columns else []
        for row, place in enumerate(listed):
            place.row = row
        return listed

    def _read_depots(self) -> list[Place]:
        """Add the depots of their own table, which it returns, and those among the places."""
        columns = self._tables.depots
        own = self._places.define(columns, ("depot", "id")) if columns else []
        for place, timing in zip(
            own, read_timings(columns, self._clock) if columns else [], strict=True
        ):
            self._depots.add(place, timing)
        if self._tables.places:
            for place in itertools.compress(
                self._listed, read_types(self._tables.places) == "depot"
            ):
                self._depots.add(place)
        return own

    def _read_depot_rows(self) -> None:
        """Add the depots that have rows among the orders."""
        main = self._rows[0]
        vehicles = self._tables.vehicles
        loads = main.loads()
        names = [place.name for place in main.places]
        if not (self._depots.numbers or "depot" in main.types):
            homes = homes_named(vehicles)
            is_home = [key_of(x.name) in homes and x.row is None for x in main.places]
            main.types[np.array(is_home) & (loads == 0)] = "depot"
            has_starts = vehicles and filled(vehicles, "start x", "start latitude").any()
            if not (homes or has_starts):
                self._guess_depots(names, loads)
        for rows in self._rows:
            is_depot = rows.types == "depot"
            timings = (
                read_timings(rows.columns.where(is_depot), self._clock) if is_depot.any() else []
            )
            places = itertools.compress(rows.places, is_depot)
            for place, timing in zip(places, timings, strict=True):
                self._depots.add(place, timing)

    def _guess_depots(self, names: list[str], loads: Array) -> None:
        """Take a place that is called a depot, or else look among the orders."""
        main = self._rows[0]
        called = [place for place in self._listed if DEPOT_WORD.search(place.name)]
        for place in (place for place in called if place not in main.places):
            self._depots.add(place)
        if not self._depots.numbers:
            main.types[unmarked_depots(main.columns, names, loads)] = "depot"

    def _sequences(self) -> list[list[Place]]:
        """List the orders in which the rows of a matrix without names can be."""
        by_row = [
            place
            for rows in self._rows
            for pair in zip(rows.origins, rows.places, strict=True)
            for place in pair
            if place
        ]
        homes = [*self._homes.starts, *self._homes.ends] if self._homes else []
        others = dict.fromkeys([*self._depots.numbers, *filter(None, homes)])
        sequences = []
        for sequence in (self._listed, by_row, list(dict.fromkeys(by_row))):
            given = set(sequence)
            sequences.append([*(place for place in others if place not in given), *sequence])
        return sequences

    # Vehicles.

    def _table_of_fleet(self) -> Columns:
        """Return the table that has the capacities."""
        depots = self._tables.depots
        has_fleet = depots and filled(depots, "capacity", "vehicles", "speed").any()
        return self._tables.vehicles or (depots if depots and has_fleet else self._rows[0].columns)

    def _read_fleet(self) -> Fleet:
        columns = self._fleet_columns
        breaks = self._tables.breaks
        if self._homes:
            capacities = self._loads.capacities()
            skills = self._skills.offers(columns)
            return read_vehicles(
                columns, breaks, self._homes, self._profiles, self._clock, capacities, skills
            )
        main = self._rows[0]
        is_depot = zip(main.places, main.types == "depot", strict=True)
        among_orders = [place if is_it else None for place, is_it in is_depot]
        return identical_vehicles(
            columns,
            among_orders if columns is main.columns else self._own_depots,
            breaks,
            self._places,
            self._depots,
            self._loads,
            self._profiles,
            self._clock,
            max(1, sum(int((rows.types != "depot").sum()) for rows in self._rows)),
        )

    def _by_length(self) -> Columns | None:
        """Return a column of the vehicles that needs distances, if there is one."""
        vehicles = self._tables.vehicles
        for meaning in ("distance cost", "max distance"):
            if vehicles and filled(vehicles, meaning).any():
                return vehicles.only(vehicles.index_of[meaning], "length")
        return None

    def _money(self) -> str:
        """Return the currency, if the headings of the costs state just one."""
        tables = filter(None, [self._tables.vehicles, *self._tables.orders.tables])
        headings = (x.heading(name) for x in tables for name in x.index_of if "cost" in name)
        stated = {x for each in headings for x in heading_words(each)}.intersection(MONEY.split())
        return stated.pop().upper() if len(stated) == 1 else ""

    # Orders.

    def _read_orders(self, fleet: Fleet) -> list[Order]:
        listed = self._tables.places
        context = Context(
            self._places,
            self._clock,
            self._skills,
            self._timings,
            read_demands(listed, self._skills, fleet.names) if listed else [],
            fleet.names,
            self._vehicles_by_depot(fleet),
        )
        orders: list[Order] = []
        first = 0
        for index, rows in enumerate(self._rows):
            is_order = rows.types != "depot"
            if is_order.any():
                own = OrderReader(rows, context, self._loads.amounts(index, is_order), first).read()
                has_ids = "order" in rows.columns or "shipment" in rows.columns
                replaces = has_ids and rows.columns is self._tables.revision
                orders = revised(orders, own) if replaces else [*orders, *own]
            first += len(rows.types)
        if not orders:
            columns = self._rows[0].columns
            raise InputError("expected at least one order", columns.table.path, columns.header.line)
        return with_distinct_names(orders, self._tables.orders.tables)

    def _vehicles_by_depot(self, fleet: Fleet) -> dict[str, set[int]]:
        based: dict[Place, set[int]] = {place: set() for place in self._depots.numbers}
        depots = list(based)
        for index, vehicle in enumerate(fleet.vehicles):
            base = (
                self._homes.base(vehicle.source)
                if self._homes
                else depots[vehicle.start_depot or 0]
            )
            if base:
                based.setdefault(base, set()).add(index)
        return {alias: indexes for place, indexes in based.items() for alias in place.aliases}
