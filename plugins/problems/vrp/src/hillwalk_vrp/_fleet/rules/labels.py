"""The labels of `Timetable`, and the steps that extend them."""

from __future__ import annotations

from typing import NamedTuple

from hillwalk import compiled


class Label(NamedTuple):
    """One way to have come so far, for a route that starts from ``earliest`` to ``latest``.

    Attributes
    ----------
    breaks
        The index of the next break to take.
    busy, leave, latest
        As in a summary of `Windows`.
    free
        When the present leg could have begun, plus the breaks that have been taken on it.
    cost, slope
        The cost of lateness so far with the earliest start, and what a unit of time later adds.
    logged
        The row of its last choice in the log, or -1.
    """

    breaks: float
    busy: float
    leave: float
    latest: float
    free: float
    cost: float
    logged: float
    earliest: float
    slope: float


BLANK = Label(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@compiled
def driven(label: Label, time: float) -> Label:
    """Return a label at the end of a leg. Waiting for a break does not hold up the driving."""
    breaks, busy, leave, latest, free, cost, logged, earliest, slope = label
    arrival = max(leave, free + time)
    return Label(breaks, busy + time, arrival, latest, arrival, cost, logged, earliest, slope)


@compiled
def rested(
    label: Label, start: float, duration: float, latest: float, cost: float, logged: float
) -> Label:
    """Return a label at the end of its next break."""
    busy = label.busy + duration
    leave = start + duration
    free = label.free + duration
    breaks = label.breaks + 1.0
    return Label(breaks, busy, leave, latest, free, cost, logged, label.earliest, label.slope)


@compiled
def served(
    label: Label, start: float, work: float, latest: float, cost: float, logged: float
) -> Label:
    """Return a label at the end of a call."""
    busy = label.busy + work
    leave = start + work
    return Label(
        label.breaks, busy, leave, latest, leave, cost, logged, label.earliest, label.slope
    )


@compiled
def put_off(
    label: Label, earliest: float, work: float, late_cost: float, cost: float, logged: float
) -> Label:
    """Return a label at the end of a call that every start after ``earliest`` makes later."""
    busy = label.busy + work
    leave = earliest + busy
    cost += label.slope * (earliest - label.earliest)
    slope = label.slope + late_cost
    return Label(label.breaks, busy, leave, label.latest, leave, cost, logged, earliest, slope)


@compiled
def starts_as_cheaply(label: Label, other: Label) -> bool:
    """Say whether a label allows the other's earliest start, and costs no more from there on."""
    cost = label.cost + label.slope * (other.earliest - label.earliest)
    return label.earliest <= other.earliest and label.slope <= other.slope and cost <= other.cost
