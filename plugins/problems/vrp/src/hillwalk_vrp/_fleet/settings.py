"""The parameters of ``vrp``, and how they change what an instance states."""

from __future__ import annotations

from typing import Any, Literal

import attrs

from hillwalk import InputError, parameter, slot
from hillwalk_places import ReadsPlaces
from hillwalk_routes import RouteRule
from hillwalk_vrp._fleet.statement import FleetRounding, Statement


class Settings(ReadsPlaces):
    """The parameters. One that is set overrides the instance."""

    objective: Literal["cost", "vehicles", "balanced"] = parameter(
        "cost",
        "What is minimized. With vehicles, each vehicle in use also costs a power of ten that "
        "exceeds all other costs. With balanced, uneven routes cost more.",
    )
    balance: float | None = parameter(
        None,
        "The cost of the square of each route's driving plus service time. With "
        "objective = balanced, the default is derived from the instance's costs.",
        at_least=0,
    )
    skip_cost: float | None = parameter(
        None,
        "The cost of leaving out an optional order that has no skip cost of its own. The default "
        "is about that of a trip of its own.",
        at_least=0,
    )
    vehicles: int | None = parameter(
        None, "The size of a fleet whose vehicles are identical.", at_least=1, at_most=10**6
    )
    capacity: float | None = parameter(
        None, "The most that any vehicle carries, if there is one kind of load.", above=0
    )
    fixed_cost: float | None = parameter(None, "The cost of each vehicle in use.", at_least=0)
    distance_cost: float | None = parameter(None, "The cost of a unit of distance.", at_least=0)
    driving_cost: float | None = parameter(
        None, "The cost of a unit of driving time, which for tables is a minute.", at_least=0
    )
    breaks: bool = parameter(True, "Whether the vehicles' breaks are planned.")
    backhauls: Literal["mixed", "after", "strict"] | None = parameter(
        None,
        "With after, all deliveries of a trip come before its pickups. With strict, a trip must "
        "also have a delivery. The default is mixed, or strict for files of the type VRPB.",
    )
    rounding: FleetRounding | None = parameter(
        None,
        "How each leg is rounded; one-decimal truncates. The default is that of the published "
        "values for files of a known family, and otherwise none.",
    )
    rules: list[RouteRule] = slot(
        "route-rule", "Further rules that every route keeps, or pays for.", default=None, many=True
    )
    orders: str | None = parameter(
        None,
        "A file with further orders, beside those of the instance's tables. One with the id of an "
        "order there takes its place.",
    )
    earlier: str | None = parameter(
        None, "The file of an earlier plan for the same day, which is to be revised."
    )
    now: str | None = parameter(
        None,
        "The time, such as 11:00, before which nothing new can happen. What the earlier plan has "
        "done or loaded by then stays.",
    )
    broken_down: str | None = parameter(
        None,
        "Vehicles that can do nothing more, with a semicolon between several. Each stays at the "
        "last stop that it has begun, and other vehicles load its remaining deliveries anew.",
    )
    change_cost: float | None = parameter(
        None,
        "The cost of each order that gets another vehicle than in the earlier plan.",
        at_least=0,
    )

    def adjusted(self, statement: Statement) -> Statement:
        """Return a statement with the parameters that are set in the place of its own figures."""
        return attrs.evolve(
            statement,
            vehicles=self._adjusted_vehicles(statement),
            orders=self._adjusted_orders(statement),
            backhauls=self.backhauls or statement.backhauls,
            rounding=self.rounding or statement.rounding,
        )

    def _adjusted_orders(self, statement: Statement) -> Any:
        if self.skip_cost is None:
            return statement.orders
        if not any(order.is_optional and order.skip_cost is None for order in statement.orders):
            self.refuse_unused("skip_cost", because="no optional order lacks a skip cost")
        return [
            attrs.evolve(order, skip_cost=self.skip_cost * (1 + order.priority))
            if order.is_optional and order.skip_cost is None
            else order
            for order in statement.orders
        ]

    def _adjusted_vehicles(self, statement: Statement) -> Any:
        vehicles = statement.vehicles
        if self.vehicles and self.vehicles != len(vehicles):
            if len(set(vehicles)) > 1 or any(x.vehicles is not None for x in statement.orders):
                raise InputError("problem.vehicles is for identical vehicles, and these differ")
            count = min(self.vehicles, len(statement.orders))
            added = [attrs.evolve(vehicles[0], name=x + 1) for x in range(len(vehicles), count)]
            vehicles = [*vehicles[:count], *added]
        if self.capacity and len(statement.loads) != 1:
            raise InputError(
                f"problem.capacity is for one kind of load, and there are {len(statement.loads)}"
            )
        changes: dict[str, Any] = {
            "capacity": self.capacity and (self.capacity,),
            "fixed_cost": self.fixed_cost,
            "length_cost": self.distance_cost,
            "driving_cost": self.driving_cost,
            "breaks": None if self.breaks else (),
        }
        changes = {name: value for name, value in changes.items() if value is not None}
        return [attrs.evolve(each, **changes) for each in vehicles] if changes else vehicles
