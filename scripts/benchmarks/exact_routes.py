"""Exact models of the postman and log-truck problems. They read generated files by themselves."""

import csv
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import csgraph

Row = dict[str, str]


def postman(text: str) -> float:
    """Find with CP-SAT a shortest circuit through one direction of each required link."""
    from ortools.sat.python import cp_model

    tails, heads, costs, choices = _turn_graph(text)
    graph = sparse.csr_array((costs, (tails, heads)), (choices.shape[1],) * 2)
    links, ways = np.nonzero(choices)
    legs = csgraph.floyd_warshall(graph)[np.ix_(ways, ways)]
    model = cp_model.CpModel()
    skipped = [model.new_bool_var("") for _ in ways]
    pairs = np.argwhere(np.isfinite(legs) & (links[:, None] != links)).tolist()
    arcs = [(start, end, model.new_bool_var("")) for start, end in pairs]
    model.add_circuit(arcs + [(way, way, skip) for way, skip in enumerate(skipped)])
    for link in range(len(choices)):
        model.add_exactly_one(~skipped[way] for way in np.flatnonzero(links == link))
    model.minimize(sum(int(legs[start, end]) * taken for start, end, taken in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return float(solver.objective_value)


def _turn_graph(text: str) -> tuple[Any, Any, Any, Any]:
    """Give each allowed turn's two ways and its cost, and a row of each required link's ways."""
    links, turns = (list(csv.DictReader(part.splitlines())) for part in text.split("\n\n"))
    penalties = {(turn["from"], turn["via"], turn["to"]): turn["penalty"] for turn in turns}
    ways = [(link["from"], link["to"], link) for link in links]
    ways += [(link["to"], link["from"], link) for link in links if link["directed"] == "no"]
    allowed = [
        (one, other, int(penalty) + int(link["cost"]))
        for (one, (start, via, _)), (other, (onward, end, link)) in itertools.product(
            enumerate(ways), repeat=2
        )
        if via == onward and (penalty := penalties.get((start, via, end), "0")) != "banned"
    ]
    required = [link for link in links if link["required"] == "yes"]
    tails, heads, costs = np.array(allowed).T
    return (
        tails,
        heads,
        costs,
        np.array([[way[2] is link for way in ways] for link in required], float),
    )


def log_truck(text: str, idle: bool = True) -> float:
    """List each truck's best feasible route for each set of tasks, and partition the tasks."""
    rows = list(csv.DictReader(text.splitlines()))
    places, trucks, tasks = (
        [row for row in rows if row["kind"] == kind] for kind in ("place", "truck", "task")
    )
    points = {place["name"]: (float(place["x"]), float(place["y"])) for place in places}
    least: dict[frozenset[int], float] = {}
    for number, truck in enumerate(trucks, len(tasks)):
        for route, cost in _routes(truck, tasks, points):
            if route or idle:
                key = frozenset([number, *route])
                least[key] = min(cost, least.get(key, math.inf))
    entries = np.array([(each, column) for column, key in enumerate(least) for each in key]).T
    cover = sparse.csr_array((np.ones(entries.shape[1]), tuple(entries)))
    costs = np.array(list(least.values()))
    once, whole = optimize.LinearConstraint(cover, 1, 1), np.ones(len(costs), int)
    found = optimize.milp(costs, constraints=once, integrality=whole, options={"mip_rel_gap": 0})
    assert found.success, found.message
    return float(found.x.round() @ costs)


def _routes(
    truck: Row, tasks: list[Row], points: dict[str, tuple[float, float]]
) -> Iterator[tuple[tuple[int, ...], float]]:
    """Give every feasible route of a truck, with its empty driving."""
    home, capacity = points[truck["at"]], float(truck["capacity"])
    limit, end = float(truck["driving"]), float(truck["due"])
    times = ("loading", "unloading", "ready", "due")
    suited: list[Any] = [
        (index, points[task["at"]], points[task["mill"]], *(float(task[key]) for key in times))
        for index, task in enumerate(tasks)
        if float(task["quantity"]) <= capacity <= float(task["road"])
    ]
    stack: list[Any] = [((), home, float(truck["ready"]), 0.0, 0.0)]
    while stack:
        route, where, time, empty, driving = stack.pop()
        yield route, empty + math.dist(where, home)
        for index, store, mill, loading, unloading, ready, due in suited:
            there, loaded = math.dist(where, store), math.dist(store, mill)
            arrival, driven = time + there + loading + loaded, driving + there + loaded
            done, back = max(arrival, ready) + unloading, math.dist(mill, home)
            fits = arrival <= due and done + back <= end and driven + back <= limit
            if fits and index not in route:
                stack.append(((*route, index), mill, done, empty + there, driven))
