"""The exact times of a route with breaks, several windows, priced lateness or shared parking.

Once each call's window and each break's leg and window are chosen, a route is timed as `Shifts`
times it. Every call is made as early as can be. The start is then put off as far as shortens the
route and makes no call late, or later. The best choices are found by a labeling algorithm. If more
lateness might pay for a shorter route, a second pass also chooses which calls the start may delay.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, compiled, nonnegative, tuple_at
from hillwalk_routes import Leg, Route, WalkedRule, slack
from hillwalk_vrp._fleet.layout import Layout
from hillwalk_vrp._fleet.rules.labels import (
    BLANK,
    Label,
    driven,
    put_off,
    rested,
    served,
    starts_as_cheaply,
)
from hillwalk_vrp._fleet.rules.shifts import Shifts, shared_parking
from hillwalk_vrp._fleet.statement import Window

MOST_LABELS = 128
"""The most labels that are kept at a stop. The timetable is exact unless more are needed."""

LOG_WIDTH = 3
"""A row of the log has the row before it, the choice's position in the route, and its window."""

BEFORE_START = -1
"""The position of a break that is taken before the route begins."""

_WIDTH = len(BLANK)
_NEAR = 1e-9
# A lenient timetable charges this for a unit of time by which a hard window is missed.
_BREACH_COST = 1e7


