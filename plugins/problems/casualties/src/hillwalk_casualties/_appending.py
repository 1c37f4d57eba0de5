"""Put a casualty that is in no queue at the end of two, or where it harms least."""

from __future__ import annotations

import math

from hillwalk import Array, compiled
from hillwalk_casualties._plan import ARRIVAL, END, START, Plan
from hillwalk_casualties._scene import AT_THE_SITE

# All of this reads how the queues end, so it follows `Plan.settle_all`.


@compiled
def _joins(plan: Plan, casualty: int, head: int) -> bool:
    return bool(plan.seats[head] > 0 and plan.registered[casualty] <= plan.left[head])


@compiled(inline=False)
def arrival(plan: Plan, casualty: int, vehicle: int, hospital: int) -> float:
    """Give the time at which a casualty would arrive as a vehicle's last."""
    head = plan.count + vehicle
    last = plan.last[head]
    place = plan.site if last == head else plan.hospital[plan.physician_of(last)]
    if _joins(plan, casualty, head):
        return float(plan.done[head] + plan.travel[place, hospital])
    departure = max(plan.done[head] + plan.travel[place, plan.site], plan.registered[casualty])
    return float(departure + plan.travel[plan.site, hospital])


@compiled
def quickest(plan: Plan, casualty: int, hospital: int) -> tuple[int, float]:
    """Give the vehicle that would bring a casualty to a hospital first, and the time."""
    if plan.sent_to[casualty] != AT_THE_SITE:
        return 0, float(plan.times[casualty, ARRIVAL])
    best = 0
    earliest = math.inf
    for vehicle in range(plan.vehicles):
        time = arrival(plan, casualty, vehicle, hospital)
        if time < earliest:
            best = vehicle
            earliest = time
    return best, earliest


@compiled
def append(plan: Plan, values: Array, casualty: int, vehicle: int, physician: int) -> None:
    """Put a casualty at the end of both queues, where it delays nobody."""
    head = plan.count + vehicle
    if plan.sent_to[casualty] == AT_THE_SITE:
        values[plan.marks + casualty] = int(
            plan.seats[head] > 0 and not _joins(plan, casualty, head)
        )
        plan.link(values, casualty, plan.last[head])
    plan.link(values, plan.appointments + casualty, plan.last[plan.rooms + physician])


@compiled
def insert(plan: Plan, values: Array, casualty: int) -> None:
    """Give a casualty the seat and the appointment in which it harms least."""
    plan.settle_all(values)
    physician = 0
    while not plan.allows(casualty, physician):
        physician += 1
    append(plan, values, casualty, quickest(plan, casualty, plan.site)[0], physician)
    _keep(plan, values)
    _improve_appointment(plan, values, casualty)
    _improve_seat(plan, values, casualty)
    _improve_appointment(plan, values, casualty)


@compiled
def _keep(plan: Plan, values: Array) -> None:
    plan.settle(values)
    plan.begin()


@compiled
def _improve_seat(plan: Plan, values: Array, casualty: int) -> None:
    best = -1
    lowest = 0.0
    for after in range(plan.appointments):
        if after != casualty and plan.head[after] >= 0:
            _reseat(plan, values, casualty, after)
            if plan.change() < lowest:
                best = after
                lowest = plan.change()
            plan.take_back(values)
    if best >= 0:
        _reseat(plan, values, casualty, best)
        plan.begin()


@compiled(inline=False)
def _reseat(plan: Plan, values: Array, casualty: int, after: int) -> None:
    plan.move(values, casualty, after)
    plan.settle(values)
    plan.take_turn(values, casualty)
    plan.settle(values)


@compiled
def _improve_appointment(plan: Plan, values: Array, casualty: int) -> None:
    """It goes ahead of no treatment that will have begun when it arrives."""
    node = plan.appointments + casualty
    best = plan.previous[node]
    lowest = 0.0
    for after in range(plan.appointments, plan.marks):
        change = _price_place(plan, values, casualty, after)
        if change < lowest:
            best = after
            lowest = change
    plan.move(values, node, best)
    _keep(plan, values)


@compiled
def _price_place(plan: Plan, values: Array, casualty: int, after: int) -> float:
    node = plan.appointments + casualty
    if after == node or plan.head[after] < 0:
        return math.inf
    if not plan.allows(casualty, plan.head[after] - plan.rooms):
        return math.inf
    follower = values[after]
    begins = (
        math.inf if follower in (END, node) else plan.times[follower - plan.appointments, START]
    )
    plan.move(values, node, after)
    plan.settle(values)
    change = plan.change() if plan.times[casualty, ARRIVAL] <= begins else math.inf
    plan.take_back(values)
    return change
