"""First schedules."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Construction, compiled, copy_values
from hillwalk_jobshop._blocks import Blocks
from hillwalk_jobshop._problem import Jobshop
from hillwalk_toolkit import Stepwise

_MOST_FEATURES = 2**22


class Active(Stepwise):
    """Find the operation that can end first, and give its machine to one that can start by then.

    Much work left in the job appeals, and so does a short wait. Giffler and Thompson (1960).
    """

    problem: Jobshop

    def feature_count(self) -> int:
        return min(self.problem.size * self.problem.shop.jobs, _MOST_FEATURES)

    def setup(self) -> None:
        shop = self.problem.shop
        self.reserve(shop.jobs)
        self.work_left = shop.work_left()
        self.feature_limit = self.feature_count()
        self.upcoming = shop.firsts.copy()
        self.last_job = np.zeros(shop.machines, np.int64)
        self.job_ends = np.zeros(shop.jobs)
        self.machine_ends = np.zeros(shop.machines)
        self.patience = float(shop.duration.mean()) / 10 or 1.0

    @compiled
    def steps(self) -> int:
        return self.problem.size

    @compiled
    def _begin(self) -> None:
        copy_values(self.problem.shop.firsts, self.upcoming)
        for job in range(len(self.job_ends)):
            self.job_ends[job] = 0.0
        for machine in range(len(self.machine_ends)):
            self.machine_ends[machine] = 0.0
            self.last_job[machine] = 0

    @compiled
    def _start(self, job: int) -> float:
        shop = self.problem.shop
        operation = self.upcoming[job]
        if operation == shop.firsts[job + 1]:
            return math.inf
        return float(max(self.job_ends[job], self.machine_ends[shop.machine[operation]]))

    @compiled
    def _first_to_end(self) -> tuple[int, float]:
        first = 0
        earliest = math.inf
        for job in range(len(self.job_ends)):
            start = self._start(job)
            if start < earliest:
                end = start + self.problem.shop.duration[self.upcoming[job]]
                if end < earliest:
                    first = self.upcoming[job]
                    earliest = end
        return first, earliest

    @compiled
    def offer(self, values: Array, step: int) -> int:
        if step == 0:
            self._begin()
        shop = self.problem.shop
        count = 0
        first, end = self._first_to_end()
        machine = shop.machine[first]
        for job in range(shop.jobs):
            operation = self.upcoming[job]
            start = self._start(job)
            if operation == first or (start < end and shop.machine[operation] == machine):
                if start == math.inf:  # a finished job's next operation is another's first
                    continue
                wait = (start - self.machine_ends[machine]) / self.patience
                self.options[count] = operation
                self.appeal[count] = (self.work_left[operation] / (1.0 + wait)) ** 2
                feature = operation * shop.jobs + self.last_job[machine]
                self.features[count] = feature % self.feature_limit
                count += 1
        return count

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        shop = self.problem.shop
        operation = self.options[index]
        job = shop.job[operation]
        machine = shop.machine[operation]
        end = self._start(job) + shop.duration[operation]
        self.job_ends[job] = self.machine_ends[machine] = end
        values[step] = operation
        self.last_job[machine] = job
        self.upcoming[job] += 1


class Climbed(Construction):
    """Shuffle the operations, and climb within critical blocks while that shortens the schedule."""

    problem: Jobshop

    def setup(self) -> None:
        self.blocks = Blocks(self.problem.scratch)

    @compiled
    def build(self, values: Array) -> None:
        for operation in range(len(values)):
            values[operation] = operation
        self.rng.shuffle(values)
        self.blocks.graph.load(values)
        self.blocks.climb(0)
        copy_values(self.blocks.graph.order, values)
