"""The tasks that decide a plan's end."""

from __future__ import annotations

import collections
import itertools

from hillwalk_schedules._plan.timetable import Timetable, value_at


def critical_tasks(timetable: Timetable) -> set[int]:
    """Return tasks that cannot slip by a tick without moving the end, unless work is reordered.

    From the last tasks, this follows each link without slack, and each handover of a machine or of
    a pool's units that leaves too few. It may miss a task, but never marks one that has slack.
    """
    slots = timetable.slots
    holding_back = collections.defaultdict(list)
    for link in timetable.statement.links:
        if link.before in slots and link.after in slots:
            first, second = slots[link.before], slots[link.after]
            since = first.end if link.kind[0] == "F" else first.start
            if since + link.lag == (second.end if link.kind[1] == "F" else second.start):
                holding_back[link.after].append(link.before)
    for sequence in timetable.sequences:
        for before, after in itertools.pairwise(sequence):
            if slots[before].end == slots[after].setup_start:
                holding_back[after].append(before)
    handovers = _Handovers(timetable)
    last = timetable.span()[1]
    found = {task for task, slot in slots.items() if slot.end == last}
    waiting = list(found)
    while waiting:
        task = waiting.pop()
        # Nothing can push a fixed task.
        causes = [] if slots[task].is_fixed else holding_back[task] + handovers.to(task, found)
        waiting += set(causes) - found
        found.update(causes)
    return found


class _Handovers:
    """The moments at which some tasks give back units of a pool, and others take them."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._users = timetable.pool_users()
        self._loads = list(map(timetable.load, self._users))
        self._starting = collections.defaultdict(list)
        self._ending = collections.defaultdict(list)
        for task, slot in timetable.slots.items():
            self._starting[slot.start].append(task)
            self._ending[slot.end].append(task)

    def to(self, task: int, critical: set[int]) -> list[int]:
        """Return the tasks that end as a task starts, and without whose units it could not."""
        slot = self._timetable.slots[task]
        givers = []
        for pool, _ in slot.mode.pools if self._ending[slot.start] else ():
            users = self._users[pool]
            capacity = self._timetable.open_hours.capacities[pool]
            spare = int(value_at(capacity, slot.start) - value_at(self._loads[pool], slot.start))
            # Tasks that start then and have slack could make way.
            spare += sum(users.get(x, 0) for x in self._starting[slot.start] if x not in critical)
            if task in users:
                givers += [x for x in self._ending[slot.start] if users.get(x, 0) > spare]
        return givers
