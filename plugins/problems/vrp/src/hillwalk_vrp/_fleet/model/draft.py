"""What a model's calls have added."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs

from hillwalk import Array, quote, suggest
from hillwalk_vrp._fleet.model.arguments import Amounts, Arguments, is_several
from hillwalk_vrp._fleet.statement import Depot, Name, Order


class Point(NamedTuple):
    """The x and y of a place, or its latitude and longitude."""

    first: float
    second: float
    on_sphere: bool = False


class Roads(NamedTuple):
    """The arguments of `VrpModel.add_profile`."""

    distances: Array | None = None
    times: Array | None = None
    costs: Array | None = None


class Entry(NamedTuple):
    """An order or a vehicle, with the arguments that can only be resolved once all is added.

    Attributes
    ----------
    amounts
        Its loads, by the name of their argument.
    refers_to
        The names of an order's vehicles, or of a vehicle's profile. None stands for the default.
    speed
        A vehicle's own speed.
    """

    call: Arguments
    item: Any
    amounts: dict[str, Amounts]
    refers_to: Sequence[Name] | None
    speed: float | None = None


class Draft:
    """The contents of a `VrpModel`. All names are compared as text.

    Nothing changes until a call has passed all its checks.

    Attributes
    ----------
    numbers
        The index of each place by its name, and of each place without a name by its point.
    fleet
        The indexes of the vehicles that a name stands for: one vehicle's, or all of one call's.
    taken
        The names of the depots, the orders and their stops, which solutions must tell apart.
    """

    def __init__(self, speed: float | None, loads: Sequence[str]) -> None:
        self.speed = speed
        self.loads = loads
        self.places: list[Name] = []
        self.points: list[Point | None] = []
        self.numbers: dict[str | Point, int] = {}
        self.profiles: dict[str, Roads] = {}
        self.depots: list[Depot] = []
        self.vehicles: list[Entry] = []
        self.fleet: dict[str, range] = {}
        self.orders: list[Entry] = []
        self.taken: set[str] = set()
        self.has_clock = False

    def add_place(self, name: Name, point: Point | None) -> None:
        self.numbers[str(name)] = len(self.places)
        self.places.append(name)
        self.points.append(point)

    def find_place(self, call: Arguments, key: str, given: Any) -> int | Point:
        """Return the index of a named place or depot, or else the point of a pair."""
        if is_several(given):
            if len(pair := list(given)) != 2:
                raise call.expected(key, "a place's name or a pair (x, y)", given)
            return Point(call.signed(key, pair[0]), call.signed(key, pair[1]))
        if (depot := self.depot_named(name := call.name_of(key, given))) is not None:
            return self.depots[depot].place
        if str(name) not in self.numbers:
            known = [*map(str, self.places), *(str(each.name) for each in self.depots)]
            advice = suggest(str(name), known[:1000]) if known else "call add_place first"
            raise call.error(f"there is no place {quote(name)}; {advice}")
        return self.numbers[str(name)]

    def keep_place(self, found: int | Point) -> int:
        """Return the index of what `find_place` found. A new point becomes a place."""
        if not isinstance(found, Point):
            return found
        if found not in self.numbers:
            self.numbers[found] = len(self.places)
            self.places.append(f"({found.first:.10g}, {found.second:.10g})")
            self.points.append(found)
        return self.numbers[found]

    def depot_named(self, name: Any) -> int | None:
        named = (at for at, depot in enumerate(self.depots) if str(depot.name) == str(name))
        return None if name is None else next(named, None)

    def take_names(self, call: Arguments, names: Iterable[Name]) -> None:
        texts = list(map(str, names))
        for text in (text for text in texts if text in self.taken):
            raise call.error(f"an order, a stop or a depot is already named {quote(text)}")
        self.taken.update(texts)
        self.has_clock |= call.has_clock

    def add_order(
        self, call: Arguments, order: Order, found: list[Any], loads: dict[str, Any], vehicles: Any
    ) -> None:
        """Add an order at what `find_place` found, once its loads and vehicles are checked."""
        amounts = {key: call.amounts(key, load) for key, load in loads.items()}
        allowed = None if vehicles is None else call.names("vehicles", vehicles)
        self.take_names(call, [order.name, *(stop.name for stop in order.stops)])
        places = map(self.keep_place, found)
        stops = tuple(attrs.evolve(x, place=at) for x, at in zip(order.stops, places, strict=True))
        self.orders.append(Entry(call, attrs.evolve(order, stops=stops), amounts, allowed))
