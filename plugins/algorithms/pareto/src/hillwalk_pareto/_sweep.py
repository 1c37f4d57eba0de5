"""Scalarization: one search after another, each on a weighted sum."""

from __future__ import annotations

import math
from typing import Literal

from hillwalk import InputError, MultiObjective, Search, compiled, copy_values, parameter, slot

_OPENING, _IMPROVING, _EXPLORING = range(3)


class Sweep(Search):
    """Run any search on a series of weighted sums of the objectives, and archive each result.

    An iteration is one set of weights. With ``steps``, the weight shifts in equal steps from the
    first of two objectives to the second, and the sweep then ends. Otherwise each objective is
    first optimized alone, and all further weights are random.
    """

    problem: MultiObjective
    improver: Search = slot("search", "Minimizes each weighted sum.", default="descent:descent")
    steps: float | None = parameter(
        None,
        "If given, the weights change evenly, in this many steps per item of the problem.",
        above=0,
        at_most=1e6,
    )
    reverse: bool = parameter(
        False, "Whether an even sweep goes from the second objective to the first."
    )
    origin: Literal["construction", "previous", "archive"] = parameter(
        "construction",
        "Where each search starts. construction: at a new solution. previous: at the last result. "
        "archive: at the archived solution that is best under the new weights.",
    )
    opener: Search = slot(
        "search",
        "A search that runs once, before the improver, on the first weights.",
        default="core:none",
    )
    explorer: Search = slot(
        "search",
        "A search that runs from each result of the improver, such as pareto-descent.",
        default="core:none",
    )

    def check(self) -> None:
        if self.steps and len(self.problem.weights) != 2:
            raise InputError(
                "an even sweep needs two objectives; without steps it takes any number"
            )

    def setup(self) -> None:
        self.builder = self.construction  # compiled code cannot see `construction` itself
        # The index of an even sweep's last iteration, or 0 if the weights are random.
        self.last = math.ceil(self.steps * self.problem.size) if self.steps else 0
        self.chained = self.origin == "previous"
        self.elitist = self.origin == "archive"
        self.previous = self.solution.values.copy()
        # The problem's own, restored after each iteration.
        self.usual_weights = self.problem.weights.copy()
        self.phase = _OPENING
        self.additions = 0  # the archive's count of additions, as of the last iteration

    @compiled
    def start(self) -> None:
        self.phase = _OPENING
        self._set_weights()
        self.solution.evaluate()

    @compiled
    def step(self) -> None:
        if self.phase == _OPENING:
            self.phase += self.improve(self.opener)
        elif self.phase == _IMPROVING:
            if not self.waiting and self.iterations > 0:
                self._set_weights()
                self._go_to_origin()
            if self.improve(self.improver):
                self.problem.offer(self.solution.values)
                copy_values(self.solution.values, self.previous)
                self.phase = _EXPLORING
        elif self.improve(self.explorer):
            self._end_iteration()

    @compiled
    def _set_weights(self) -> None:
        weights = self.problem.weights
        if self.last:  # integer weights, so that integer costs stay exact
            weights[int(self.reverse)] = self.last - self.iterations
            weights[1 - int(self.reverse)] = self.iterations
            return
        # Each objective is first optimized almost alone, which finds the ends of the front. After
        # that, exponential draws give a uniformly random direction on the simplex.
        for index in range(len(weights)):
            drawn = -math.log(1.0 - self.rng.uniform())
            alone = 1.0 if index == self.iterations else 1e-6
            weights[index] = alone if self.iterations < len(weights) else drawn

    @compiled
    def _go_to_origin(self) -> None:
        values = self.solution.values
        if self.elitist and self.problem.archive.count > 0:
            copy_values(self.problem.archive.values[self._best_member()], values)
        elif self.chained:
            copy_values(self.previous, values)
        else:
            self.builder.build(values)
        self.solution.evaluate()

    @compiled
    def _best_member(self) -> int:
        """Return the archive's slot with the lowest weighted sum under the current weights."""
        problem = self.problem
        archive = self.problem.archive
        found = 0
        least = math.inf
        for member in archive.order[: archive.count]:
            total = 0.0
            for index in range(len(problem.weights)):
                total += (
                    problem.weights[index] * archive.costs[member, index] / problem.scales[index]
                )
            if total < least:
                found = member
                least = total
        return found

    @compiled
    def _end_iteration(self) -> None:
        # Scores are comparable only under the same weights, so `best` is kept under the problem's
        # own.
        copy_values(self.usual_weights, self.problem.weights)
        self.solution.evaluate()
        self.record()
        self.phase = _IMPROVING
        self.iterations += 1
        if self.problem.archive.additions > self.additions:
            self.additions = self.problem.archive.additions
            self.improved_at = self.iterations
        if self.iterations > self.last > 0:
            self.converged = True
