"""A checker of replies to VROOM requests, which shares no code with either solver.

It knows the keys that the benchmark's requests have. Of a reply it reads only the order of the
tasks, and finds times and places for the breaks by itself.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.route_checks import Score

Json = dict[str, Any]
Key = tuple[str, int]

_ENDS = ("pickup", "delivery")


def score(request: Json, reply: Json) -> Score:
    """Score a reply. Its cost is the seconds driven plus the fixed costs."""
    tasks: dict[Key, Json] = {("job", job["id"]): job for job in request["jobs"]}
    for shipment in request["shipments"]:
        amount = shipment["amount"]
        first, second = (shipment[kind] | {"skills": shipment["skills"]} for kind in _ENDS)
        tasks["pickup", first["id"]] = first | {"load": amount, "then": second["id"]}
        tasks["delivery", second["id"]] = second | {"unload": amount, "after": first["id"]}
    vehicles = {vehicle["id"]: vehicle for vehicle in request["vehicles"]}
    durations = request["matrices"]["car"]["durations"]
    cost = 0
    broken: list[str] = []
    served: list[Key] = []
    for route in reply["routes"]:
        vehicle = vehicles.pop(route["vehicle"])
        keys = [(x["type"], x["id"]) for x in route["steps"] if x["type"] in ("job", *_ENDS)]
        calls = [tasks[key] for key in keys]
        places = [x["location_index"] for x in calls]
        path = [vehicle["start_index"], *places, vehicle["end_index"]]
        legs = [durations[start][end] for start, end in itertools.pairwise(path)]
        cost += vehicle["costs"]["fixed"] + sum(legs)
        rules = [
            *_broken(vehicle, keys, calls),
            *["times"] * (not _is_in_time(vehicle, calls, legs)),
        ]
        broken += [f"vehicle {vehicle['id']}: {rule}" for rule in rules]
        served += keys
    broken += ["a task is served twice"] * (len(set(served)) < len(served))
    return Score(cost, len(reply["routes"]), broken, len(tasks) - len(served))


def _broken(vehicle: Json, keys: list[Key], calls: list[Json]) -> Iterator[str]:
    if any(not set(call["skills"]) <= set(vehicle["skills"]) for call in calls):
        yield "skills"
    for index, call in enumerate(calls):
        is_kept = "then" in call and ("delivery", call["then"]) not in keys[index:]
        if is_kept or ("after" in call and ("pickup", call["after"]) not in keys[:index]):
            yield "shipments"
    for kind, capacity in enumerate(vehicle["capacity"]):
        brought, taken, loaded, unloaded = (
            [call[key][kind] if key in call else 0 for call in calls]
            for key in ("delivery", "pickup", "load", "unload")
        )
        load = peak = sum(brought)
        for index in range(len(calls)):
            load += taken[index] + loaded[index] - brought[index] - unloaded[index]
            peak = max(peak, load)
        if peak > capacity:
            yield "capacity"


def _start(time: float, owner: Json) -> float:
    """Return the earliest start from some time on within an owner's windows, or infinity."""
    windows = owner.get("time_windows", [(0, math.inf)])
    return min((max(time, ready) for ready, due in windows if time <= due), default=math.inf)


def _is_in_time(vehicle: Json, calls: Sequence[Json], legs: Sequence[int]) -> bool:
    """Try every leg for every break. A break can interrupt a leg."""
    breaks = vehicle["breaks"]
    opens, closes = vehicle["time_window"]
    for chosen in itertools.combinations_with_replacement(range(len(legs)), len(breaks)):
        time = opens
        for index, leg in enumerate(legs):
            left = leg
            for rest in (x for x, at in zip(breaks, chosen, strict=True) if at == index):
                start = _start(time, rest)
                left = max(0, left - (start - time))
                time = start + rest["service"]
            time += left
            if index < len(calls):
                time = _start(time, calls[index]) + calls[index]["service"]
            if time > closes:
                break
        else:
            return True
    return False
