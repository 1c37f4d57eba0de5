"""The thesis's two greedy baselines. Both choose only tests that cover something new."""

from __future__ import annotations

import abc

from hillwalk import Array, Construction, compiled
from hillwalk_test_suite._problem import Suite


class _Greedy(Construction):
    problem: Suite

    @abc.abstractmethod
    @compiled
    def choose(self, values: Array, tests: Array) -> int:
        """Choose one of the tests that cover something new."""

    @compiled
    def gain(self, test: int) -> float:
        return float(self.problem.worth_of(test, 0) * self.problem.merit[test])

    @compiled
    def build(self, values: Array) -> None:
        problem = self.problem
        problem.clear(values)
        while problem.uncovered > 0:
            problem.add(
                values, self.choose(values, problem.listed[: problem.additions(values, False)])
            )
        problem.track(self.solution.values)


class Successive(_Greedy):
    """Take the most new functions per call; of equals, the least covered functions, then pairs."""

    @compiled
    def choose(self, values: Array, tests: Array) -> int:
        balance = self.problem.evenness
        chosen = 0
        best = (0.0, 0, 0)
        ties = 0
        for test in tests:
            pairs = balance.overlap(test, 1) if balance.lengths > 1 else 0
            ratio = self.problem.worth_of(test, 0) / self.problem.costs[test]
            rank = (-ratio, balance.overlap(test, 0), pairs)
            if rank <= best:
                ties = ties + 1 if rank == best else 1
                best = rank
                chosen = test if self.rng.below(ties) == 0 else chosen
        return chosen


class Blended(_Greedy):
    """Weigh equally a test's new functions per call, and how little variance it leaves."""

    @compiled
    def choose(self, values: Array, tests: Array) -> int:
        balance = self.problem.evenness
        gains = 0.0
        variances = 1e-300
        for test in range(len(values)):
            if not values[test]:
                gains += self.gain(test)
                variances += balance.variance(test, 1, 0)
        others = max(1, len(values) - self.problem.chosen_count - 1)
        chosen = 0
        highest = -1.0
        for test in tests:
            evenness = (1.0 - balance.variance(test, 1, 0) / variances) / others
            if self.gain(test) / gains + evenness > highest:
                chosen = test
                highest = self.gain(test) / gains + evenness
        return chosen