class Timetable(WalkedRule):
    """Time a route exactly. Its cost is what that adds to the cost under the rule ``relaxed``.

    Attributes
    ----------
    windows, window_starts
        The windows of all stops and then of all breaks, and the row at which those of each begin.
    break_starts, break_ends, durations
        The range of each vehicle's breaks, and their durations. Breaks are numbered after stops.
    late_cost
        For each stop, the cost of a unit of lateness, or infinity.
    opens, closes
        Each vehicle's shift, in which it can take breaks even while its depots are closed.
    trades
        Work space: whether the present pass lets a later start add lateness.
    is_lenient
        Whether hard windows and limits may be broken, to show the times of a route that does so.
    labels, counts
        Work space: two lists of labels, and their lengths.
    log, logged
        If the log has any rows, `best` records its choices there. So many rows are in use.
    """

    name = "time windows and breaks"
    __stored_as__: ClassVar = dict.fromkeys(("labels", "counts", "logged", "trades"))

    def __init__(self, layout: Layout, relaxed: Shifts, *, has_breaks: bool = True) -> None:
        statement = layout.statement
        self.relaxed = relaxed
        self.orders = len(layout.order_of)
        self.places = layout.origins
        self.parking = shared_parking(layout)
        self.releases = layout.by_order(lambda order: float(order.release))
        self.has_releases = bool(self.releases.any())
        self.late_cost = layout.by_stop(lambda x: math.inf if x.late_cost is None else x.late_cost)
        self.prices_lateness = bool(np.isfinite(self.late_cost).any())
        self.least_late_cost = float(self.late_cost.min())
        self.shifts = np.array([vehicle.shift for vehicle in statement.vehicles], float).T
        self.trades = False
        self.has_cost = self.prices_lateness or relaxed.has_cost
        self.minds_duration = relaxed.has_cost or bool(np.isfinite(relaxed.stated[2]).any())
        lists = [vehicle.breaks * has_breaks for vehicle in statement.vehicles]
        firsts = dict.fromkeys(lists, 0)
        breaks: list[Any] = []
        for each in firsts:
            firsts[each] = layout.size + len(breaks)
            breaks += each
        self.stated = np.array([[firsts[x], firsts[x] + len(x)] for x in lists]).T
        self.durations = np.array([0.0] * layout.size + [each.duration for each in breaks])
        self._take_windows([each.windows or (Window(),) for each in (*layout.stops, *breaks)])
        self.is_lenient = False
        self.labels = np.zeros(2 * MOST_LABELS * _WIDTH)
        self.counts = np.zeros(2, np.int64)
        self.log = np.zeros((0, LOG_WIDTH), np.int64)
        self.logged = 0

    def _take_windows(self, lists: Sequence[Sequence[Window]]) -> None:
        self.window_starts = np.cumsum([0, *map(len, lists)])
        self.windows = np.array([window for each in lists for window in each], float)
        dues = self.windows[:, 1]
        self.slack = float(slack(dues[np.isfinite(dues)].max(initial=1.0)))

    def bind(self, network: Any) -> None:
        self.relaxed.bind(network)
        self.break_starts, self.break_ends = (
            network.by_vehicle(x).astype(int) for x in self.stated
        )
        self.opens, self.closes = map(network.by_vehicle, self.shifts)
        self.homes = network.first_site[network.size :]

    @compiled
    def price(self, stops: Array, times: Array, route: Route) -> tuple[float, float]:
        cost = self.best(stops, times, route.vehicle)[0]
        if cost == math.inf:
            return 0.0, 1.0
        return max(0.0, cost - self._relaxed_cost(stops, times, route.vehicle)), 0.0

    @compiled
    def _relaxed_cost(self, stops: Array, times: Array, vehicle: int) -> float:
        relaxed = self.relaxed
        if not relaxed.has_cost:
            return 0.0
        summary = relaxed.start(vehicle)
        site = self.homes[vehicle]
        for index in range(len(stops)):
            leg = Leg(site, stops[index], 0.0, times[index])
            summary = relaxed.join(summary, relaxed.visit(stops[index], vehicle), leg)
            site = stops[index]
        leg = Leg(site, self.homes[vehicle], 0.0, times[len(stops)])
        return relaxed.cost_of(
            relaxed.duration(relaxed.join(summary, relaxed.end(vehicle), leg)), vehicle
        )

    @compiled
    def best(self, stops: Array, times: Array, vehicle: int) -> tuple[float, float, int]:
        """Return a route's least cost of time and lateness, or infinity if it has no timetable.

        The other results are its start, and the row of its last choice in the log.
        """
        self.trades = False
        found = self._find(stops, times, vehicle)
        return self._find(stops, times, vehicle) if self.trades else found

    @compiled(inline=False)
    def _find(self, stops: Array, times: Array, vehicle: int) -> tuple[float, float, int]:
        self.logged = 0
        side = 0
        self._begin(vehicle, self.release(stops, 0))
        previous = self.homes[vehicle]
        for position in range(len(stops)):
            stop = nonnegative(stops[position])
            self._take_breaks(side, position, vehicle)
            work = self.relaxed.service[stop]
            work += self.parking[stop] if self.places[previous] != self.places[stop] else 0.0
            release = self.release(stops, position + 1) if stop >= self.orders else 0.0
            self.counts[1 - side] = 0
            for index in range(self.counts[side]):
                label = driven(self._label(side, index), times[position])
                self._call(1 - side, label, (stop, position, vehicle), work, release)
            side = 1 - side
            if self.counts[side] == 0:
                return math.inf, 0.0, -1
            previous = stop
        self._take_breaks(side, len(stops), vehicle)
        return self._finish(side, times[len(stops)], vehicle)

    @compiled
    def release(self, stops: Array, first: int) -> float:
        """Return the latest release time of the trip that begins with the stop at a position."""
        release = 0.0
        for position in range(first, len(stops) if self.has_releases else 0):
            if stops[position] >= self.orders:
                break
            release = max(release, self.releases[stops[position]])
        return release

    @compiled
    def _label(self, side: int, index: int) -> Label:
        return tuple_at(BLANK, self.labels, nonnegative((side * MOST_LABELS + index) * _WIDTH))

    @compiled(inline=True)
    def _put(self, side: int, index: int, label: Label) -> None:
        for offset, number in enumerate(label):
            self.labels[nonnegative((side * MOST_LABELS + index) * _WIDTH + offset)] = number

    @compiled
    def _append(self, side: int, label: Label) -> None:
        if self.counts[side] < MOST_LABELS:
            self._put(side, self.counts[side], label)
            self.counts[side] += 1

    @compiled
    def _note(self, label: Label, position: int, window: int) -> float:
        """Log a choice that follows a label's last, if there is a log, and return its row."""
        if self.logged == len(self.log):
            return -1.0
        self.log[self.logged, 0] = int(label.logged)
        self.log[self.logged, 1] = position
        self.log[self.logged, 2] = window
        self.logged += 1
        return float(self.logged - 1)

    @compiled
    def _missed(self, lateness: float) -> float:
        """Return the cost of some lateness where that is forbidden."""
        if lateness <= self.slack:
            return 0.0
        return _BREACH_COST * lateness if self.is_lenient else math.inf

    @compiled
    def _begin(self, vehicle: int, release: float) -> None:
        """List the ways to start: at once, or after the first few breaks."""
        relaxed = self.relaxed
        loading = relaxed.loading[vehicle]
        may_load = max(release, relaxed.ready[relaxed.size + vehicle] - loading)
        self.counts[0] = self.counts[1] = 0
        opens = self.opens[vehicle]
        first = float(self.break_starts[vehicle])
        self._append(1, Label(first, 0.0, opens, math.inf, opens, 0.0, -1.0, opens, 0.0))
        self._take_breaks(1, BEFORE_START, vehicle)
        for index in range(self.counts[1]):
            label = self._label(1, index)
            start = max(label.leave, may_load)
            cost = label.cost + self._missed(start - relaxed.latest_start[vehicle])
            if cost < math.inf:
                latest = max(start, relaxed.latest_start[vehicle])
                leave = start + loading
                label = Label(
                    label.breaks, loading, leave, latest, leave, cost, label.logged, start, 0.0
                )
                self._append(0, label)

    @compiled(inline=True)
    def _take_breaks(self, side: int, position: int, vehicle: int) -> None:
        """Add the labels that take one or more breaks on the leg into a position."""
        index = 0
        while index < self.counts[side]:
            label = self._label(side, index)
            index += 1
            number = int(label.breaks)
            if number == self.break_ends[vehicle]:
                continue
            duration = self.durations[number]
            for window in range(self.window_starts[number], self.window_starts[number + 1]):
                start = max(label.leave, self.windows[window, 0])
                cost = label.cost + self._missed(start - self.windows[window, 1])
                if cost < math.inf:
                    latest = min(label.latest, max(start, self.windows[window, 1]) - label.busy)
                    logged = self._note(label, position, window)
                    self._append(side, rested(label, start, duration, latest, cost, logged))

    @compiled(inline=True)
    def _call(
        self, side: int, label: Label, call: tuple[int, int, int], work: float, release: float
    ) -> None:
        """Extend a label, which has just arrived, by a call in each of its windows."""
        stop, position, vehicle = call
        late_cost = self.late_cost[stop]
        for window in range(self.window_starts[stop], self.window_starts[stop + 1]):
            start = max(label.leave, self.windows[window, 0], release)
            lateness = start - self.windows[window, 1]
            cost = label.cost + self._missed(lateness)
            if late_cost < math.inf:
                cost = label.cost + late_cost * max(0.0, lateness)
            if cost < math.inf and not self._misses_break(int(label.breaks), start + work, vehicle):
                # A route that starts after this time makes the call late, or later.
                turn = max(start, self.windows[window, 1]) - label.busy
                logged = self._note(label, position, window)
                self._keep(side, served(label, start, work, min(label.latest, turn), cost, logged))
                if self.trades and late_cost < math.inf and turn < label.latest:
                    self._keep(side, put_off(label, turn, work, late_cost, cost, logged))
                if lateness <= 0.0 and not self.minds_duration:
                    return  # a later window cannot be better

    @compiled
    def _misses_break(self, number: int, time: float, vehicle: int) -> bool:
        if number == self.break_ends[vehicle]:
            return False
        return self._missed(time - self.windows[self.window_starts[number + 1] - 1, 1]) == math.inf

    @compiled(inline=True)
    def _keep(self, side: int, label: Label) -> None:
        """Add a label unless another dominates it, and drop those that it dominates."""
        for index in range(self.counts[side]):
            if self._dominates(self._label(side, index), label):
                return
        count = 0
        for index in range(self.counts[side]):
            other = self._label(side, index)
            if not self._dominates(label, other):
                self._put(side, count, other)
                count += 1
        self.counts[side] = count
        self._append(side, label)

    @compiled
    def _dominates(self, label: Label, other: Label) -> bool:
        if label.breaks != other.breaks or label.cost > other.cost + _NEAR:
            return False
        if not self.minds_duration:
            return label.leave <= other.leave
        # A vehicle that is further behind at a late call can also have started later.
        ahead = other.leave - label.leave
        is_ahead = abs(ahead) <= _NEAR if self.prices_lateness else ahead >= -_NEAR
        is_shorter = label.busy <= other.busy + _NEAR and label.latest >= other.latest - _NEAR
        return is_ahead and is_shorter and (not self.trades or starts_as_cheaply(label, other))

    @compiled
    def _finish(self, side: int, time: float, vehicle: int) -> tuple[float, float, int]:
        """Drive each label to the end, and return the best as `best` does.

        This also sets ``trades`` to whether more lateness might make a cheaper route.
        """
        relaxed = self.relaxed
        most = relaxed.most[vehicle] if self.minds_duration else math.inf
        rate = relaxed.time_cost[vehicle] + relaxed.overtime_cost[vehicle]
        found = (math.inf, 0.0, -1)
        shortest = bound = math.inf
        for index in range(self.counts[side]):
            label = driven(self._label(side, index), time)
            duration = self._best_duration(label, most, vehicle)
            cost = label.cost + self._missed(label.leave - relaxed.due[relaxed.size + vehicle])
            over = self._after_breaks(label, vehicle)
            cost += self._missed(over - self.closes[vehicle]) if over < math.inf else math.inf
            if duration > label.busy + _NEAR and (duration > most or self.least_late_cost < rate):
                bound = min(bound, cost + relaxed.cost_of(label.busy, vehicle))
            start = label.leave - duration
            cost += label.slope * (start - label.earliest) + relaxed.cost_of(duration, vehicle)
            cost += self._missed(duration - most)
            if cost < found[0] - _NEAR or (
                cost <= found[0] + _NEAR and cost < math.inf and duration < shortest - _NEAR
            ):
                found = (cost, start, int(label.logged))
                shortest = duration
        self.trades = self.prices_lateness and bound < found[0] - _NEAR
        return found

    @compiled
    def _best_duration(self, label: Label, most: float, vehicle: int) -> float:
        """Put off a whole route's start while that saves more than the lateness costs."""
        relaxed = self.relaxed
        shortest = max(label.busy, label.leave - label.latest)
        if label.slope <= relaxed.time_cost[vehicle]:
            return shortest
        longest = min(most, label.leave - label.earliest)
        if label.slope <= relaxed.time_cost[vehicle] + relaxed.overtime_cost[vehicle]:
            longest = min(longest, relaxed.regular_time[vehicle])
        return float(max(shortest, longest))

    @compiled
    def _after_breaks(self, label: Label, vehicle: int) -> float:
        """Return when the breaks after the route are over, or infinity if one is missed."""
        time = label.leave
        for number in range(int(label.breaks), self.break_ends[vehicle]):
            window = self.window_starts[number]
            while (
                window < self.window_starts[number + 1]
                and time > self.windows[window, 1] + self.slack
            ):
                window += 1
            if window == self.window_starts[number + 1]:
                return math.inf
            time = max(time, self.windows[window, 0]) + self.durations[number]
        return time


def needs_timetable(layout: Layout) -> bool:
    """Say whether a statement's times cannot all be joined."""
    has_choices = any(len(stop.windows) > 1 or stop.late_cost is not None for stop in layout.stops)
    has_breaks = any(vehicle.breaks for vehicle in layout.statement.vehicles)
    return has_choices or has_breaks or bool(shared_parking(layout).any())
