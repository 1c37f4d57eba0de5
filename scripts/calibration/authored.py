"""Problems with no recipe, which therefore get the default search of their encoding."""

from pathlib import Path
from typing import Any

import numpy as np
from benchmarks import newcomers
from benchmarks.model_roster import roster_model

from hillwalk import Array, MultiObjective, Numbers, compiled
from hillwalk_integers import Integers
from hillwalk_model import ModelProblem
from hillwalk_model._search.default import annealing
from hillwalk_permutation import Permutation
from hillwalk_reals import Reals
from hillwalk_schedules import Job, Link, Machine, Mode, Scheduling, Statement, Task


def _text(*blocks: object) -> str:
    """Write each number or array on a line of its own."""
    return "".join(" ".join(map(str, np.ravel(np.array(each)))) + "\n" for each in blocks)


class FlowShop(newcomers.FlowShop):
    """A permutation problem without deltas."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        machines = 10
        durations = rng.integers(1, 100, (size, machines))
        steps = np.stack(np.broadcast_arrays(np.arange(machines), durations), axis=2)
        return _text(size, machines, steps)


class MaxCut(newcomers.MaxCut):
    """A problem on bits, with a delta."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        ends = rng.integers(1, size, (4 * size, 2), endpoint=True)
        ends = ends[ends[:, 0] != ends[:, 1]]
        weights = rng.integers(1, 10, len(ends))
        return _text(size, len(ends), np.column_stack([ends, weights]))


class Assignment(newcomers.Assignment):
    """A problem on integers, with tight constraints: the cheaper an agent, the more a job needs."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        agents = 8
        needs = rng.integers(1, 100, (agents, size), endpoint=True)
        costs = 111 - needs + rng.integers(-10, 10, needs.shape, endpoint=True)
        capacities = (0.8 * needs.sum(axis=1) / agents).astype(int)
        return _text(agents, size, costs, needs, capacities)


class AnnealedRoster(ModelProblem):
    """A model with hard rules and costs, whose weights must adapt. The size is its people."""

    def default_search(self, seconds: float) -> Any:
        return annealing(self.model)  # the default of every model that is no grid

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _text(size, rng.integers(1000))

    def read(self, path: Path) -> None:
        people, seed = Numbers.from_file(path).integers(2, "a size or a seed", 0, 1000).tolist()
        self.use(roster_model(people, seed=seed))


class FlexibleShop(Scheduling):
    """Jobs that visit 15 machines, by the makespan. Every third step can use the next one too."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        machines = [rng.permutation(15) for _ in range(size)]
        return _text(np.stack([machines, rng.integers(1, 100, (size, 15))], axis=2))

    def read(self, path: Path) -> None:
        tasks = []
        for name, (machine, minutes) in enumerate(np.loadtxt(path, int).reshape(-1, 2).tolist()):
            able = [machine] if name % 3 else [machine, (machine + 1) % 15]
            tasks.append(Task(name, [Mode(minutes, each) for each in able]))
        links = [Link(task - 1, task) for task in range(len(tasks)) if task % 15]
        self.take(Statement(tasks=tasks, machines=list(map(Machine, range(15))), links=links), path)


class Presses(Scheduling):
    """Orders with due dates on three presses, which need a setup between two dies."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _text(size, rng.integers((10, 0, 0), (60, 8, 14 * size), (size, 3)))

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        size = numbers.integer("the number of orders", 1, 1000)
        orders = numbers.integers(3 * size, "a number", 0, 10**6).reshape(size, 3).tolist()
        setups = 20 * (1 - np.eye(8, dtype=int))
        tasks = [
            Task(name, [Mode(minutes, press, family=die) for press in range(3)])
            for name, (minutes, die, _) in enumerate(orders)
        ]
        statement = Statement(
            tasks=tasks,
            machines=[Machine(press, setups=setups) for press in range(3)],
            jobs=[Job(name, [name], due) for name, (_, _, due) in enumerate(orders)],
            objective={"tardiness": 1, "setup time": 1},
        )
        self.take(statement, path)


class Counts(Integers):
    """Find given integers in a wide range. The optimum is 0."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _text(rng.integers(0, 10**6, size))

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        self.wanted = numbers.integers(numbers.remaining, "a count", 0, 10**6)
        self.set_bounds(len(self.wanted), 0, 10**6)

    @compiled
    def evaluate(self, values: Array) -> int:
        error = 0
        for index in range(self.size):
            error += abs(values[index] - self.wanted[index])
        return error


class Valley(Reals):
    """A quadratic function that couples each variable with the last. The optimum is 0."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _text(rng.uniform(-4, 4, size).round(3))

    def read(self, path: Path) -> None:
        self.center = np.loadtxt(path)
        self.set_bounds(len(self.center), -5, 5)

    @compiled
    def evaluate(self, values: Array) -> float:
        total = 0.0
        previous = 0.0
        for index in range(self.size):
            offset = values[index] - self.center[index]
            total += (offset - 0.7 * previous) ** 2
            previous = offset
        return total


class TwoCosts(MultiObjective, Permutation):
    """A linear assignment with two matrices of costs."""

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _text(size, rng.integers(0, 100, (2, size, size)))

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        self.size = numbers.integer("the size", 1, 1000)
        cells = numbers.integers(2 * self.size**2, "a cost", 0, 100)
        self.matrices = cells.reshape(2, self.size, self.size)
        self.set_objectives({"first": "minimize", "second": "minimize"})

    @compiled
    def measure(self, values: Array, objectives: Array) -> float:
        for objective in range(2):
            total = 0
            for row in range(self.size):
                total += self.matrices[objective, row, values[row]]
            objectives[objective] = total
        return 0.0
