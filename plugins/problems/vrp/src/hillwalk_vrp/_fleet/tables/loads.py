"""The kinds of load: which column of the orders goes with which capacity, and in what unit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote, warn
from hillwalk_tables import Columns, heading_words, is_missing, is_number
from hillwalk_vrp._fleet.tables.cells import read_amounts
from hillwalk_vrp._fleet.tables.declared import words as known

_SIZES = {
    "weight": {"kg": 1.0, "t": 1000.0, "lb": 0.45359237, "g": 0.001},
    "volume": {"m3": 1.0, "l": 0.001, "cuft": 0.028316846592},
}
_NOUNS = {"weight": {*known.WEIGHT.split(), "payload"}, "volume": set(known.VOLUME.split())}
_LIMITING = set(f"{known.CAPACITY} {known.MOST}".split())
_PICKING = set(f"{known.PICK} return returns backhaul back".split())
_IDLE = {
    *_LIMITING,
    *_PICKING,
    *f"{known.ANY_LOAD} {known.AROUND_LOAD} {known.DROP} {known.VEHICLE}".split(),
    *("order", "gross", "net", "to", "out", "back", "carrying", "tank", "space", "empties"),
}
# A limit on these is for each order by itself, not for their sum.
_NOT_SUMMED = {"height", "width", "length", "temperature", "temp", "age", "time", "min", "h", "s"}
_SAME = {"seat": "passenger", "rollcage": "cage", "package": "parcel", "boxe": "box"}
_FAMILIES = ("demand", "pickup load")


class _Measure(NamedTuple):
    """A column of amounts. Its noun is empty if the heading does not say what they measure."""

    column: Columns
    noun: str
    number: str
    unit: str

    @property
    def heading(self) -> str:
        return self.column.heading("amount")

    @property
    def key(self) -> tuple[str, str]:
        return self.noun, self.number


def _measure(columns: Columns, index: int) -> _Measure:
    column = columns.only(index, "amount")
    words = heading_words(column.heading("amount"))
    if "ft" in words:
        words = [*(word for word in words if word != "3"), "cuft"]
    elif "cubic" in words and "m" in words:
        words.append("m3")
    number = next((word for word in words if word.isdecimal() and word != "1"), "")
    for noun, sizes in _SIZES.items():
        if unit := next((word for word in words if word in sizes), ""):
            return _Measure(column, noun, number, unit)
    nouns = [noun for noun, own in _NOUNS.items() if own.intersection(words)]
    rest = [x.removesuffix("s") for x in words if x not in _IDLE and not x.isdecimal()]
    counted = " ".join(_SAME.get(word, word) for word in rest)
    return _Measure(column, nouns[0] if nouns and not counted else counted or "", number, "")


def _declared(columns: Columns, meaning: str) -> list[_Measure]:
    return [_measure(columns, each.index_of[meaning]) for each in columns.each(meaning)]


def _undeclared(columns: Columns) -> list[_Measure]:
    """List the further columns of numbers, which may count something of the user's own."""
    measures = (_measure(columns, index) for index in columns.others())
    return [
        each
        for each in measures
        if each.noun not in ("", *_SIZES)
        and _NOT_SUMMED.isdisjoint(heading_words(each.heading))
        and all(is_number(x) or is_missing(x) for x in set(each.column.peek("amount")))
    ]


