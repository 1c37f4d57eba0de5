"""Reading the orders of one table."""

from __future__ import annotations

import collections
import dataclasses
import math
from collections.abc import Sequence

import attrs
import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_tables import folded, is_missing
from hillwalk_vrp._fleet.statement import Loads, Order, Stop
from hillwalk_vrp._fleet.tables.cells import listed_sets, minutes_in, read_amounts
from hillwalk_vrp._fleet.tables.choices import read_choices
from hillwalk_vrp._fleet.tables.clock import Clock
from hillwalk_vrp._fleet.tables.places import Place, Places
from hillwalk_vrp._fleet.tables.rows import OrderRows
from hillwalk_vrp._fleet.tables.skills import Skills
from hillwalk_vrp._fleet.tables.terms import Demands, Timing, read_demands, read_timings

_PICKUPS = ("pickup", "backhaul")


@dataclasses.dataclass(frozen=True)
class Context:
    """What the other tables say about orders.

    Attributes
    ----------
    timings, demands
        Those of each row of the table of places.
    vehicles, depots
        The indexes of the vehicles for each name of a vehicle or a kind, and of a depot.
    """

    places: Places
    clock: Clock
    skills: Skills
    timings: Sequence[Timing]
    demands: Sequence[Demands]
    vehicles: dict[str, set[int]]
    depots: dict[str, set[int]]


