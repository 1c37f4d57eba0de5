"""The serial schedule generation scheme, which places the units of an order one by one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, compiled, nonnegative
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.placer import Placer
from hillwalk_schedules._decoding.rule import ScheduleRule

_RETRIES_PER_TASK = 200


class Decoder(Placer):
    """Turns a vector into ``schedule``.

    A tie is kept by trial: if a task starts too late for it, the tie's first task is put off, and
    the unit is placed again from there. A unit that never settles is placed without regard to its
    ties, which then count as a violation.
    """

    def __init__(self, instance: Instance, rules: Sequence[ScheduleRule]) -> None:
        super().__init__(instance, rules)
        self.empty = self.schedule.state.copy()
        self.floors = np.zeros(2 * instance.size, np.int64)  # on the unit's `times`

    @compiled
    def clear(self) -> None:
        self.schedule.restore(self.empty)

    @compiled
    def decode(self, values: Array) -> None:
        self.clear()
        self.run(values, 0, self.instance.units.count)

    @compiled(inline=False)
    def run(self, values: Array, first: int, last: int) -> None:
        """Place the units between two positions of the order."""
        instance = self.instance
        for position in range(first, last):
            unit = nonnegative(int(values[nonnegative(position)]))
            if instance.has_ties:
                self._place_tied(values, unit)
            else:
                task = nonnegative(int(instance.units.lead[unit]))
                self._place(values, task, instance.hold_in(values, task), 0)

    @compiled(inline=True)
    def _place(self, values: Array, task: int, least_start: int, least_end: int) -> None:
        instance = self.instance
        if instance.is_done(values, task):
            mode = instance.mode_in(values, task)
            held_as = instance.held_as(values, task)
            self.put(task, mode, self.find(task, mode, least_start, least_end, held_as))

    @compiled
    def _place_tied(self, values: Array, unit: int) -> None:
        instance = self.instance
        members = instance.units.members
        retries = _RETRIES_PER_TASK * members.length(unit)
        self._reset_floors(values, unit)
        rank = members.begin(unit)
        while rank < members.end(unit):
            task = members.at(rank)
            self._place(values, task, self.floors[task], self.floors[instance.size + task])
            again = self._put_off_for(values, task) if retries > 0 else rank + 1
            if again <= rank:
                retries -= 1
                if retries == 0 or self.schedule.end[task] > instance.horizon:
                    self._reset_floors(values, unit)
                    again = members.begin(unit)
                    retries = 0
                self._remove_ranks(again, rank + 1)
            rank = again

    @compiled
    def _reset_floors(self, values: Array, unit: int) -> None:
        members = self.instance.units.members
        for rank in range(members.begin(unit), members.end(unit)):
            self.floors[members.at(rank)] = self.instance.hold_in(values, members.at(rank))
            self.floors[self.instance.size + members.at(rank)] = 0

    @compiled
    def _remove_ranks(self, first: int, last: int) -> None:
        members = self.instance.units.members
        for rank in range(last - 1, first - 1, -1):
            if self.schedule.mode[members.at(rank)] >= 0:
                self.remove(members.at(rank))

    @compiled
    def _put_off_for(self, values: Array, task: int) -> int:
        """Raise the floors of the tasks whose ties a task breaks. Return the rank to go on from."""
        links = self.instance.links
        ranks = self.instance.units.rank
        schedule = self.schedule
        again = int(ranks[task]) + 1
        for index in range(links.tying.begin(task), links.tying.end(task)):
            link = links.tying.at(index)
            before = links.before[link]
            if ranks[before] < 0 or not self.applies(link):
                continue
            least = schedule.times[links.target[link]] - links.max_lag[link]
            if schedule.times[links.source[link]] < least:
                self.floors[links.source[link]] = least
                again = min(again, int(ranks[before]))
            if self.instance.held_as(values, before) >= 0 and self.intrusion(link) > 0:
                intruder = schedule.following[before]
                self.floors[before] = max(self.floors[before], schedule.end[intruder])
                again = min(again, int(ranks[before]))
        return again

    @compiled
    def applies(self, link: int) -> bool:
        links = self.instance.links
        mode = self.schedule.mode
        return bool(mode[links.before[link]] >= 0 and mode[links.after[link]] >= 0)

    @compiled
    def intrusion(self, link: int) -> int:
        """Return by how much a third task takes the machine that a link blocks too soon."""
        instance = self.instance
        schedule = self.schedule
        before = instance.links.before[link]
        if not (instance.links.blocks[link] and schedule.machine[before] >= 0):
            return 0
        other = int(schedule.following[before])
        free = int(schedule.start[instance.links.after[link]])
        if other >= instance.size or other == instance.links.after[link]:
            return 0
        if free <= schedule.end[before] or self.keeps_place(other, free, schedule.row[before]):
            return 0
        return max(1, int(free + schedule.setup[other] - schedule.start[other]))

    @compiled
    def cramped_setups(self, values: Array) -> int:
        """Add up the setups for which firm holds have left no room."""
        instance = self.instance
        schedule = self.schedule
        if values[instance.holds_at : instance.options_at].min() >= 0:
            return 0
        ticks = 0
        for task in range(instance.size):
            if schedule.machine[task] < 0:
                continue
            earlier = int(schedule.previous[task])
            is_first = earlier >= instance.size
            # A fixed task's setup stands as it is, unless a free task comes before it.
            if instance.units.unit_of[task] < 0 and (
                is_first or instance.units.unit_of[earlier] < 0
            ):
                continue
            free = instance.now if is_first else max(instance.now, int(schedule.end[earlier]))
            if not self.keeps_place(task, free, schedule.row[earlier]):
                ticks += max(1, int(schedule.setup[task]))
        return ticks

    @compiled
    def drop_needless_holds(self, values: Array) -> None:
        """Clear each hold without which the vector decodes to the same schedule."""
        instance = self.instance
        members = instance.units.members
        self.decode(values)
        wanted = np.zeros(instance.size, np.int64)
        for task in range(instance.size):
            wanted[task] = self.schedule.start[task]
        self.clear()
        for position in range(instance.units.count):
            first = members.begin(values[position])
            last = members.end(values[position])
            for rank in range(first, last):
                cell = instance.holds_at + members.at(rank)
                hold = values[cell]
                values[cell] = 0
                self.run(values, position, position + 1)
                for other in range(first, last):
                    if self.schedule.start[members.at(other)] != wanted[members.at(other)]:
                        values[cell] = hold
                self._remove_ranks(first, last)
            self.run(values, position, position + 1)
