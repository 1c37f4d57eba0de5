"""Placing one task as early as every rule allows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hillwalk import Record, compiled, nonnegative
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.profiles import LENGTH, Profile, StepProfile, TickProfile
from hillwalk_schedules._decoding.rule import ScheduleRule
from hillwalk_schedules._decoding.schedule import ABSENT, Schedule
from hillwalk_schedules._statement import NEVER

# A task without a hold looks for a gap among only this many of its machine's last tasks, so that
# its cost does not grow with the instance.
_LOOKBACK = 100
_MOST_DELAYS = 10_000  # of one task by further rules, which may never allow a start


class Spot(NamedTuple):
    """A place for a task, with the node that it follows on its machine, or -1."""

    start: int
    end: int
    setup: int
    after: int


class Placer(Record):
    """Finds a task's earliest place in ``schedule``, puts it there, and takes it out again."""

    constants = frozenset({"has_delays"})
    short_loops = True

    def __init__(self, instance: Instance, rules: Sequence[ScheduleRule]) -> None:
        self.instance = instance
        self.delaying = tuple(x for x in rules if type(x).earliest is not ScheduleRule.earliest)
        self.has_delays = len(self.delaying) > 0
        self.lookback = _LOOKBACK + len(instance.fixed)
        capacities = instance.capacities
        self.profile: Profile
        if instance.keeps_ticks:
            self.schedule = schedule = Schedule(instance, TickProfile.cells_for(capacities))
            self.profile = TickProfile(capacities, schedule.cursor, schedule.cells)
        else:
            edges = instance.size + instance.has_pauses * len(instance.hours.opens)
            cells = StepProfile.cells_for(capacities, 2 * edges * instance.has_pools)
            self.schedule = schedule = Schedule(instance, cells)
            self.profile = StepProfile(capacities, schedule.cursor, schedule.cells)
            schedule.cursor[LENGTH] = capacities.words + 1
        self.earlier_leave = np.zeros(len(instance.links.blocks), np.int64)  # by link, for `remove`

    # Finding a place.

    @compiled
    def find(self, task: int, mode: int, least_start: int, least_end: int, held_as: int) -> Spot:
        """Return the earliest place for a task in a mode, given bounds beside its own."""
        instance = self.instance
        schedule = self.schedule
        ready = max(self._ready(task), least_start)
        if instance.has_stocks:
            ready = max(ready, instance.stocks.ready(schedule.spare, mode))
        if instance.has_end_links:
            least_end = max(least_end, self._least_end(task))
        if self.has_delays:
            schedule.mode[task] = mode
            schedule.machine[task] = instance.machine[mode]
        if not instance.has_machines or instance.machine[mode] < 0:
            setup = int(instance.setups.own[mode]) if instance.has_setups else 0
            start, end = self._fit(task, mode, ready, least_end, instance.now, setup)
            spot = Spot(start, end, setup, -1)
        elif instance.fills_gaps:
            spot = self._find_gap(task, mode, ready, least_end, held_as)
        else:
            last = schedule.previous[nonnegative(instance.size + instance.machine[mode])]
            spot = self._spot_after(nonnegative(int(last)), task, mode, ready, least_end)
        if self.has_delays:
            schedule.mode[task] = schedule.machine[task] = -1
        return spot

    @compiled
    def _ready(self, task: int) -> int:
        links = self.instance.links
        times = self.schedule.times
        first = times[nonnegative(links.first_source[task])] + links.first_lag[task]
        ready = max(self.instance.release[task], first)
        for index in range(links.to_start.begin(task), links.to_start.end(task)):
            link = links.to_start.at(index)
            ready = max(ready, times[nonnegative(links.source[link])] + links.lag[link])
        return int(ready)

    @compiled
    def _least_end(self, task: int) -> int:
        links = self.instance.links
        least = 0
        for index in range(links.to_end.begin(task), links.to_end.end(task)):
            link = links.to_end.at(index)
            least = max(least, int(self.schedule.times[links.source[link]] + links.lag[link]))
        return least

    @compiled
    def _setup(self, mode: int, row: int) -> int:
        return self.instance.setups.before(mode, row) if self.instance.has_setups else 0

    @compiled
    def _spot_after(self, after: int, task: int, mode: int, ready: int, least_end: int) -> Spot:
        setup = self._setup(mode, self.schedule.row[after])
        start, end = self._fit(task, mode, ready, least_end, int(self.schedule.leave[after]), setup)
        return Spot(start, end, setup, after)

    @compiled
    def _find_gap(self, task: int, mode: int, ready: int, least_end: int, held_as: int) -> Spot:
        instance = self.instance
        schedule = self.schedule
        duration = instance.duration[mode]
        head = nonnegative(int(instance.size + instance.machine[mode]))
        after = nonnegative(int(schedule.previous[head]))
        lookback = self.lookback if held_as == 0 else NEVER
        while lookback > 0 and after != head and schedule.start[after] >= ready + duration:
            after = nonnegative(int(schedule.previous[after]))
            lookback -= 1
        while True:
            later = nonnegative(int(schedule.following[after]))
            if instance.has_firm_holds and held_as < 0:
                start, end = self._fit(task, mode, ready, least_end, int(schedule.leave[after]), 0)
                if later == head or end <= schedule.start[later]:
                    return Spot(start, end, self._setup(mode, schedule.row[after]), after)
            elif later == head or schedule.leave[after] + duration <= schedule.start[later]:
                spot = self._spot_after(after, task, mode, ready, least_end)
                if later == head or self.keeps_place(later, spot.end, instance.setups.row[mode]):
                    return spot
            after = later

    @compiled(inline=False)
    def keeps_place(self, task: int, free: int, row: int) -> bool:
        """Say whether a placed task's setup fits if its machine is free at a time, in a state."""
        instance = self.instance
        mode = nonnegative(int(self.schedule.mode[task]))
        start = int(self.schedule.start[task])
        setup = self._setup(mode, row)
        if free + setup > start or setup > instance.most_setup[task]:
            return False
        if setup == 0 or not instance.has_calendars or instance.units.unit_of[task] < 0:
            return True
        return self._in_hours(mode, start, 0, free, setup)[0] == start

    @compiled
    def _fit(
        self, task: int, mode: int, ready: int, least_end: int, free: int, setup: int
    ) -> tuple[int, int]:
        """Put a start off until the open hours, the pools and further rules all agree to it."""
        instance = self.instance
        delays = 0
        while True:
            start, end = self._in_hours(mode, ready, least_end, free, setup)
            ready = start
            if instance.has_pools and instance.capacities.is_needed[mode]:
                if instance.has_pauses and instance.pauses[mode]:
                    ready = self._after_shortage(mode, start, end)
                else:
                    ready = self.profile.first_fit(mode, start, end - start, NEVER)
                    if not (instance.has_calendars or self.has_delays):
                        return ready, ready + end - start
            if ready == start and start < instance.horizon and delays < _MOST_DELAYS:
                delays += 1
                for rule in self.delaying:
                    wanted = int(rule.earliest(task, start, end, self.schedule))
                    ready = max(ready, min(wanted, instance.horizon))
            if ready == start:
                return start, end

    @compiled
    def _in_hours(
        self, mode: int, ready: int, least_end: int, free: int, setup: int
    ) -> tuple[int, int]:
        instance = self.instance
        hours = instance.hours
        duration = int(instance.duration[mode])
        if instance.has_pauses and instance.pauses[mode]:
            calendar = int(instance.calendar[mode])
            idle = hours.worked_by(calendar, free) + setup
            if least_end > ready:
                idle = max(idle, hours.worked_by(calendar, least_end - 1) + 1 - duration)
            return hours.fit_pausing(calendar, max(ready, free), idle, duration)
        start = max(ready, free + setup, least_end - duration)
        if instance.has_calendars and duration > 0:
            start = hours.fit_whole(instance.calendar[mode], start, setup, duration)
        return start, start + duration

    @compiled
    def _after_shortage(self, mode: int, start: int, end: int) -> int:
        """Return the start if the pools suffice for all pieces of work, or a shortage's end."""
        hours = self.instance.hours
        stretch = hours.stretch_at(self.instance.calendar[mode], start)
        while True:
            first = max(start, int(hours.opens[stretch]))
            last = min(end, int(hours.closes[stretch]))
            later = self.profile.first_fit(mode, first, last - first, first)
            if later > first:
                return later
            if last == end:
                return start
            stretch += 1

    # Changing the schedule.

    @compiled
    def put(self, task: int, mode: int, spot: Spot) -> None:
        instance = self.instance
        schedule = self.schedule
        schedule.mode[task] = mode
        schedule.start[task] = spot.start
        schedule.end[task] = spot.end
        if instance.has_setups:
            schedule.setup[task] = spot.setup
        if instance.has_machines and spot.after >= 0:
            after = nonnegative(spot.after)
            later = nonnegative(int(instance.size + instance.machine[mode]))
            schedule.machine[task] = instance.machine[mode]
            schedule.leave[task] = spot.end
            if instance.has_setups:
                schedule.row[task] = instance.setups.row[mode]
            if instance.fills_gaps:
                later = nonnegative(int(schedule.following[after]))
                schedule.following[after] = task
                self._join(task, later)
            schedule.previous[task] = after
            schedule.previous[later] = task
        self._book(task, mode, 1)
        if instance.has_ties:
            self._block(task)

    @compiled(inline=False)
    def remove(self, task: int) -> None:
        """Undo the `put` of the task that was placed last."""
        instance = self.instance
        schedule = self.schedule
        links = instance.links
        for index in range(links.tying.end(task) - 1, links.tying.begin(task) - 1, -1):
            link = links.tying.at(index)
            schedule.leave[links.before[link]] = self.earlier_leave[link]
        self._book(task, int(schedule.mode[task]), -1)
        if schedule.machine[task] >= 0:
            later = int(instance.size + schedule.machine[task])
            if instance.fills_gaps:
                later = int(schedule.following[task])
            self._join(int(schedule.previous[task]), later)
        schedule.mode[task] = schedule.machine[task] = -1
        schedule.start[task] = schedule.end[task] = ABSENT
        schedule.setup[task] = 0

    @compiled
    def _join(self, earlier: int, later: int) -> None:
        """Make two nodes neighbors on their machine."""
        schedule = self.schedule
        schedule.following[earlier] = later
        schedule.previous[later] = earlier
        if self.instance.has_setups and later < self.instance.size:
            setup = self._setup(int(schedule.mode[later]), schedule.row[earlier])
            schedule.setup[later] = min(setup, self.instance.most_setup[later])

    @compiled
    def _block(self, task: int) -> None:
        """Keep the machines of a task's blocking predecessors until it starts."""
        links = self.instance.links
        leave = self.schedule.leave
        for index in range(links.tying.begin(task), links.tying.end(task)):
            link = links.tying.at(index)
            before = links.before[link]
            self.earlier_leave[link] = leave[before]
            if links.blocks[link]:
                leave[before] = max(leave[before], self.schedule.start[task])

    @compiled
    def _book(self, task: int, mode: int, sign: int) -> None:
        instance = self.instance
        start = int(self.schedule.start[task])
        end = int(self.schedule.end[task])
        if instance.has_stocks:
            instance.stocks.book(self.schedule.spare, mode, start, sign)
        if not (instance.has_pools and instance.capacities.is_needed[mode]):
            return
        if instance.has_pauses and instance.pauses[mode]:
            hours = instance.hours
            stretch = hours.stretch_at(instance.calendar[mode], start)
            while hours.closes[stretch] < end:
                self.profile.book(mode, start, int(hours.closes[stretch]), sign)
                stretch += 1
                start = int(hours.opens[stretch])
        self.profile.book(mode, start, end, sign)
