"""First schedules."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Construction, compiled, copy_values, parameter
from hillwalk_schedules._bounds import Paths
from hillwalk_schedules._decoding.objective import EARLINESS
from hillwalk_schedules._precedences import AFTER, BEFORE
from hillwalk_schedules._problem import Scheduling
from hillwalk_schedules._statement import NEVER


class Dispatch(Construction):
    """Place next the task that can start soon and is urgent, in the mode that ends it first.

    A task's urgency is its latest start, given the due dates, the deadlines and the tasks after it.
    """

    problem: Scheduling
    urgency: float = parameter(
        0.3, "What a tick of urgency is worth, beside a tick of waiting.", at_least=0
    )
    noise: float = parameter(
        2.0, "How far each urgency is drawn from its value, in mean durations.", at_least=0
    )
    candidates: int = parameter(
        48, "How many of the most urgent tasks are compared in each step.", at_least=1
    )

    def setup(self) -> None:
        instance = self.problem.instance
        count = instance.units.count
        paths = Paths(instance)
        self.shortest = paths.duration
        self.spread = self.noise * max(float(paths.duration.mean()), 1.0)
        self.latest = self._latest_starts(paths)[instance.units.lead].astype(float)
        self.first = self.problem.blank()
        self._choose_options()
        self._hold_for_due_dates()
        self.keys = np.zeros(count)
        self.waiting = np.zeros(count, np.int64)  # each unit's predecessors that are not placed
        self.heap = np.zeros(count, np.int64)  # the units that can be placed, but for `window`
        self.heaped = 0
        self.window = np.zeros(self.candidates, np.int64)

    def _latest_starts(self, paths: Paths) -> Array:
        terms = self.problem.terms
        size = self.problem.instance.size
        dues = terms.due[terms.due < NEVER] if terms.weighs_jobs else terms.due[:0]
        last = max(dues.max(initial=0), terms.limits.max(initial=0), paths.ends.max())
        limits = np.full(2 * size, last)
        for job in range(len(terms.due) * terms.weighs_jobs):
            np.minimum.at(limits, size + np.array(terms.job_tasks.row(job), int), terms.due[job])
        np.minimum.at(limits, terms.limited, terms.limits)
        # A task that frees a blocked machine, or that a fixed task waits for, cannot wait.
        links = self.problem.instance.links
        is_fixed = self.problem.instance.units.unit_of < 0
        for link in links.checked.tolist():
            if is_fixed[links.before[link]]:
                limits[links.target[link]] = paths.starts[links.after[link]]
            elif is_fixed[links.after[link]]:
                latest = paths.starts[links.after[link]] - links.lag[link]
                limits[links.source[link]] = min(limits[links.source[link]], latest)
        return paths.latest(limits)[:size]

    def _choose_options(self) -> None:
        instance = self.problem.instance
        for choice in range(instance.length - instance.options_at):
            cheapest = min(instance.possible.row(choice), key=instance.option_cost.__getitem__)
            self.first[instance.options_at + choice] = cheapest

    def _hold_for_due_dates(self) -> None:
        """If earliness costs something, keep each job's last tasks from ending before it is due."""
        terms = self.problem.terms
        for job in np.flatnonzero(terms.due < NEVER).tolist() if terms.counts(EARLINESS) else ():
            for task in terms.last_tasks.row(job):
                hold = max(terms.due[job] - self.shortest[task], 0)
                self.first[self.problem.instance.holds_at + task] = hold

    @compiled
    def build(self, values: Array) -> None:
        units = self.problem.instance.units
        decoder = self.problem.scratch
        copy_values(self.first, values)
        decoder.clear()
        self.heaped = 0
        for unit in range(units.count):
            self.keys[unit] = self.latest[unit] + self.spread * self.rng.uniform()
            self.waiting[unit] = units.neighbors.length(2 * unit + BEFORE)
            if self.waiting[unit] == 0:
                self._push(unit)
        count = 0
        for position in range(units.count):
            while count < len(self.window) and self.heaped > 0:
                self.window[count] = self._pop()
                count += 1
            chosen = self._choose(values, count)
            unit = self.window[chosen]
            count -= 1
            self.window[chosen] = self.window[count]
            values[position] = unit
            self._set_modes(values, unit)
            decoder.run(values, position, position + 1)
            row = 2 * unit + AFTER
            for index in range(units.neighbors.begin(row), units.neighbors.end(row)):
                later = units.neighbors.at(index)
                self.waiting[later] -= 1
                if self.waiting[later] == 0:
                    self._push(later)

    @compiled
    def _choose(self, values: Array, count: int) -> int:
        """Return the index in ``window`` of the unit to place next."""
        chosen = 0
        lowest = math.inf
        for index in range(count):
            unit = self.window[index]
            rating = self._rate(values, self.problem.instance.units.lead[unit])
            rating += self.urgency * self.keys[unit]
            if rating < lowest:
                chosen = index
                lowest = rating
        return chosen

    @compiled
    def _set_modes(self, values: Array, unit: int) -> None:
        members = self.problem.instance.units.members
        for rank in range(members.begin(unit) + 1, members.end(unit)):
            self._rate(values, members.at(rank))

    @compiled(inline=False)
    def _rate(self, values: Array, task: int) -> float:
        """Give a task its best mode, and return when it would end, less its least duration."""
        instance = self.problem.instance
        if not instance.is_done(values, task):
            return -math.inf
        lowest = math.inf
        hold = instance.hold_in(values, task)
        for index in range(instance.usable.begin(task), instance.usable.end(task)):
            mode = instance.usable.at(index)
            spot = self.problem.scratch.find(task, mode, hold, 0, False)
            # Time that a setup or a slow mode wastes is lost to all later tasks, so it counts again.
            wasted = spot.setup + instance.duration[mode] - self.shortest[task]
            rating = float(spot.end - self.shortest[task] + wasted)
            if rating < lowest:
                values[instance.modes_at + task] = mode
                lowest = rating
        return lowest

    @compiled
    def _push(self, unit: int) -> None:
        heap = self.heap
        place = self.heaped
        self.heaped += 1
        while place > 0 and self.keys[unit] < self.keys[heap[(place - 1) // 2]]:
            heap[place] = heap[(place - 1) // 2]
            place = (place - 1) // 2
        heap[place] = unit

    @compiled
    def _pop(self) -> int:
        heap = self.heap
        first = int(heap[0])
        self.heaped -= 1
        unit = heap[self.heaped]
        place = 0
        while 2 * place + 1 < self.heaped:
            child = 2 * place + 1
            child += int(
                child + 1 < self.heaped and self.keys[heap[child + 1]] < self.keys[heap[child]]
            )
            if self.keys[heap[child]] >= self.keys[unit]:
                break
            heap[place] = heap[child]
            place = child
        heap[place] = unit
        return first
