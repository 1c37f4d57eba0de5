"""The thesis's online greedy rule: who takes a vehicle's next seat, and for which physician."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, compiled
from hillwalk_casualties._appending import append, arrival
from hillwalk_casualties._plan import DAMAGE, END, NOWHERE, START, Plan

# All of this reads how the queues end, so it follows `Plan.track`.


def board_all(plan: Plan, values: Array, waiting: list[int]) -> None:
    """Play the rule forward by the expected times, until all who wait have a seat.

    Each vehicle, as it returns, takes those whose damage is then the highest.
    """
    _board_in_turn(plan, values, np.array(waiting, np.int64), np.zeros(len(plan.qualified)))


@compiled
def _board_in_turn(plan: Plan, values: Array, waiting: Array, levels: Array) -> None:
    boarded = 0
    while boarded < len(waiting):
        vehicle, time = _next_vehicle(plan)
        for injury in range(len(levels)):
            levels[injury] = plan.curves.value(injury, time)
        for _ in range(min(plan.capacity[vehicle], len(waiting) - boarded)):
            board(plan, values, _worst_off(plan, waiting, levels), vehicle)
            boarded += 1


@compiled
def _next_vehicle(plan: Plan) -> tuple[int, float]:
    """Give the vehicle that is first back at the site from its last load, and the time."""
    chosen = 0
    earliest = math.inf
    for vehicle in range(plan.vehicles):
        head = plan.count + vehicle
        last = plan.last[head]
        place = plan.site if last == head else plan.hospital[plan.physician_of(last)]
        time = plan.done[head] + plan.travel[place, plan.site]
        if time < earliest:
            chosen = vehicle
            earliest = time
    return chosen, earliest


@compiled
def _worst_off(plan: Plan, waiting: Array, levels: Array) -> int:
    """Of those without a seat, give the first whose injury has the highest level of damage."""
    chosen = NOWHERE
    highest = -math.inf
    for casualty in waiting:
        if plan.head[casualty] == NOWHERE and levels[plan.injury[casualty]] > highest:
            chosen = casualty
            highest = levels[plan.injury[casualty]]
    return chosen


@compiled(inline=False)
def board(plan: Plan, values: Array, casualty: int, vehicle: int) -> None:
    """Give a casualty a vehicle's last seat, and the appointment that adds the least damage."""
    best = NOWHERE
    lowest = math.inf
    for physician in range(plan.physicians):
        if plan.allows(casualty, physician):
            arrives = arrival(plan, casualty, vehicle, plan.hospital[physician])
            after, harm = _best_turn(plan, values, casualty, physician, arrives, lowest)
            if harm < lowest or best == NOWHERE:
                best = after
                lowest = harm
    append(plan, values, casualty, vehicle, plan.head[best] - plan.rooms)
    plan.move(values, plan.appointments + casualty, best)
    plan.settle(values)
    plan.begin()


@compiled
def _best_turn(
    plan: Plan, values: Array, casualty: int, physician: int, arrives: float, enough: float
) -> tuple[int, float]:
    """Give the node of a queue behind which a casualty harms least, and the harm.

    It goes ahead of no treatment that will have begun when it arrives.
    Turns that harm more than ``enough`` are not priced to the end.
    """
    head = plan.rooms + physician
    best = plan.last[head]
    lowest = plan.damage_at(casualty, max(arrives, plan.done[head]))
    follower = best
    while follower != head and plan.times[follower - plan.appointments, START] >= arrives:
        after = plan.previous[follower]
        free = plan.physician_free[physician]
        if after != head:
            earlier = after - plan.appointments
            free = plan.times[earlier, START] + plan.treatment[earlier]
        harm = _harm(plan, values, casualty, max(arrives, free), follower, min(lowest, enough))
        if harm < min(lowest, enough):
            best = after
            lowest = harm
        follower = after
    return best, lowest


@compiled
def _harm(plan: Plan, values: Array, casualty: int, time: float, node: int, enough: float) -> float:
    """Add a treatment's damage to that of the delays from ``node`` on, until the sum is enough."""
    harm = plan.damage_at(casualty, time)
    time += plan.treatment[casualty]
    while node != END and harm < enough and time > plan.times[node - plan.appointments, START]:
        delayed = node - plan.appointments
        harm += plan.damage_at(delayed, time) - plan.times[delayed, DAMAGE]
        time += plan.treatment[delayed]
        node = values[node]
    return harm
