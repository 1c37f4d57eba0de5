"""Routes through streets in their users' words: directions, a line for each vehicle, all steps."""

from __future__ import annotations

import functools
import math
from typing import Any, ClassVar, Protocol

import attrs

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_routes import Network
from hillwalk_streets._directions import Guide
from hillwalk_streets._streets import Streets
from hillwalk_streets._turns import U_TURN, Turns
from hillwalk_streets._walks import Step, number_of, steps_of
from hillwalk_tables import tidy

SERVE = "serve"
PASS = "pass"
UNSERVED = "unserved"
UNREACHABLE = "unreachable"
DIRECTION = "one-way streets"
REACH = "links can be reached"
STEP_COLUMNS = (
    *("vehicle", "step", "action", "link", "street", "from", "to"),
    *("turn", "cost", "penalty", "so far"),
)
_MEASURES = {
    **dict.fromkeys(["m", "km", "mi", "ft"], "distance"),
    **dict.fromkeys(["s", "min", "h"], "time"),
}


class ArcRoutingView(Protocol):
    """What describing a plan needs of `ArcRouting`."""

    size: int
    streets: Streets
    graph: Turns
    network: Network
    ways: list[int]
    depot_way: int | None
    unreachable_links: list[int]
    has_loads: ClassVar[bool]
    hopeless: float

    def walks(self, values: Array) -> list[list[tuple[int, bool]]]: ...

    def hard_rules(self, values: Array) -> list[Rule]: ...

    def vehicle_name(self, vehicle: int) -> str: ...