class Loads:
    """The loads that the orders have and the vehicles limit.

    Parameters
    ----------
    orders
        The tables of orders.
    fleet
        The table that has the capacities.
    is_set
        Whether a parameter gives a capacity, for the first kind of load.

    Attributes
    ----------
    names
        The name of each kind of load, with its unit in brackets.
    """

    def __init__(self, orders: Sequence[Columns], fleet: Columns, *, is_set: bool) -> None:
        self._rows = len(fleet.rows)
        self._limits = self._capacities(orders, fleet)
        if not self._limits:
            self._limits = _lone_load(orders[0], is_set=is_set)
        self._is_stated = "capacity" in fleet or not is_set
        self._amounts: list[dict[tuple[str, int], _Measure]] = list(map(self._matched, orders))
        used = sorted({load for amounts in self._amounts for _, load in amounts})
        for limit in (x for load, x in enumerate(self._limits) if load not in used):
            limit.column.pass_over("amount", why="no column of the orders gives such a load")
        if self._limits and not used and any(self._limits[0].column.peek("amount")):
            _refuse_capacity(orders[0], self._limits[0].heading)
        self._used = used
        self.names = list(map(self._name, used))

    def capacities(self) -> Array:
        """Return a row of capacities for each row of the fleet's table, with NaN for a blank."""
        if not (self._is_stated and self._used):
            return np.full((self._rows, len(self._used)), math.nan)
        limits = [self._limits[load].column for load in self._used]
        return np.column_stack([read_amounts(each, "amount", math.nan) for each in limits])

    def capacity_columns(self) -> list[Columns]:
        return [self._limits[load].column for load in self._used]

    def amounts(self, table: int, wanted: Array) -> list[Array]:
        """Return the demands and the pickup loads of some rows of one table of orders."""
        arrays = {name: np.zeros((wanted.sum(), len(self._used))) for name in _FAMILIES}
        for (family, load), measure in self._amounts[table].items():
            sizes = _SIZES.get(measure.noun, {})
            units = measure.unit, self._unit(load)
            factor = sizes[units[0]] / sizes[units[1]] if {*units} <= sizes.keys() else 1.0
            amounts = read_amounts(measure.column.where(wanted), "amount", 0.0)
            arrays[family][:, self._used.index(load)] = amounts * factor
        return list(arrays.values())

    def _capacities(self, orders: Sequence[Columns], fleet: Columns) -> list[_Measure]:
        counted = {each.key for columns in orders for each in _undeclared(columns)}
        further = [x for x in _undeclared(fleet) if x.key in counted and _is_limit(x)]
        limits: dict[tuple[str, str], _Measure] = {}
        # "Max weight" is a capacity sooner than "weight" is.
        for each in sorted([*_declared(fleet, "capacity"), *further], key=_is_limit, reverse=True):
            first = limits.setdefault(each.key, each)
            if first is not each:
                each.column.pass_over("amount", why=f"{quote(first.heading)} gives that capacity")
        return sorted(limits.values(), key=lambda each: each.column.index_of["amount"])

    def _matched(self, columns: Columns) -> dict[tuple[str, int], _Measure]:
        """Give each column of amounts its load: by what it measures, or for want of another."""
        keys = [limit.key for limit in self._limits]
        offered = [(family, x) for family in _FAMILIES for x in _declared(columns, family)]
        for each in _undeclared(columns):
            if each.key in keys and not _is_limit(each):
                is_pickup = not _PICKING.isdisjoint(heading_words(each.heading))
                offered.append((_FAMILIES[is_pickup], each))
        matched: dict[tuple[str, int], _Measure] = {}
        for family, each in offered:
            if each.key in keys:
                matched.setdefault((family, keys.index(each.key)), each)
        for family, each in offered:
            if any(each is other for other in matched.values()):
                continue
            free = [x for x in range(len(keys)) if self._may_take(x, family, each, matched)]
            if len(free) == 1:
                matched[family, free[0]] = each
                if len(offered) > 1 or len(keys) > 1:
                    limit = quote(self._limits[free[0]].heading)
                    message = f"{quote(each.heading)} counts against {limit}"
                    warn(message, columns.table.path, columns.header.line, calm=True)
            else:
                why = "no capacity is for it; name the load alike in both, as in capacity (kg)"
                each.column.pass_over("amount", why=why)
        return matched

    def _may_take(
        self, load: int, family: str, offer: _Measure, matched: dict[tuple[str, int], _Measure]
    ) -> bool:
        """Say whether a load is free for a column, and at most one of their headings has a noun."""
        others = [each for (_, own), each in matched.items() if own == load]
        nouns = {each.noun for each in (self._limits[load], offer, *others)} - {""}
        is_money = not set(known.MONEY.split()).isdisjoint(heading_words(offer.heading))
        return (family, load) not in matched and len(nouns) <= 1 and not is_money

    def _measures(self, load: int) -> list[_Measure]:
        amounts = (x for each in self._amounts for (_, own), x in each.items() if own == load)
        return [self._limits[load], *amounts]

    def _unit(self, load: int) -> str:
        return next((each.unit for each in self._measures(load) if each.unit), "")

    def _name(self, load: int) -> str:
        noun = next((each.noun for each in self._measures(load) if each.noun), "load")
        plural = noun if noun in ("load", "ldm", "colli", *_SIZES) else f"{noun}s"
        unit = self._unit(load)
        parts = (plural.replace("boxs", "boxes"), self._limits[load].number, unit and f"({unit})")
        return " ".join(filter(None, parts))


def _is_limit(measure: _Measure) -> bool:
    return not _LIMITING.isdisjoint(heading_words(measure.heading))


def _lone_load(orders: Columns, *, is_set: bool) -> list[_Measure]:
    """Return the load that a parameter limits, where the tables have no capacity."""
    offered = [each for family in _FAMILIES for each in _declared(orders, family)]
    if is_set and not offered:
        _refuse_capacity(orders, "problem.capacity")
    loaded = [x for x in offered if any(cell.strip("0.,-") for cell in x.column.peek("amount"))]
    if loaded and not is_set:
        advice = 'add a column such as "capacity (kg)", or --set problem.capacity=N'
        message = f"{quote(loaded[0].heading)} gives loads, so say what a vehicle carries: {advice}"
        raise InputError(message, orders.table.path, orders.header.line)
    return offered[:1] if is_set else []


def _refuse_capacity(orders: Columns, capacity: str) -> None:
    unread = [*orders.others(), *orders.repeated.get("demand", ())]
    others = ", ".join(quote(orders.header.cell(index)) for index in unread)
    advice = f'; if it is one of {others}, head that "demand"' * bool(others)
    message = f"{quote(capacity)} sets a capacity, but no column gives such a demand{advice}"
    raise InputError(message, orders.table.path, orders.header.line)
