"""Whether a route can keep several windows at each stop and take a break, decided by joins."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from hillwalk import compiled, nonnegative
from hillwalk_routes import JoinedRule, Leg, Route
from hillwalk_vrp._fleet.rules.timetable import Timetable

_HEAD = -1.0
_END = -2.0


class Times(NamedTuple):
    """A piece of a route, with its vehicle's break yet to be taken and with that behind it.

    Attributes
    ----------
    unrested, rested
        For a head, the earliest departure from its last stop. For any other piece, the latest
        departure from its first stop, or the latest arrival at the end. They are infinite if there
        is none.
    stop
        The first stop, or `_HEAD`, or `_END`.
    """

    unrested: float
    rested: float
    stop: float
    vehicle: float


class Openings(JoinedRule):
    """Keep the hard windows and each vehicle's first break, in constant time.

    It allows every route that ``timetable`` allows, whose tables it reads. If it `is_exact`, it
    allows no other, and the timetable need not be walked at all.
    """

    name = "time windows and breaks"
    has_cost = False
    is_monotone = True

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        has_more = timetable.has_cost or timetable.minds_duration or timetable.has_releases
        self.is_exact = not has_more and np.diff(timetable.stated, axis=0).max() <= 1
        self.starts = timetable.window_starts
        self.ready, due = timetable.windows.T.copy()
        self.due = due + timetable.slack
        # Where lateness has a price, the first window never closes.
        self.due[self.starts[np.flatnonzero(np.isfinite(timetable.late_cost))]] = math.inf

    def bind(self, network: Any) -> None:
        self.timetable.bind(network)

    @compiled
    def _earliest(self, number: int, time: float) -> float:
        """Return the earliest start, from some time on, of the stop or the break with a number."""
        for window in range(self.starts[number], self.starts[number + 1]):
            if time <= self.due[nonnegative(window)]:
                return float(max(time, self.ready[nonnegative(window)]))
        return math.inf

    @compiled
    def _latest(self, number: int, time: float) -> float:
        """Return the latest start, up to some time, of the stop or the break with a number."""
        latest = -math.inf
        for window in range(self.starts[number], self.starts[number + 1]):
            if time >= self.ready[nonnegative(window)]:
                latest = max(latest, min(time, self.due[nonnegative(window)]))
        return latest

    @compiled
    def _after_break(self, time: float, driving: float, vehicle: int) -> float:
        """Return the earliest end of a leg on which the break is taken."""
        timetable = self.timetable
        number = nonnegative(timetable.break_starts[vehicle])
        if number == timetable.break_ends[vehicle]:
            return time + driving
        return float(
            max(self._earliest(number, time), time + driving) + timetable.durations[number]
        )

    @compiled
    def _before_break(self, time: float, driving: float, vehicle: int) -> float:
        """Return the latest start of a leg on which the break is taken."""
        timetable = self.timetable
        number = nonnegative(timetable.break_starts[vehicle])
        if number == timetable.break_ends[vehicle]:
            return time - driving
        time -= timetable.durations[number]
        return min(self._latest(number, time), time - driving)

    @compiled
    def _work(self, stop: int, leg: Leg) -> float:
        timetable = self.timetable
        has_moved = timetable.places[nonnegative(leg.start)] != timetable.places[stop]
        return float(timetable.relaxed.service[stop] + timetable.parking[stop] * has_moved)

    @compiled
    def start(self, vehicle: int) -> Times:
        timetable = self.timetable
        shifts = timetable.relaxed
        loading = shifts.loading[vehicle]
        unrested = shifts.ready[shifts.size + vehicle] - loading
        rested = max(unrested, self._after_break(timetable.opens[vehicle], 0.0, vehicle))
        latest = shifts.latest_start[vehicle] + timetable.slack
        return Times(
            unrested + loading if unrested <= latest else math.inf,
            rested + loading if rested <= latest else math.inf,
            _HEAD,
            float(vehicle),
        )

    @compiled
    def visit(self, stop: int, vehicle: int) -> Times:
        return Times(math.inf, math.inf, float(stop), float(vehicle))

    @compiled
    def end(self, vehicle: int) -> Times:
        timetable = self.timetable
        due = timetable.relaxed.due[timetable.relaxed.size + vehicle] + timetable.slack
        closes = timetable.closes[vehicle] + timetable.slack
        return Times(min(due, self._before_break(closes, 0.0, vehicle)), due, _END, float(vehicle))

    @compiled
    def join(self, first: Times, second: Times, leg: Leg) -> Times:
        if first.stop == _HEAD:
            return self._forward(first, second, leg)
        return self._backward(first, second, leg)

    @compiled(inline=True)
    def _forward(self, head: Times, piece: Times, leg: Leg) -> Times:
        unrested = head.unrested + leg.time
        rested = self._after_break(head.unrested, leg.time, nonnegative(int(head.vehicle)))
        rested = min(rested, head.rested + leg.time)
        if piece.stop != _END:
            stop = nonnegative(int(piece.stop))
            unrested = self._earliest(stop, unrested) + self._work(stop, leg)
            rested = self._earliest(stop, rested) + self._work(stop, leg)
        return Times(
            unrested if unrested <= piece.unrested else math.inf,
            rested if rested <= piece.rested else math.inf,
            _HEAD,
            head.vehicle,
        )

    @compiled(inline=True)
    def _backward(self, visit: Times, tail: Times, leg: Leg) -> Times:
        unrested = tail.unrested
        rested = tail.rested
        if tail.stop != _END:
            stop = nonnegative(int(tail.stop))
            unrested = self._latest(stop, unrested - self._work(stop, leg))
            rested = self._latest(stop, rested - self._work(stop, leg))
        resting = self._before_break(rested, leg.time, nonnegative(int(tail.vehicle)))
        return Times(max(unrested - leg.time, resting), rested - leg.time, visit.stop, tail.vehicle)

    @compiled
    def price(self, summary: Times, route: Route) -> tuple[float, float]:
        return 0.0, 1.0 if min(summary.unrested, summary.rested) == math.inf else 0.0

    @compiled
    def is_lost(self, head: Times, vehicle: int) -> bool:
        resting = self._after_break(head.unrested, 0.0, vehicle)
        return min(resting, head.rested) == math.inf
