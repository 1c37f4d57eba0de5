"""Crossovers of task orders."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled, copy_values, nonnegative, parameter
from hillwalk_schedules._orders.sorter import Sorter
from hillwalk_schedules._problem import Scheduling


class TimeWindow(Recombination):
    """Copy the first parent, but fill a random stretch of its order in the second parent's order.

    The stretch takes the tasks that the second parent has first, of those that are not yet taken,
    with their modes and holds. The child keeps every link, since both parents do. Hartmann (1998).
    """

    problem: Scheduling
    shortest: float = parameter(
        0.3, "The least length of the stretch, as a share of the order.", at_least=0, at_most=1
    )
    longest: float = parameter(0.6, "Its greatest length.", at_least=0, at_most=1)

    def setup(self) -> None:
        self.is_taken = np.zeros(self.problem.instance.units.count, np.bool_)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        instance = self.problem.instance
        members = instance.units.members
        count = instance.units.count
        share = self.shortest + (self.longest - self.shortest) * self.rng.uniform()
        length = min(int(share * count) + 1, count)
        # The stretch may overhang an end, so that the ends are crossed as often as the middle.
        first = self.rng.below(count + 1) - length // 2
        last = min(first + length, count)
        first = max(first, 0)
        copy_values(parents[0], child)
        for position in range(count):
            self.is_taken[nonnegative(child[position])] = position < first
        self._fill(parents[1], child, first, last)
        self._fill(parents[0], child, last, count)
        for position in range(first, last):
            for rank in range(members.begin(child[position]), members.end(child[position])):
                task = members.at(rank)
                child[instance.modes_at + task] = instance.mode_in(parents[1], task)
                child[instance.holds_at + task] = instance.hold_in(parents[1], task)
        for cell in range(instance.options_at, instance.length):
            child[cell] = parents[int(self.rng.uniform() < share), cell]

    @compiled
    def _fill(self, parent: Array, child: Array, place: int, last: int) -> None:
        position = 0
        while place < last:
            unit = nonnegative(int(parent[position]))
            child[nonnegative(place)] = unit
            place += int(not self.is_taken[unit])
            self.is_taken[unit] = True
            position += 1


class JobMix(Recombination):
    """Give each job the positions, modes and holds that it has in one parent, drawn at random.

    The tasks are then sorted by those positions, as far as their links allow.
    """

    problem: Scheduling

    def setup(self) -> None:
        self.sorter = Sorter(self.problem.instance, levels=True)
        # A task that is in no job is a job of its own.
        jobs = len(self.problem.terms.due)
        job_of = self.problem.terms.job_of
        self.group = np.where(job_of >= 0, job_of, jobs + np.arange(len(job_of)))
        self.donor = np.zeros(jobs + len(job_of), np.int64)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        instance = self.problem.instance
        share = 0.5 * self.rng.uniform()
        for group in range(len(self.donor)):
            self.donor[group] = int(self.rng.uniform() < share)
        for parent in range(2):
            for position in range(instance.units.count):
                unit = parents[parent, position]
                if self.donor[self.group[instance.units.lead[unit]]] == parent:
                    self.sorter.keys[unit] = position
        self.sorter.sort(parents[0])
        copy_values(self.sorter.sorted, child)
        for task in range(instance.size):
            donor = parents[self.donor[self.group[task]]]
            child[instance.modes_at + task] = instance.mode_in(donor, task)
            child[instance.holds_at + task] = instance.hold_in(donor, task)
        for cell in range(instance.options_at, instance.length):
            child[cell] = parents[int(self.rng.uniform() < share), cell]
