"""What a statement keeps of its request, for the reply."""

from __future__ import annotations

from typing import Any, NamedTuple

from hillwalk_vrp._fleet.statement import Name, Statement

# A request counts in seconds and meters, and its statement in minutes and kilometers.
MINUTE = 60
KILOMETER = 1000

# A rate for an hour, times whole seconds, times a pace in hundredths.
_GRAIN = 3600 * 100.0

TASK_TYPES = ("job", "pickup", "delivery")

Echo = dict[str, Any]
"""The keys of some object in a reply that come straight from the request."""


class VehicleEchoes(NamedTuple):
    """What a reply repeats of a vehicle: in its route, at its two ends, and for each break's id."""

    route: Echo
    start: Echo
    end: Echo
    breaks: dict[Name, Echo]


class Source(NamedTuple):
    """The ``source`` of a statement that comes from a request.

    Attributes
    ----------
    origin
        The request's time, in seconds, that is 0 in the statement.
    tasks, vehicles
        What the reply repeats, by the name of the stop or the vehicle.
    start
        The routes that the vehicles' steps give, or None.
    has_whole_legs
        Whether all travel comes from matrices of whole numbers.
    """

    origin: int
    tasks: dict[Name, Echo]
    vehicles: dict[Name, VehicleEchoes]
    start: dict[str, list[Name]] | None
    has_whole_legs: bool


def stop_name(task_type: str, number: int) -> Name:
    """Name a task's stop. Each type of task has its own ids, so those of shipments get a word."""
    return number if task_type == "job" else f"{task_type} {number}"


def grain_of(statement: Statement) -> float:
    """Return the `Routing.grain` of a request, which undoes the error of counting in minutes.

    It is 0 for any other instance, and if a parameter has set a cost that VROOM could not have.
    """
    if not (isinstance(statement.source, Source) and statement.source.has_whole_legs):
        return 0.0
    rates = [statement.change_cost]
    for each in statement.vehicles:
        rates += [each.fixed_cost, each.length_cost, round(each.driving_cost * MINUTE, 9)]
    return 0.0 if any(rate % 1 for rate in rates) else _GRAIN
