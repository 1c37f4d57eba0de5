"""The model: each job is a chain of operations, and a machine does one at a time."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, InputError, compiled, copy_values, nonnegative, parameter
from hillwalk_jobshop import _benchmarks, _picture, _schedules, _shop
from hillwalk_jobshop._clock import LONGEST_PLAN, Clock, clock_from
from hillwalk_jobshop._description import Plan
from hillwalk_jobshop._edits import read_plan
from hillwalk_jobshop._graph import Graph
from hillwalk_permutation import Permutation
from hillwalk_tables import ReadsTables, format_table, peek_text, table_of


class Jobshop(ReadsTables, Permutation):
    """The job shop: order each machine's operations, so that the last job ends soonest.

    A solution is an order of all operations, each of which starts as early as it can. The k-th
    operation of a job in it stands for that job's k-th, so every order is a schedule.
    """

    example = Path(__file__).with_name("examples") / "workshop.csv"
    full_example = Path(__file__).with_name("examples") / "orders.csv"
    full_example_settings: ClassVar[Mapping[str, Any]] = {"begins": "06:00"}
    trial_evaluations: ClassVar[int] = 50

    __stored_as__: ClassVar = {"begins": None, "clock": None}
    python_only = frozenset({"clock"})
    clock = Clock()

    index: int | None = parameter(
        None, "Which instance of a file that holds several; 1 by default.", at_least=1
    )
    begins: str | None = parameter(
        None, "When the plan begins, as in 06:00 or 2027-03-01 06:00. Durations are then minutes."
    )

    layouts = (_shop.OPERATIONS,)

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if _benchmarks.is_benchmark(text):
            self.take(_benchmarks.read_benchmark(text, path, self.index or 1))
        else:
            self.refuse_unused("index", because="a table holds one instance")
            self.take(_shop.read_table(self.read_table(path)))

    def load(self, data: Any) -> None:
        is_table = isinstance(data, list) and any(isinstance(row, Mapping) for row in data)
        self.take(_shop.read_table(table_of(data)) if is_table else _shop.of_lists(data))

    def take(self, shop: _shop.Shop) -> None:
        self.shop = shop
        self.size = len(shop.job)
        self.clock = clock_from(self.begins)
        if self.begins is not None and shop.duration.sum() > LONGEST_PLAN:
            raise InputError("problem.begins is set, but as minutes the durations add up to years")

    def generate(self, size: int, rng: np.random.Generator, *, machines: int = 0) -> str:
        return _shop.generate(size, machines, rng)

    def setup(self) -> None:
        super().setup()
        self.graph = Graph(self.shop)
        self.scratch = Graph(self.shop)
        self.ranks, self.lined = np.zeros((2, self.size), np.int64)
        self.line_starts = np.append(0, np.bincount(self.shop.machine).cumsum())
        self.line_ends = self.line_starts.copy()

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "jobshop:active",
            "steps": "jobshop:active",
            "neighborhood": "jobshop:critical-block",
            "recombination": "permutation:implant",
        }

    def bound(self) -> float | None:
        bound: float = self.shop.bound()
        return bound

    @compiled
    def objective(self, graph: Graph) -> Any:
        return graph.makespan

    @compiled
    def margin(self) -> Any:
        """Give how much shorter than the objective a path can be, and still decide it."""
        return 0

    @compiled
    def evaluate(self, values: Array) -> Any:
        self.scratch.load(values)
        return self.objective(self.scratch)

    @compiled
    def track(self, values: Array) -> None:
        self.graph.load(values)

    @compiled
    def store(self, values: Array) -> None:
        """Write down the graph after a change to it."""
        copy_values(self.graph.order, values)

    @compiled
    def rank(self, values: Array) -> None:
        """Note in ``ranks`` where a solution has each operation."""
        self.graph.decode(values, self.scratch.order)
        for index in range(self.size):
            self.ranks[nonnegative(self.scratch.order[index])] = index

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the pairs of operations that a machine does in opposite orders."""
        self.rank(second)
        self.graph.decode(first, self.scratch.order)
        copy_values(self.line_starts, self.line_ends)
        count = 0
        for operation in self.scratch.order:
            machine = self.shop.machine[operation]
            rank = self.ranks[operation]
            for earlier in self.lined[self.line_starts[machine] : self.line_ends[machine]]:
                count += int(earlier > rank)
            self.lined[self.line_ends[machine]] = rank
            self.line_ends[machine] += 1
        return float(count)

    def export(self, values: Array) -> Any:
        starts = _schedules.starts_of(self.shop, values)
        return [own.tolist() for own in _schedules.by_job(self.shop, starts)]

    def validate(self, values: Array) -> None:
        Permutation.parse(self, (values + 1).tolist())

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return _schedules.order_of(self.shop, solution)

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".csv":
            return format_table(self._plan(values).steps())
        return "".join(" ".join(map(str, own)) + "\n" for own in self.export(values))

    def read_solution(self, path: Path) -> Any:
        text = peek_text(path)
        if text.lstrip()[:1].isdigit():
            return _schedules.read_numbers(self.shop, text, path)
        return read_plan(self.shop, self.read_table(path), self.clock)

    def _plan(self, values: Array) -> Plan:
        return Plan(self.shop, values, self.clock)

    def describe_solution(self, values: Array) -> Description:
        return self._plan(values).description()

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(self._plan(values), axes)
