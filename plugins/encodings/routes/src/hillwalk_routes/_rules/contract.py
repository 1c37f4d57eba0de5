"""The contract of route rules, which say what a route may do and what it costs beyond its legs."""

from __future__ import annotations

import abc
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeAlias

from hillwalk import Array, Part, compiled

Summary: TypeAlias = Any
"""What a `JoinedRule` knows of a piece of a route: a tuple or named tuple of 1 to 8 floats."""

Price = tuple[float, float]
"""A route's cost under a rule, and its excess, which is 0 if it keeps the rule."""


class Leg(NamedTuple):
    """The trip from one stop or depot to the next.

    Attributes
    ----------
    start, end
        The two sites. A stop that has one direction is its own site, and depots come after those.
    length, time
        The distance, and the time that the route's vehicle takes for it.
    """

    start: int
    end: int
    length: float
    time: float


class Route(NamedTuple):
    """The totals of a route, which every rule is given.

    Attributes
    ----------
    vehicle
        The vehicle's number.
    stops
        The number of its stops, which is at least 1. An unused vehicle is not judged.
    length, time
        The sums over its legs.
    load, work
        The sums of its stops' demand and work.
    """

    vehicle: int
    stops: int
    length: float
    time: float
    load: float
    work: float


class RouteRule(Part):
    """A rule that each route keeps, or pays for.

    Subclass `TotalRule`, `JoinedRule` or `WalkedRule`, which are ever more general and ever slower.
    A rule that only bars some stops from some vehicles subclasses this class, and defines `suits`.
    A rule holds data, but no state: several plans share it. Costs and excesses are never negative.
    """

    __public__ = "name title has_cost bends example read bind suits scale"

    hook = "route-rule"

    name: str = ""
    """How plans and messages name the rule. The default is its class's name, in lower case."""

    has_cost: bool = True
    """Whether the rule can give a cost other than 0. Insertions are faster if no rule can."""

    bends: bool = False
    """Whether a search may break the rule on its way, for a penalty in proportion to the excess."""

    example: ClassVar[Path | None] = None
    """A small instance for ``check-plugin``, if the problem's own lack what the rule reads."""

    def read(self, problem: Any) -> None:
        """Take what the rule needs from the instance. A ``problem`` that takes rules calls this."""

    def bind(self, network: Any) -> None:
        """Copy what the rule needs from ``network``, the `Network` that it has been given to.

        Do not keep the network itself, since that holds the rule.
        """

    @property
    def title(self) -> str:
        """The rule's ``name``, or else the words of its class's name."""
        words = (" " * letter.isupper() + letter.lower() for letter in type(self).__name__)
        return self.name or "".join(words).strip(" _")

    @compiled
    def suits(self, stop: int, vehicle: int) -> bool:
        """Return whether a vehicle may serve a stop at all. No move puts it there otherwise.

        Parameters
        ----------
        stop, vehicle
            Their numbers.
        """
        return True

    @compiled
    def scale(self, vehicle: int) -> float:
        """Return a typical size of what the rule limits on ``vehicle``, to divide an excess by."""
        return 1.0


class TotalRule(RouteRule):
    """A rule that a route's totals decide. Pricing an insertion takes constant time."""

    __public__ = "reads_legs price"

    reads_legs: ClassVar[bool] = True
    """Whether the price depends on length or time. If not, it is asked once for a whole route."""

    @abc.abstractmethod
    @compiled
    def price(self, route: Route) -> Price:
        """Return the cost and the excess of ``route``."""


class JoinedRule(RouteRule):
    """A rule that is decided by joining summaries of pieces of a route (Vidal and others, 2014).

    A plan keeps the summary of every *head*, which begins at the vehicle's start, and of every
    *tail*, which ends at its end. Pricing an insertion then takes two joins. The price of a route
    must not depend on where its head and tail meet.
    """

    __public__ = "is_monotone start visit end join price is_lost least_excess"

    is_monotone: bool = False
    """Whether no detour to a further stop mends a breach. That only serves to save time."""

    @abc.abstractmethod
    @compiled
    def start(self, vehicle: int) -> Summary:
        """Summarize the start of the route of ``vehicle``."""

    @abc.abstractmethod
    @compiled
    def visit(self, stop: int, vehicle: int) -> Summary:
        """Summarize one stop.

        Parameters
        ----------
        stop, vehicle
            The stop, and the vehicle that serves it.
        """

    @abc.abstractmethod
    @compiled
    def end(self, vehicle: int) -> Summary:
        """Summarize the end of the route of ``vehicle``."""

    @abc.abstractmethod
    @compiled
    def join(self, first: Summary, second: Summary, leg: Leg) -> Summary:
        """Summarize one piece followed by another.

        Parameters
        ----------
        first, second
            A head and a stop, a stop and a tail, or a head and a tail.
        leg
            The leg between them.
        """

    @abc.abstractmethod
    @compiled
    def price(self, summary: Summary, route: Route) -> Price:
        """Return the cost and the excess of a whole route.

        Parameters
        ----------
        summary, route
            Its summary and its totals.
        """

    @compiled
    def is_lost(self, head: Summary, vehicle: int) -> bool:
        """Say whether a head breaks the rule whatever follows. That only serves to save time.

        Parameters
        ----------
        head, vehicle
            The head's summary, and its vehicle.
        """
        return False

    @compiled
    def least_excess(self, summary: Summary, stop: int, vehicle: int) -> float:
        """Return a lower bound on a route's excess with one more stop, wherever that is put.

        That only serves to save time.

        Parameters
        ----------
        summary
            The summary of the whole route without the stop.
        stop, vehicle
            The stop, and the route's vehicle.
        """
        return 0.0


class WalkedRule(RouteRule):
    """A rule that must see a whole route, stop by stop.

    It is asked only about insertions that the other rules allow, and that would be the best so far
    if its cost stayed as it is.
    """

    __public__ = "price"

    @abc.abstractmethod
    @compiled
    def price(self, stops: Array, times: Array, route: Route) -> Price:
        """Return the cost and the excess of a route.

        Parameters
        ----------
        stops
            Its stops in order, without the depot.
        times
            The time of the leg into each stop, and then that of the leg to the route's end.
        route
            Its totals.
        """
