"""Scalarization: one search after another, each on a weighted sum."""

from __future__ import annotations

import math
from typing import Literal

from hillwalk import InputError, MultiObjective, Search, compiled, copy_values, parameter, slot

_OPENING, _IMPROVING, _EXPLORING = range(3)


class Sweep(Search):
    """Run any search on one weighted sum of the objectives after another, and archive each result.

    An iteration is one set of weights. With ``steps``, they go evenly from the first objective to
    the second, and the sweep then ends. Otherwise they are drawn at random.
    """

    problem: MultiObjective
    improver: Search = slot("search", "Minimizes each weighted sum.", default="descent:descent")
    steps: float | None = parameter(
        None, "The steps of an even sweep, for each item.", above=0, at_most=1e6
    )
    reverse: bool = parameter(False, "Whether an even sweep begins at the second objective.")
    origin: Literal["construction", "previous", "archive"] = parameter(
        "construction",
        "Where each search starts: anew, at the last result, or at the archive's best.",
    )
    opener: Search = slot("search", "Runs once, on the first weights.", default="core:none")
    explorer: Search = slot(
        "search", "Runs from each result, as pareto-descent can.", default="core:none"
    )

    def check(self) -> None:
        if self.steps and len(self.problem.weights) != 2:
            raise InputError(
                "an even sweep needs two objectives; without steps it takes any number"
            )

    def setup(self) -> None:
        self.builder = self.construction
        self.last = math.ceil(self.steps * self.problem.size) if self.steps else 0
        self.chained = self.origin == "previous"
        self.elitist = self.origin == "archive"
        self.previous = self.solution.values.copy()
        self.usual_weights = self.problem.weights.copy()
        self.phase = _OPENING
        self.additions = 0

    @compiled
    def start(self) -> None:
        self.phase = _OPENING
        self._weigh()
        self.solution.evaluate()

    @compiled
    def step(self) -> None:
        if self.phase == _OPENING:
            self.phase += self.improve(self.opener)
        elif self.phase == _IMPROVING:
            if not self.waiting and self.iterations > 0:
                self._weigh()
                self._go_to_origin()
            if self.improve(self.improver):
                self.problem.offer(self.solution.values)
                copy_values(self.solution.values, self.previous)
                self.phase = _EXPLORING
        elif self.improve(self.explorer):
            self._end_iteration()

    @compiled
    def _weigh(self) -> None:
        weights = self.problem.weights
        if self.last:  # whole weights, so that whole costs stay exact
            weights[int(self.reverse)] = self.last - self.iterations
            weights[1 - int(self.reverse)] = self.iterations
            return
        # Each objective first gets a search to itself, which fixes the ends of the front.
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
        # Scores are comparable only under one set of weights, so `best` is kept under the usual.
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
