"""What a statement keeps of its request, for the reply."""

from __future__ import annotations

from typing import Any, NamedTuple

from hillwalk_vrp._fleet.statement import Name

# A request counts in seconds and meters, and its statement in minutes and kilometers.
MINUTE = 60
KILOMETER = 1000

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
    """

    origin: int
    tasks: dict[Name, Echo]
    vehicles: dict[Name, VehicleEchoes]
    start: dict[str, list[Name]] | None


def stop_name(task_type: str, number: int) -> Name:
    """Name a task's stop. Each type of task has its own ids, so those of shipments get a word."""
    return number if task_type == "job" else f"{task_type} {number}"
