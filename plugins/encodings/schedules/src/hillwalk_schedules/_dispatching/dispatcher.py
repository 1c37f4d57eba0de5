"""The dispatching rule."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Random, Record, compiled
from hillwalk_schedules._bounds import Paths
from hillwalk_schedules._decoding.decoder import Decoder
from hillwalk_schedules._decoding.objective import Objective
from hillwalk_schedules._dispatching import urgency
from hillwalk_schedules._dispatching.heap import Heap
from hillwalk_schedules._precedences import AFTER


class Weights(NamedTuple):
    """What each of these counts, beside a tick by which a task would end later.

    Attributes
    ----------
    slack
        A tick until the task's latest start.
    waste
        A tick that its setup or a slow mode takes from later tasks.
    heaviness
        A unit of its job's heaviness.
    """

    slack: float
    waste: float
    heaviness: float


USUAL = Weights(0.03, 1.5, 0.1)

_NOISE = 2.0  # latest starts are put off at random by up to this many mean durations


@compiled
def weights_near(weights: Weights, rng: Random) -> Weights:
    slack = weights.slack * math.exp(rng.normal())
    waste = weights.waste * math.exp(rng.normal())
    return Weights(slack, waste, weights.heaviness * math.exp(rng.normal()))


def candidates_for(terms: Objective) -> int:
    """Return how many units are compared in each step. More machines need more to stay busy."""
    return min(48 + 6 * terms.instance.machines, 400)


class Dispatcher(Record):
    """Places next the unit that can end soon and is urgent, in the mode that suits it best.

    Of the units whose predecessors are placed, those with the earliest latest starts are in
    ``window``, where they are compared. The others wait in ``heap``.

    Placing a task can only worsen the rating of another, unless it changes a setup. So a unit is
    rated again only if its last rating could still win, or one of its machines has been used since.
    """

    def __init__(self, decoder: Decoder, terms: Objective) -> None:
        self.decoder = decoder
        self.instance = instance = decoder.instance
        paths = Paths(instance)
        self.shortest = paths.duration
        self.noise = _NOISE * max(float(paths.duration.mean()), 1.0)
        self.latest = urgency.latest_starts(terms, paths)[instance.units.lead]
        self.heaviness = urgency.heaviness(terms, paths)[instance.units.lead]
        self.weighs_jobs = terms.weighs_jobs
        self.waiting = np.zeros(instance.units.count, np.int64)  # the predecessors not yet placed
        self.heap = Heap(instance.units.count)
        self.window = np.zeros(candidates_for(terms), np.int64)
        self.ratings = np.zeros(instance.units.count)
        # For each machine, the position at which it was last used. The last entry is for none.
        self.used_at = np.zeros(instance.machines + 1, np.int64)

    @compiled(inline=False)
    def dispatch(self, values: Array, first: int, weights: Weights, rng: Random) -> None:
        """Rewrite a solution's order and modes from a position on, and leave it decoded."""
        units = self.instance.units
        self.decoder.clear()
        self.decoder.run(values, 0, first)
        self._line_up(values, first, rng)
        for machine in range(len(self.used_at)):
            self.used_at[machine] = -1
        count = 0
        for position in range(first, units.count):
            while count < len(self.window) and self.heap.count > 0:
                self.window[count] = self.heap.pop()
                self.ratings[self.window[count]] = -math.inf
                count += 1
            chosen = self._choose(values, count, position, weights)
            unit = self.window[chosen]
            count -= 1
            self.window[chosen] = self.window[count]
            values[position] = unit
            for rank in range(units.members.begin(unit) + 1, units.members.end(unit)):
                self._rate(values, units.members.at(rank), weights)
            self.decoder.run(values, position, position + 1)
            for rank in range(units.members.begin(unit), units.members.end(unit)):
                self.used_at[self.decoder.schedule.machine[units.members.at(rank)]] = position
            self._count_successors(unit, -1)

    @compiled
    def _line_up(self, values: Array, first: int, rng: Random) -> None:
        """Draw the keys of the units from a position on, and queue those that wait for none."""
        count = self.instance.units.count
        for unit in values[first:count]:
            self.heap.keys[unit] = self.latest[unit] + self.noise * rng.uniform()
            self._count_successors(unit, 1)
        for unit in values[first:count]:
            if self.waiting[unit] == 0:
                self.heap.push(unit)

    @compiled
    def _count_successors(self, unit: int, change: int) -> None:
        neighbors = self.instance.units.neighbors
        for index in range(neighbors.begin(2 * unit + AFTER), neighbors.end(2 * unit + AFTER)):
            self.waiting[neighbors.at(index)] += change
            if self.waiting[neighbors.at(index)] == 0:
                self.heap.push(neighbors.at(index))

    @compiled
    def _choose(self, values: Array, count: int, position: int, weights: Weights) -> int:
        """Return the index in ``window`` of the unit to place next."""
        chosen = 0
        lowest = math.inf
        for index in range(count):
            unit = self.window[index]
            task = self.instance.units.lead[unit]
            if self.instance.has_setups and self._has_new_setup(task, position):
                self.ratings[unit] = -math.inf
            if self.ratings[unit] >= lowest:
                continue
            rating = self._rate(values, task, weights)
            # Once a job is late anyway, being later still makes it no more urgent than the others.
            latest = max(self.heap.keys[unit], rating) if self.weighs_jobs else self.heap.keys[unit]
            rating += weights.slack * latest - weights.heaviness * self.heaviness[unit]
            self.ratings[unit] = rating
            if rating < lowest:
                chosen = index
                lowest = rating
        return chosen

    @compiled
    def _has_new_setup(self, task: int, position: int) -> bool:
        """Say whether the unit before a position took a machine that a task can use."""
        usable = self.instance.usable
        is_taken = False
        for index in range(usable.begin(task), usable.end(task)):
            is_taken |= self.used_at[self.instance.machine[usable.at(index)]] == position - 1
        return is_taken

    @compiled(inline=False)
    def _rate(self, values: Array, task: int, weights: Weights) -> float:
        """Give a task its best mode. Return its end there, less its least duration, plus waste."""
        instance = self.instance
        if not instance.is_done(values, task):
            return -float(instance.horizon)
        lowest = math.inf
        hold = instance.hold_in(values, task)
        for index in range(instance.usable.begin(task), instance.usable.end(task)):
            mode = instance.usable.at(index)
            spot = self.decoder.find(task, mode, hold, 0, 0)
            wasted = spot.setup + instance.duration[mode] - self.shortest[task]
            rating = spot.end - self.shortest[task] + weights.waste * wasted
            if rating < lowest:
                values[instance.modes_at + task] = mode
                lowest = rating
        return lowest
