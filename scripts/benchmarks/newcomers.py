"""Three problems as an author would write them from the tutorial, with no recipe."""

from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, Numbers, compiled
from hillwalk_bits import Bits
from hillwalk_integers import Integers
from hillwalk_permutation import Permutation


class FlowShop(Permutation):
    """Order jobs, the same on every machine, so that the last ends early. It has no delta."""

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        self.size = numbers.integer("the number of jobs", 1, 10**4)
        self.machines = numbers.integer("the number of machines", 1, 10**3)
        pairs = numbers.integers(2 * self.size * self.machines, "a machine or a time", 0, 10**6)
        numbers.finish()
        self.durations = pairs[1::2].reshape(self.size, self.machines).copy()

    def setup(self) -> None:
        self.ends = np.zeros(self.machines, np.int64)

    @compiled
    def evaluate(self, values: Array) -> int:
        for machine in range(self.machines):
            self.ends[machine] = 0
        end = 0
        for position in range(self.size):
            job = values[position]
            end = 0
            for machine in range(self.machines):
                end = max(end, self.ends[machine]) + self.durations[job, machine]
                self.ends[machine] = end
        return end


class Assignment(Integers):
    """Give each job to an agent at the least cost, within the agents' capacities."""

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        self.agents = numbers.integer("the number of agents", 1, 10**3)
        jobs = numbers.integer("the number of jobs", 1, 10**5)
        cells = self.agents * jobs
        self.costs = numbers.integers(cells, "a cost", 0, 10**9).reshape(-1, jobs)
        self.needs = numbers.integers(cells, "a need", 0, 10**9).reshape(-1, jobs)
        self.capacities = numbers.integers(self.agents, "a capacity", 0, 10**12)
        numbers.finish()
        self.set_bounds(jobs, 0, self.agents - 1)

    def setup(self) -> None:
        self.loads = np.zeros(self.agents, np.int64)

    @compiled
    def evaluate(self, values: Array) -> Any:
        cost = excess = 0
        for agent in range(self.agents):
            load = 0
            for job in range(self.size):
                if values[job] == agent:
                    cost += self.costs[agent, job]
                    load += self.needs[agent, job]
            excess += max(0, load - self.capacities[agent])
        return cost, excess

    @compiled
    def track(self, values: Array) -> None:
        for agent in range(self.agents):
            self.loads[agent] = 0
        for job in range(self.size):
            self.loads[values[job]] += self.needs[values[job], job]

    @compiled
    def more_excess(self, agent: int, more_load: int) -> int:
        excess = self.loads[agent] - self.capacities[agent]
        return int(max(0, excess + more_load) - max(0, excess))

    @compiled
    def change_delta(self, values: Array, index: int, value: int) -> Any:
        former = values[index]
        more = self.more_excess(former, -self.needs[former, index])
        more += self.more_excess(value, self.needs[value, index])
        return self.costs[value, index] - self.costs[former, index], more

    @compiled
    def change(self, values: Array, index: int, value: int) -> None:
        self.loads[values[index]] -= self.needs[values[index], index]
        self.loads[value] += self.needs[value, index]
        values[index] = value


class MaxCut(Bits):
    """Split a graph's vertices in two, so that the edges between the sides weigh the most."""

    maximize = True

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        self.size = numbers.integer("the number of vertices", 1, 10**6)
        count = numbers.integer("the number of edges", 0, 10**7)
        edges = numbers.integers(3 * count, "a vertex or a weight", -self.size, self.size)
        numbers.finish()
        # Each edge is listed under both its ends, and a vertex's edges lie together.
        one, other, weights = edges[::3] - 1, edges[1::3] - 1, edges[2::3]
        tails = np.concatenate([one, other])
        order = np.argsort(tails, kind="stable")
        self.heads = np.concatenate([other, one])[order]
        self.weights = np.concatenate([weights, weights])[order]
        self.firsts = np.searchsorted(tails[order], np.arange(self.size + 1))

    @compiled
    def evaluate(self, values: Array) -> int:
        cut = 0
        for vertex in range(self.size):
            for edge in range(self.firsts[vertex], self.firsts[vertex + 1]):
                if values[vertex] > values[self.heads[edge]]:
                    cut += self.weights[edge]
        return cut

    @compiled
    def change_delta(self, values: Array, index: int, value: int) -> int:
        gain = 0
        for edge in range(self.firsts[index], self.firsts[index + 1]):
            side = values[self.heads[edge]]
            gain += self.weights[edge] * ((value ^ side) - (values[index] ^ side))
        return gain
