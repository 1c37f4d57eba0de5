"""Small random instances of `vrp` that mix its rules, and random plans for them."""

import math
import random
from typing import NamedTuple

import attrs
import numpy as np
from fleet_checker import Checker

from hillwalk_tsplib import Distances
from hillwalk_vrp._fleet.statement import (
    Break,
    Depot,
    Order,
    Profile,
    Statement,
    Stop,
    Vehicle,
    Window,
)

FEATURES = """
    capacity loads pickups shipments windows several_windows lateness releases parking skills allowed
    prizes priorities groups backhauls depots depot_hours loading open_ends profiles times tolls
    paces missing_roads costs time_costs overtime shifts latest_start breaks max_duration limits
    reloads moves vehicles_first balanced alike
""".split()  # noqa: SIM905

_HORIZON = 50
_PLACES = 6


class Case(NamedTuple):
    statement: Statement
    settings: dict
    checker: Checker
    features: list[str]

    def solution(self, routes):
        """Give a list of routes in the form of a result's solution."""
        if self.statement.is_numbered:
            return routes
        return {x.name: route for x, route in zip(self.statement.vehicles, routes, strict=True)}

    def routes(self, solution):
        if self.statement.is_numbered:
            return solution
        return [solution.get(vehicle.name, []) for vehicle in self.statement.vehicles]


def random_case(seed, features=None, stops=5):
    """Draw an instance. Unless they are given, it has from a few of the features to most."""
    rng = random.Random(seed)
    share = rng.choice([0.15, 0.3, 0.6])
    features = features or [each for each in FEATURES if rng.random() < share]
    statement = _Drawer(rng, features).statement(stops)
    objective = "vehicles" if "vehicles_first" in features else "cost"
    settings = {"problem.objective": objective}
    if "balanced" in features and objective == "cost":
        settings = {"problem.objective": "balanced", "problem.balance": 0.125}
    checker = Checker(statement, objective, settings.get("problem.balance", 0.0))
    return Case(statement, settings, checker, features)


def random_routes(statement, rng):
    """Draw a plan. Most keep each shipment whole and in order, and some leave out orders."""
    routes = [[] for _ in statement.vehicles]
    share = rng.choice([0.3, 0.6, 1.0])
    for order in statement.orders:
        if rng.random() < share:
            route = rng.choice(routes)
            place = 0
            for stop in order.stops:
                if rng.random() < 0.05:
                    route = rng.choice(routes)
                    place = 0
                place = rng.randint(place, len(route)) + 1
                route.insert(place - 1, stop.name)
    # A depot has only as many reloads as the vehicles can use, so a plan with more is refused.
    for depot in sorted({each for x in statement.vehicles for each in x.reload_depots}):
        supply = sum(x.max_reloads for x in statement.vehicles if depot in x.reload_depots)
        for _ in range(min(supply, rng.choice([0, 1, 1, 2]))):
            if route := rng.choice(routes):
                route.insert(rng.randint(0, len(route)), statement.depots[depot].name)
    return routes


