"""The problem ``vrp``."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, InputError, quote
from hillwalk_routes import Routing
from hillwalk_tables import peek_text
from hillwalk_tsplib import Document, looks_like_tsplib
from hillwalk_vrp._benchmarks import looks_like_solomon
from hillwalk_vrp._fleet import generator, model, plan, replanning, routes, tables, vroom
from hillwalk_vrp._fleet.day import Day
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.network import Aims, build
from hillwalk_vrp._fleet.published import columns, solutions
from hillwalk_vrp._fleet.published.vrplib import read_vrplib
from hillwalk_vrp._fleet.scales import Scales
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Order, Statement
from hillwalk_vrp._fleet.travel import travel_of
from hillwalk_vrp._solutions import is_sol

_GRAINS = {"one-decimal": 10.0, "three-decimals": 1000.0}


def _kind_of(order: Order) -> str:
    if len(order.stops) > 1:
        return "shipment"
    return "delivery" if not any(order.pickup) else "both" if any(order.delivery) else "pickup"


class Vrp(Routing, Settings):
    """Vehicle routing for real fleets.

    Vehicles of several kinds, from several depots, serve deliveries, pickups and shipments at the
    least cost. There can be time windows, skills, breaks, reloads, limits and optional orders.

    It reads a workbook or a folder of tables, VROOM's requests, and the published files of many
    families. A solution lists each vehicle's stops, with a depot's name for a reload.
    """

    __public__ = "order_figures vehicle_figures stop_kinds"

    example = tables.EXAMPLE
    full_example = tables.FULL_EXAMPLE
    layouts = tables.LAYOUTS
    python_only = frozenset({"day", "rules", "labels"})
    __stored_as__: ClassVar = {"day": None}

    def read(self, path: Path) -> None:
        if looks_like_tsplib(path):
            statement = read_vrplib(Document(path))
        elif looks_like_solomon(path):
            statement = columns.read_solomon(path)
        elif columns.looks_like_li_and_lim(path):
            statement = columns.read_li_and_lim(path)
        elif vroom.looks_like_request(path):
            statement = vroom.read_request(path, self)
        else:
            statement = tables.read_tables(path, self)
        if statement.is_numbered:
            unused = "speed", "matrix", "matrix_sheet", "matrix_unit"
            self.refuse_unused(*unused, because="this file has its own distances")
        self._take(statement, path)

    def load(self, data: Any) -> None:
        is_request = vroom.is_request(data)
        self._take(vroom.load_request(data, self) if is_request else model.load(data, self), None)

    def _take(self, statement: Statement, path: Path | None) -> None:
        if not isinstance(statement.source, tables.Source):
            self.refuse_unused("orders", because="the instance is not made of tables")
        statement, self.first_plan = replanning.revised(self.adjusted(statement), self, path)
        self._layout = layout = Layout(statement)
        self._distinctions: list[Array] = []
        for rule in self.rules or ():
            rule.read(self)
        travel, pace = travel_of(layout, statement.rounding)
        aims = self._aims(Scales(layout, travel))
        network, named_rules = build(
            layout, travel, pace, aims, self.rules or (), self._distinctions
        )
        del self._layout, self._distinctions
        self.day = Day(layout, network, named_rules, aims)
        self.use(network, [stop.name for stop in layout.stops])
        self.barrier = getattr(travel, "barrier", self.barrier)
        is_length = not (network.has_rates or any(rule.has_cost for rule in network.rules))
        if is_length and not (network.demands.prize % 1).any():
            self.grain = _GRAINS.get(statement.rounding, 0.0)
        elif not (self.rules or any(aims)):
            self.grain = vroom.grain_of(statement)

    def _aims(self, scales: Scales) -> Aims:
        balance = scales.balance() if self.objective == "balanced" else 0.0
        vehicle_cost = scales.vehicle_cost() if self.objective == "vehicles" else 0.0
        return Aims(vehicle_cost, float(balance if self.balance is None else self.balance))

    def order_figures(self, name: str) -> Array:
        """Give a rule, while it reads, a number for each stop: its order's, or 0 for a reload.

        Parameters
        ----------
        name
            A column of the orders, a key of the ``details`` of `VrpModel.add_order`, or a skill.
            Yes counts as 1, and no or a blank as 0.
        """
        statement = self._layout.statement
        figures = self._figures(name, statement.orders, statement.order_column, "orders")
        return np.pad(figures[self._layout.order_of], (0, self._layout.is_reload().sum()))

    def vehicle_figures(self, name: str) -> Array:
        """Give a rule, while it reads, a number for each vehicle. Pass it to `Network.by_vehicle`.

        Vehicles that differ in nothing else count as identical unless they differ in such a figure.

        Parameters
        ----------
        name
            A column of the vehicles, a key of the ``details`` of `VrpModel.add_vehicle`, or a
            skill.
        """
        statement = self._layout.statement
        figures = self._figures(name, statement.vehicles, statement.vehicle_column, "vehicles")
        self._distinctions.append(figures)
        return figures

    def stop_kinds(self) -> list[str]:
        """Give a rule, while it reads, a word for what happens at each stop.

        It is "delivery", "pickup", "both", "shipment" or "reload". A stop with no load is a
        delivery. A shipment's delivery is the stop after its pickup.
        """
        layout = self._layout
        kinds = [_kind_of(order) for order in layout.statement.orders for _ in order.stops]
        return kinds + ["reload"] * (layout.size - len(kinds))

    def _figures(self, name: str, owners: Any, column: Any, noun: str) -> Array:
        if column and (figures := column(name, [each.source for each in owners])) is not None:
            return np.asarray(figures, float)
        skilled = [name.casefold() in {str(x).casefold() for x in each.skills} for each in owners]
        if not any(skilled):
            raise InputError(
                f"a rule needs {quote(name)}, which is no column or skill of the {noun}"
            )
        return np.array(skilled, float)

    def generate(
        self, size: int, rng: np.random.Generator, *, depots: int = 2, rules: str = "usual"
    ) -> str:
        return generator.generate(size, rng, depots, rules)

    def default_start(self) -> Any:
        if self.first_plan is None:
            return vroom.given_start(self.day.statement)
        return self.first_plan

    # Solutions.

    def export(self, values: Array) -> Any:
        return routes.exported(self.day.layout, self.routes(values))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return self.values_of(routes.parsed(self.day.layout, solution), partial)

    def format_solution(self, values: Array, suffix: str) -> str:
        day = self.day
        found = self.routes(values)
        if suffix in vroom.SUFFIXES:
            return vroom.format_reply(day, found)
        if suffix == ".sol" or (day.statement.is_numbered and suffix not in (".csv", ".geojson")):
            return solutions.format_sol(
                day.statement, routes.names_of(day.layout, found), day.cost(found)
            )
        return plan.format_plan(day, found, suffix)

    def read_solution(self, path: Path) -> Any:
        statement = self.day.statement
        if "TOUR_SECTION" in (text := peek_text(path)) and statement.is_numbered:
            return solutions.read_tour(statement, path)
        if is_sol(text):
            return solutions.read_sol(statement, text, path)
        return plan.read_visits(self.day, path, self.codepage)

    # Plans.

    def explain(self, values: Array) -> list[str]:
        return plan.explain(self.day, self.routes(values))

    def hard_rules(self, values: Array) -> Any:
        return [each for each in self.describe_solution(values).rules if each.cost is None]

    def describe_solution(self, values: Array) -> Description:
        return plan.describe(self.day, self.routes(values))

    def why_no_plot(self) -> str | None:
        return "the instance has no coordinates" if self.day.statement.points is None else None

    def plot(self, values: Array, axes: Any) -> None:
        plan.draw(self.day, self.routes(values), axes)