class OrderReader:
    """Reads the rows of a table that are not depots. The names that it gives can repeat.

    Parameters
    ----------
    rows
        The table.
    context
        The other tables.
    amounts
        The demands and the pickup loads of those rows.
    first
        The ``source`` of the table's first row.
    """

    def __init__(
        self, rows: OrderRows, context: Context, amounts: Sequence[Array], first: int
    ) -> None:
        is_order = rows.types != "depot"
        self._columns = rows.columns.where(is_order)
        self._context = context
        self._indexes = np.flatnonzero(is_order).tolist()
        self._types = rows.types[is_order]
        self._ids = [rows.ids[index] for index in self._indexes]
        self._places = [rows.places[index] for index in self._indexes]
        self._origins = [rows.origins[index] for index in self._indexes]
        self._links = ["" if is_missing(x) else x for x in self._columns.peek("shipment")]
        self._names_depots = rows.names_depots
        self._demand, self._pickup = amounts
        self._first = first

    def read(self) -> list[Order]:
        pairs = self._pairs()
        orders = self._rows_as_orders()
        for pickup, delivery in pairs:
            orders[delivery] = self._joined(orders[pickup], orders[delivery], delivery)
        pickups = {pickup for pickup, _ in pairs}
        return [order for row, order in enumerate(orders) if row not in pickups]

    def _rows_as_orders(self) -> list[Order]:
        columns = self._columns
        clock = self._context.clock
        late_costs = read_amounts(columns, "late cost", math.nan, is_money=True)
        late_costs /= minutes_in(columns, "late cost", 1)
        (releases,) = clock.times(columns, {"release time": 0})
        timings = read_timings(columns, clock)
        pickup_timings = self._pickup_timings()
        demands = self._demands()
        deliveries, pickups = self._loads()
        orders = []
        for row, choice in enumerate(read_choices(columns)):
            place = self._places[row]
            origin = self._origins[row]
            name = self._ids[row] or place.name
            late_cost = None if math.isnan(late_costs[row]) else float(late_costs[row])
            timing = timings[row]
            if not origin and row in pickup_timings:
                timing = self._within(pickup_timings[row], timing, row)
            order = Order(
                name=name,
                stops=(self._stop(name, place, timing, late_cost, row),),
                delivery=deliveries[row],
                pickup=pickups[row],
                release=float(releases[row]),
                source=self._first + self._indexes[row],
                **demands[row]._asdict(),
                **choice._asdict(),
            )
            if origin:
                timing = self._within(pickup_timings[row], timing._replace(windows=()), row)
                stop = self._stop(name, origin, timing, late_cost, row)
                order = self._joined(attrs.evolve(order, stops=(stop,)), order, row)
            orders.append(order)
        return orders

    def _pickup_timings(self) -> dict[int, Timing]:
        """Read the columns for a pickup's times, in the rows that have a pickup."""
        has_origin = np.array([origin is not None for origin in self._origins], bool)
        wanted = has_origin | np.isin(self._types, _PICKUPS)
        wanted |= self._pickup.any(axis=1) & ~self._demand.any(axis=1)
        timings = read_timings(self._columns.where(wanted), self._context.clock, "pickup ")
        return dict(zip(np.flatnonzero(wanted).tolist(), timings, strict=True))

    def _demands(self) -> list[Demands]:
        context = self._context
        demands = read_demands(self._columns, context.skills, context.vehicles)
        if self._names_depots:
            based = listed_sets(self._columns, "depot", context.depots, "the name of a depot")
            demands = [x.and_also(Demands(vehicles=y)) for x, y in zip(demands, based, strict=True)]
        for row, places in enumerate(zip(self._places, self._origins, strict=True)):
            for place in places:
                if place and place.row is not None:
                    demands[row] = demands[row].and_also(context.demands[place.row])
        return demands

    def _loads(self) -> tuple[list[Loads], list[Loads]]:
        """A row's type says what becomes of its demand, unless it has a pickup load of its own."""
        is_plain = ~self._pickup.any(axis=1)
        is_pickup = (np.isin(self._types, _PICKUPS) & is_plain)[:, None]
        is_exchange = (self._types == "both")[:, None] & ("pickup load" not in self._columns)
        pickups = np.where(is_pickup | is_exchange, self._demand, self._pickup)
        deliveries = np.where(is_pickup, 0.0, self._demand)
        return list(map(tuple, deliveries.tolist())), list(map(tuple, pickups.tolist()))

    def _within(self, timing: Timing, other: Timing, row: int) -> Timing:
        joint = timing.within(other)
        if joint is None:
            raise self._error("expected a window within the hours of its place", row)
        return joint

    def _stop(
        self, name: str, place: Place, timing: Timing, late_cost: float | None, row: int
    ) -> Stop:
        if place.row is not None:
            timing = self._within(timing, self._context.timings[place.row], row)
        return Stop(
            name=name,
            place=self._context.places.number(place),
            windows=timing.windows,
            service=0.0 if math.isnan(timing.service) else timing.service,
            parking=0.0 if math.isnan(timing.parking) else timing.parking,
            late_cost=late_cost,
        )

    def _error(self, message: str, row: int) -> InputError:
        return InputError(message, self._columns.table.path, self._columns.rows[row].line)

    # Shipments.

    def _pairs(self) -> list[tuple[int, int]]:
        """Find the pickups and deliveries that share a shipment's name, or else an order's."""
        columns = self._columns
        links = self._links
        has_links = any(links)
        rows_of = collections.defaultdict(list)
        for row, link in enumerate(links if has_links else self._ids):
            if link and not self._origins[row]:
                rows_of[folded(link)].append(row)
        pairs = {
            link: (rows[0], rows[1]) if self._types[rows[0]] == "pickup" else (rows[1], rows[0])
            for link, rows in rows_of.items()
            if len(rows) == 2
            and sum(self._types[rows] == "pickup") == 1
            and self._places[rows[0]] is not self._places[rows[1]]
        }
        is_name = "order" not in columns
        if not (pairs or is_name) and has_links:
            has_pairs = any(len(rows) > 1 for rows in rows_of.values())
            why = "a shipment needs a row of the type pickup and one of the type delivery"
            columns.pass_over("shipment", why=why * has_pairs)
            return []
        columns.cells("shipment")
        for link, rows in rows_of.items():
            if has_links and pairs and link not in pairs and not (is_name and len(rows) == 1):
                wanted = "one pickup and one delivery, at two places,"
                raise self._error(f"expected {wanted} for {quote(links[rows[0]])}", rows[-1])
        if is_name:
            self._ids = [own or link for own, link in zip(self._ids, links, strict=True)]
        return list(pairs.values())

    def _joined(self, pickup: Order, delivery: Order, row: int) -> Order:
        """Make one shipment of the orders for its two ends."""
        loads = {x for each in (pickup, delivery) for x in (each.delivery, each.pickup) if any(x)}
        if len(loads) > 1:
            raise self._error("expected the same load at a shipment's pickup and delivery", row)
        if pickup.group is not None or delivery.group is not None:
            raise self._error("expected no alternatives for a shipment", row)
        name = self._links[row] if self._links[row] and pickup.source != delivery.source else ""
        name = name or str(delivery.name)
        stops = [pickup.stops[0], delivery.stops[0]]
        if stops[0].name == stops[1].name:
            ends = zip(stops, ("pickup", "delivery"), strict=True)
            stops = [attrs.evolve(stop, name=f"{stop.name} {end}") for stop, end in ends]
        demands = Demands(frozenset(map(str, pickup.skills)), pickup.vehicles).and_also(
            Demands(frozenset(map(str, delivery.skills)), delivery.vehicles)
        )
        skip_costs = [each.skip_cost for each in (pickup, delivery) if each.skip_cost is not None]
        return Order(
            name=name,
            stops=tuple(stops),
            carried=loads.pop() if loads else (),
            release=max(pickup.release, delivery.release),
            is_optional=pickup.is_optional or delivery.is_optional,
            skip_cost=max(skip_costs, default=None),
            priority=max(pickup.priority, delivery.priority),
            source=delivery.source,
            **demands._asdict(),
        )