class _Drawer:
    def __init__(self, rng, features):
        self.rng = rng
        self.features = features
        self.number = rng.randint
        self.load_count = 2 if "loads" in features else 1

    def has(self, feature, share=0.6):
        """Say whether one more order or vehicle has a feature."""
        return feature in self.features and self.rng.random() < share

    def statement(self, stops):
        rng = self.rng
        points = np.array([[self.number(0, 5), self.number(0, 5)] for _ in range(_PLACES)])
        profiles = [self.profile(points) for _ in range(1 + self.has("profiles", 1))]
        depots = [self.depot(each) for each in range(1 + self.has("depots", 1))]
        vehicles = [self.vehicle(depots, len(profiles)) for _ in range(self.number(2, 3))]
        if "alike" in self.features or rng.random() < 0.3:
            vehicles[1:] = [vehicles[0]] * (len(vehicles) - 1)
        is_numbered = "alike" in self.features
        vehicles = [
            attrs.evolve(each, name=number if is_numbered else f"van {number}")
            for number, each in enumerate(vehicles, 1)
        ]
        names = list(range(len(depots), len(depots) + stops))
        orders = []
        while names:
            count = 2 if len(names) > 1 and self.has("shipments", 0.5) else 1
            orders.append(self.order([names.pop(0) for _ in range(count)], len(vehicles)))
        return Statement(
            places=range(_PLACES),
            profiles=profiles,
            depots=depots,
            vehicles=vehicles,
            orders=orders,
            loads=["kg", "m3"][: self.load_count],
            is_numbered=is_numbered,
            backhauls=rng.choice(["after", "strict"]) if self.has("backhauls", 1) else "mixed",
            change_cost=3.0 * self.has("moves", 1),
        )

    def matrix(self, points):
        """Give distances along a grid, on which going north costs more than going south."""
        steps = points - points[:, None]
        climbs = self.number(0, 1) * (steps[..., 1] > 0)
        matrix = (np.abs(steps[..., 0]) + np.abs(steps[..., 1]) + climbs).astype(float)
        for _ in range(2 * self.has("missing_roads")):
            matrix[tuple(self.rng.sample(range(_PLACES), 2))] = math.inf
        return matrix

    def profile(self, points):
        times = self.matrix(points * [1, 2] // 2) if self.has("times", 0.8) else None
        is_measured = times is None or self.rng.random() < 0.8
        return Profile(
            lengths=Distances(self.matrix(points)) if is_measured else None,
            times=times,
            costs=self.matrix(points // 2) if self.has("tolls") else None,
        )

    def depot(self, name):
        hours = Window(self.number(0, 8), self.number(25, _HORIZON))
        return Depot(
            name=name,
            place=name,
            hours=hours if self.has("depot_hours") else Window(),
            loading=self.number(1, 3) * self.has("loading"),
        )

    def windows(self, count, first, last):
        """Give some windows that do not overlap, of which the first opens between two times."""
        ready = self.number(first, last)
        windows = []
        for _ in range(count):
            windows.append(Window(ready, ready + self.number(0, 12 // count)))
            ready = windows[-1].due + self.number(1, 10)
        return tuple(windows)

    def loads(self, least, most):
        return tuple(float(self.number(least, most)) for _ in range(self.load_count))

    def vehicle(self, depots, profiles):
        rng = self.rng
        number = self.number
        start = rng.randrange(len(depots))
        end = rng.randrange(len(depots)) if rng.random() < 0.3 else start
        terms = {}
        for side, depot in (("start", start), ("end", end)):
            if self.has("open_ends", 0.5):
                terms[side] = rng.choice([None, rng.randrange(_PLACES)])
            else:
                terms |= {side: depots[depot].place, f"{side}_depot": depot}
        drawn = {
            "skills": {"skills": frozenset(rng.sample("ab", number(1, 2)))},
            "paces": {"pace": 2.0},
            "costs": {
                "fixed_cost": number(0, 10),
                "length_cost": rng.choice([0, 0.5, 1, 2]),
                "driving_cost": rng.choice([0, 0.5, 1]),
            },
            "time_costs": {"time_cost": rng.choice([0.25, 1, 2])},
            "overtime": {"regular_time": number(5, 20), "overtime_cost": rng.choice([0.5, 3])},
            "shifts": {"shift": Window(number(0, 10), number(25, _HORIZON))},
            "latest_start": {"latest_start": number(10, 15)},
            "max_duration": {"max_duration": number(12, 30)},
        }
        for feature, more in drawn.items():
            terms |= more if self.has(feature) else {}
        limits = {"max_length": (10, 25), "max_driving": (8, 25), "max_work": (12, 30)}
        for name, bounds in (limits | {"max_stops": (1, 4)}).items():
            terms |= {name: number(*bounds)} if self.has("limits", 0.3) else {}
        if {"capacity", "loads", "reloads"} & set(self.features) and rng.random() < 0.9:
            terms["capacity"] = self.loads(4, 6 if "reloads" in self.features else 10)
        if self.has("breaks", 0.8):
            terms["breaks"] = tuple(
                Break(duration=number(1, 4), windows=self.windows(number(1, 2), first, first + 12))
                for first in (2, 20)[: number(1, 2)]
            )
        if self.has("reloads", 0.8):
            terms["reload_depots"] = tuple(rng.sample(range(len(depots)), number(1, len(depots))))
            terms["max_reloads"] = rng.choice([1, 2, math.inf])
        terms.setdefault("shift", Window(0, _HORIZON))
        return Vehicle(name="", profile=rng.randrange(profiles), **terms)

    def stop(self, name, first):
        count = (
            2 if self.has("several_windows") else int(self.has("windows") or self.has("lateness"))
        )
        return Stop(
            name=name,
            place=self.rng.randrange(_PLACES - 2 * ("parking" in self.features)),
            windows=self.windows(count, first, first + 20),
            service=self.number(0, 3),
            parking=self.number(1, 3) * self.has("parking", 0.8),
            late_cost=self.rng.choice([0.25, 1, 4]) if count and self.has("lateness") else None,
        )

    def order(self, names, vehicles):
        rng = self.rng
        if len(names) == 2:
            terms = {"carried": self.loads(0, 4)}
        else:
            picks_up = self.has("pickups") or self.has("backhauls", 0.4)
            kinds = rng.choice([["pickup"], ["pickup"], ["pickup", "delivery"]])
            terms = {kind: self.loads(1, 4) for kind in (kinds if picks_up else ["delivery"])}
            terms["group"] = rng.choice("gh") if self.has("groups") else None
        if self.has("prizes"):
            terms |= {"is_optional": True, "skip_cost": self.number(1, 40) / 2}
        if self.has("allowed", 0.4):
            terms["vehicles"] = frozenset(rng.sample(range(vehicles), vehicles - 1))
        return Order(
            name=names[0],
            stops=tuple(self.stop(name, 8 * index) for index, name in enumerate(names)),
            release=self.number(1, 20) * self.has("releases"),
            skills=frozenset(rng.choice("ab") if self.has("skills", 0.4) else ""),
            priority=self.number(1, 3) * self.has("priorities"),
            earlier_vehicle=rng.randrange(vehicles) if self.has("moves") else None,
            **terms,
        )