class Itinerary:
    """The routes of one solution, expanded into steps. Vehicles are numbered from 1.

    Attributes
    ----------
    steps
        The steps of each vehicle.
    left_out
        For each required link that no vehicle serves, UNSERVED or UNREACHABLE.
    has_depot, has_fleet
        Whether the routes start at a depot, and whether the plan speaks of vehicles at all.
    """

    def __init__(self, problem: ArcRoutingView, values: Array) -> None:
        self._problem = problem
        self._values = values
        self.streets = problem.streets
        self.steps = [steps_of(problem.graph, walk) for walk in problem.walks(values)]
        links = [way >> 1 for way in problem.ways[: problem.size]]
        served = {step.way >> 1 for own in self.steps for step in own if step.serves}
        self.left_out = {link: UNSERVED for link in links if link not in served}
        self.left_out |= dict.fromkeys(problem.unreachable_links, UNREACHABLE)

        demands = problem.network.demand[: problem.size].tolist()
        # The demand of each required link. It is empty if loads play no part.
        self._demands = dict(zip(links, demands, strict=True))
        if not (problem.has_loads and any(demands)):
            self._demands = {}
        has_own_demands = any(self.streets.links[link].demand for link in links)
        self._load_unit = self.streets.load_unit if has_own_demands else self.streets.cost_unit
        self._unit = self.streets.cost_unit
        self._measure = _MEASURES.get(self._unit, "cost")
        self.has_depot = problem.depot_way is not None
        self.has_fleet = problem.network.pool > 1 or self.has_depot
        self._by = ["vehicle"] if self.has_fleet else []

    def description(self) -> Description:
        steps = self.step_table()
        has_shapes = self.streets.links[0].shape is not None
        skipped = [] if self._problem.hopeless else self._problem.unreachable_links
        return Description(
            key_figures=self._key_figures(),
            tables=[*[self._vehicle_table()] * self.has_fleet, self._direction_table(), steps],
            rules=[*self._cost_rules(), *self._problem.hard_rules(self._values)],
            left_out=[
                f"link {quote(self.streets.describe(link))} is left out: "
                "no route can both reach it and leave it"
                for link in skipped
            ],
            layers=[self._layer(steps)] if has_shapes else [],
            on_sphere=self.streets.on_sphere,
        )

    @functools.cached_property
    def _totals(self) -> tuple[float, float, float]:
        return _add_up([step for own in self.steps for step in own])

    def _load(self, steps: list[Step]) -> float:
        return sum(self._demands.get(step.way >> 1, 0.0) for step in steps if step.serves)

    def _key_figures(self) -> list[KeyFigure]:
        served, passed, _ = self._totals
        measure = self._measure
        figures = [
            KeyFigure("links served", sum(step.serves for own in self.steps for step in own)),
            KeyFigure(f"{measure} driven", tidy(served + passed), self._unit),
            KeyFigure(f"{measure} without serving", tidy(passed), self._unit),
        ]
        if self.left_out:
            figures.append(KeyFigure("links left out", len(self.left_out)))
        if not self.has_fleet:
            turns = [step.turn for own in self.steps for step in own]
            return [*figures, KeyFigure("U-turns", turns.count(U_TURN))]
        longest = max((sum(step.cost for step in own) for own in self.steps), default=0)
        figures.append(KeyFigure("longest route", tidy(longest), self._unit))
        if self._demands:
            largest = max(map(self._load, self.steps), default=0)
            figures.append(KeyFigure("largest load", tidy(largest), self._load_unit))
        return [KeyFigure("vehicles used", sum(map(bool, self.steps))), *figures]

    def _cost_rules(self) -> list[Rule]:
        served, passed, penalties = self._totals
        rules = [Rule("serving links", served), Rule("driving without serving", passed)]
        if not self._problem.graph.has_penalties():
            return rules
        payers = []
        for vehicle, steps in enumerate(self.steps):
            if paid := [step.penalty for step in steps if step.penalty]:
                who = self._problem.vehicle_name(vehicle) if self.has_fleet else "the walk"
                turns = f"{len(paid):,} turns" if len(paid) > 1 else "1 turn"
                payers.append(f"{who} pays {tidy(sum(paid)):,} for {turns}")
        return [*rules, Rule("turn penalties", penalties, payers)]

    def _vehicle_table(self) -> PlanTable:
        measure = self._measure
        amounts = [measure, f"{measure} serving", f"{measure} without serving", "turn penalties"]
        # The network's capacities have a tolerance added, which nine digits do not show.
        capacities = [tidy(each, 9) for each in self._problem.network.capacity.tolist()]
        has_capacity = bool(self._demands) and capacities[0] < math.inf
        rows = []
        for vehicle, steps in enumerate(self.steps):
            served, passed, penalties = _add_up(steps)
            row = [vehicle + 1, sum(step.serves for step in steps)]
            numbers = [served + passed, served, passed, penalties]
            numbers += [self._load(steps)] * bool(self._demands)
            numbers += [capacities[vehicle]] * has_capacity
            rows.append([*row, *map(tidy, numbers)])
        loads = ["load"] * bool(self._demands) + ["capacity"] * has_capacity
        units = dict.fromkeys(amounts, self._unit) | dict.fromkeys(loads, self._load_unit)
        columns = ["vehicle", "links served", *amounts, *loads]
        return PlanTable("vehicles", columns, rows, units=units, by=self._by)

    def _direction_table(self) -> PlanTable:
        guide = Guide(self._problem.graph)
        first = 0 if self.has_fleet else 1
        rows = []
        for vehicle, steps in enumerate(self.steps, 1):
            so_far = 0.0
            for number, stretch in enumerate(guide.stretches(steps), 1):
                length = sum(step.cost for step in stretch.steps)
                so_far += length
                action = SERVE if stretch.steps[0].serves else PASS
                words = [stretch.instruction, action, stretch.until or None]
                rows.append([vehicle, number, *words, tidy(length), tidy(so_far)][first:])
        amounts = [self._measure, f"{self._measure} so far"]
        columns = ["vehicle", "number", "instruction", "action", "as far as", *amounts][first:]
        units = dict.fromkeys(amounts, self._unit)
        return PlanTable("directions", columns, rows, units=units, by=self._by)

    def step_table(self) -> PlanTable:
        """Return the editable table: a row for each step, then one for each link left out."""
        rows: list[list[Any]] = []
        for vehicle, steps in enumerate(self.steps, 1):
            so_far = 0.0
            load = 0.0
            for number, step in enumerate(steps, 1):
                so_far = so_far + step.cost + step.penalty
                load += self._load([step])
                action = SERVE if step.serves else PASS
                turn = step.turn if self.streets.shape(step.way) is not None else None
                amounts = map(tidy, (step.cost, step.penalty, so_far, load))
                rows.append([vehicle, number, action, *self._link_cells(step.way), turn, *amounts])
        for link, why in self.left_out.items():
            rows.append([None, None, why, *self._link_cells(2 * link), *[None] * 5])
        columns = [*STEP_COLUMNS, *["load so far"] * bool(self._demands)]
        rows = [row[: len(columns)] for row in rows]
        links = [way >> 1 for way in self._ways()]
        if any(self.streets.ids):
            columns.append("id")
            ids = dict(enumerate(self.streets.ids))
            rows = [[*row, ids.get(link)] for row, link in zip(rows, links, strict=True)]
        units = dict.fromkeys(["cost", "penalty", "so far"], self._unit)
        positions = dict(enumerate(self.streets.positions))
        return PlanTable(
            "steps",
            columns,
            rows,
            units=units | ({"load so far": self._load_unit} if self._demands else {}),
            by=self._by,
            sources={"links": list(map(positions.get, links))} if positions else {},
            editable=True,
        )

    def _ways(self) -> list[int]:
        """Return the way of each row of the table of steps."""
        driven = [step.way for own in self.steps for step in own]
        return driven + [2 * link for link in self.left_out]

    def _link_cells(self, way: int) -> list[Any]:
        return [number_of(way), self.streets.links[way >> 1].name, *self.streets.ends(way)]

    def _layer(self, steps: PlanTable) -> PlanTable:
        """Give each step its line. Only the depot has none, and it is never a step."""
        shapes: list[Any] = list(map(self.streets.shape, self._ways()))
        return attrs.evolve(steps, shapes=shapes, editable=False)


def _add_up(steps: list[Step]) -> tuple[float, float, float]:
    """Return the cost of the steps that serve, that of the others, and all their penalties."""
    return (
        sum(step.cost for step in steps if step.serves),
        sum(step.cost for step in steps if not step.serves),
        sum(step.penalty for step in steps),
    )
