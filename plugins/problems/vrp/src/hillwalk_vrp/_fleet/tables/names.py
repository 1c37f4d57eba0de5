"""Giving every order and stop a name of its own."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence

import attrs

from hillwalk import quote, warn
from hillwalk_tables import Columns
from hillwalk_vrp._fleet.statement import Order


def revised(orders: list[Order], further: list[Order]) -> list[Order]:
    """Add further orders. Each takes the place of any that has its name."""
    waiting = {order.name: index for index, order in enumerate(orders)}
    joined = list(orders)
    for order in further:
        if order.name in waiting:
            joined[waiting.pop(order.name)] = order
        else:
            joined.append(order)
    return joined


def with_distinct_names(orders: list[Order], tables: Sequence[Columns]) -> list[Order]:
    """Add a count to each name that repeats, as in Shop (2), and tell the user of the first."""
    given = {stop.name for order in orders for stop in order.stops}
    taken: set[str | int] = set()
    counts: dict[str | int, int] = {}
    named = []
    for order in orders:
        stops = []
        for stop in order.stops:
            name = stop.name
            while name in taken or (name != stop.name and name in given):
                if not counts:
                    _tell_of_repeat(order, tables)
                counts[stop.name] = counts.get(stop.name, 1) + 1
                name = f"{stop.name} ({counts[stop.name]})"
            taken.add(name)
            stops.append(stop if name == stop.name else attrs.evolve(stop, name=name))
        is_same = all(x is y for x, y in zip(stops, order.stops, strict=True))
        name = stops[0].name if len(stops) == 1 else order.name
        named.append(order if is_same else attrs.evolve(order, name=name, stops=tuple(stops)))
    return named


def _tell_of_repeat(order: Order, tables: Sequence[Columns]) -> None:
    starts = [0, *itertools.accumulate(len(table.rows) for table in tables)]
    index = bisect.bisect(starts, order.source) - 1
    table = tables[index]
    message = f"{quote(order.name)} appears again, and is read as a further order"
    warn(message, table.table.path, table.rows[order.source - starts[index]].line)
