"""A checker of routes on the published files, which shares no code with Hillwalk."""

import collections
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.process import FAILED, Outcome
from benchmarks.route_files import Instance, Vehicle

_NEAR = 1e-6


class Score(NamedTuple):
    """A solution's cost, its vehicles in use, the rules it breaks, and the tasks it leaves out."""

    cost: float
    vehicles: int
    broken: list[str]
    unassigned: int = 0


class Run(NamedTuple):
    """An outcome with the checker's score. ``fault`` says how the two disagree, if they do."""

    outcome: Outcome
    score: Score | None
    fault: str = ""

    @property
    def cost(self) -> float | None:
        return self.score.cost if self.score and not self.score.broken else None

    @property
    def is_faulty(self) -> bool:
        return bool(self.fault) or self.outcome.note == FAILED

    def shown(self) -> str:
        text = "none" if self.score is None else f"{round(self.score.cost, 3):.12g}"
        is_infeasible = self.score is not None and self.cost is None
        notes = ", ".join(
            filter(None, ["infeasible" * is_infeasible, self.outcome.note, self.fault])
        )
        return f"{text} ({notes})" if notes else text


def compared(outcome: Outcome, found: Score, tolerance: float = 1e-9) -> Run:
    """Set a solver's claims beside the checker's score. The tolerance on the cost is relative."""
    fault = ""
    if outcome.feasible and found.broken:
        fault = f"FAULT: claimed feasible, but breaks {found.broken[0]}"
    elif not (outcome.feasible or found.broken):
        fault = "FAULT: claimed infeasible"
    elif outcome.feasible and not math.isclose(outcome.objective, found.cost, rel_tol=tolerance):
        fault = f"FAULT: claimed {outcome.objective}"
    return Run(outcome, found, fault)


def score(instance: Instance, routes: Sequence[Sequence[int]]) -> Score:
    """Score a route for each vehicle. A depot's number within a route is a reload."""
    visits = collections.Counter(node for route in routes for node in route)
    broken = ["the size of the fleet"] * any(routes[len(instance.vehicles) :])
    cost = 0.0
    for number, node in enumerate(instance.nodes[instance.depots :], instance.depots):
        if visits[number] > 1 or not (visits[number] or node.prize):
            broken.append(f"node {number}: one visit")
        cost += 0 if visits[number] else node.prize
    for number, (vehicle, route) in enumerate(zip(instance.vehicles, routes, strict=False), 1):
        if route:
            path = [vehicle.depot, *route, vehicle.depot]
            length = sum(itertools.starmap(instance.leg, itertools.pairwise(path)))
            cost += vehicle.fixed_cost + vehicle.unit_cost * length
            broken += [f"vehicle {number}: {rule}" for rule in _broken(instance, vehicle, path)]
    return Score(cost, sum(map(bool, routes)), broken)


def _broken(instance: Instance, vehicle: Vehicle, path: list[int]) -> Iterator[str]:
    nodes = instance.nodes
    at_depots = [index for index, node in enumerate(path) if node < instance.depots]
    if any(path[x] != vehicle.depot or not vehicle.reloads for x in at_depots[1:-1]):
        yield "reloading"
    if vehicle.allowed is not None and set(path) - vehicle.allowed - {vehicle.depot}:
        yield "allowed clients"
    for index, node in enumerate(path):
        rest = path[index:] if nodes[node].carried > 0 else path[:index]
        if nodes[node].partner is not None and nodes[node].partner not in rest:
            yield "shipments"
    ready = [nodes[node].ready for node in path]
    for first, last in itertools.pairwise(at_depots):
        trip = [nodes[node] for node in path[first + 1 : last]]
        ready[first] = max([ready[first], *(node.release for node in trip)])
        changes = (node.pickup - node.delivery + node.carried for node in trip)
        loaded = sum(node.delivery for node in trip)
        if max(itertools.accumulate(changes, initial=loaded)) > vehicle.capacity:
            yield "capacity"
        picks_up = [node.pickup > 0 for node in trip]
        if instance.kind == "VRPB" and (all(picks_up) or picks_up != sorted(picks_up)):
            yield "backhauls"
    yield from _broken_times(instance, vehicle, path, ready)


def _broken_times(
    instance: Instance, vehicle: Vehicle, path: list[int], ready: list[float]
) -> Iterator[str]:
    due = [instance.nodes[node].due for node in path]
    steps = [instance.nodes[x].service + instance.leg(x, y) for x, y in itertools.pairwise(path)]

    def starts(first: float) -> list[float]:
        times = [first]
        for step, opens in zip(steps, ready[1:], strict=True):
            times.append(max(times[-1] + step, opens))
        return times

    if any(start > closes + _NEAR for start, closes in zip(starts(ready[0]), due, strict=True)):
        yield "time windows"
    elif vehicle.max_duration < math.inf:
        # The route is shortest if it begins as late as the windows allow.
        busy = itertools.accumulate(steps, initial=0.0)
        latest = min(closes - before for closes, before in zip(due, busy, strict=True))
        duration = starts(latest)[-1] - latest if latest < math.inf else sum(steps)
        if duration > vehicle.max_duration + _NEAR:
            yield "most duration"
