"""The one genetic algorithm."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import (
    Array,
    InputError,
    Neighborhood,
    Recombination,
    Score,
    Search,
    better,
    compiled,
    copy_values,
    parameter,
    slot,
)
from hillwalk_genetic._responses import Response
from hillwalk_genetic._schemes import Scheme
from hillwalk_genetic._selections import Selection

_RETRIES = 10
_MOST_GENES = 2**29
# A larger population needs more generations too, and one that is cut short is wasted.
_GROWTH = 0.8
_CAUTION = 0.9


class Genetic(Search):
    """Breed a population. With an improver, it is a memetic algorithm.

    An iteration is a generation. The solution that the search is given is its first member.
    """

    scheme: Scheme = slot("scheme", "How children enter.", default="genetic:steady-state")
    population: int = parameter(50, "How many members there are.", at_least=2, at_most=10**6)
    selection: Selection = slot("selection", "Draws parents.", default="genetic:tournament")
    recombination: Recombination = slot("recombination", "Makes a child from its parents.")
    crossover_rate: float = parameter(
        0.9, "The share of children made so; the rest are copies.", at_least=0, at_most=1
    )
    mutation: Neighborhood = slot("neighborhood", "The random moves that mutate a child.")
    mutation_rate: float = parameter(
        0.3, "The share of children that are mutated.", at_least=0, at_most=1
    )
    mutate_copies: bool = parameter(True, "Whether a copy is always mutated.")
    mutation_strength: float = parameter(
        0.0, "A mutation is 1 move, or up to this share of the size.", at_least=0, at_most=10
    )
    gene_rate: float = parameter(
        0.0,
        "If above 0, mutate every child instead by a move at each gene with this chance.",
        at_least=0,
        at_most=1,
    )
    adaptive: float = parameter(
        0.0,
        "If above 0, parents fitter than the mean are crossed and mutated less, down to never for "
        "the fittest. At the mean, their mutation rate is this. Srinivas and Patnaik (1994).",
        at_least=0,
        at_most=1,
    )
    newcomers: float = parameter(
        0.0, "The share of children that are built instead of bred.", at_least=0, at_most=1
    )
    improver: Search = slot("search", "Improves new members.", default="core:none")
    improver_rate: float = parameter(1.0, "The share that it improves.", at_least=0, at_most=1)
    improve_children: bool = parameter(True, "Whether it improves children, or only built members.")
    distinct: bool = parameter(True, "Whether to breed again, up to 10 times, after a duplicate.")
    duplicates: int = parameter(0, "End after this many of those; 0 never does.", at_least=0)
    restart: int = parameter(
        0,
        "Build a new population after this many generations without gain; 0 never does.",
        at_least=0,
    )
    start_population: int = parameter(
        0,
        "If not 0, begin with this many members. Each restart then keeps the best solution, and "
        "takes as many as the rest of the budget should bring to convergence, up to population.",
        at_least=0,
    )
    response: Response = slot(
        "response", "Acts when the instance changes.", default="genetic:ignore"
    )

    def check(self) -> None:
        if self.population * self.problem.size > _MOST_GENES:
            most = _MOST_GENES // self.problem.size
            raise InputError(f"population must be at most {most:,} at this size, to fit in memory")
        if self.start_population and not (self.scheme.resizable and self.restart):
            raise InputError('start_population needs a restart, and a scheme such as "ring"')

    def setup(self) -> None:
        self.builder = self.construction
        self.scheme.allocate(self.population)
        self.selection.allocate(self.population)
        self.mates = np.zeros(self.recombination.parent_count(), np.int64)
        self.parents = np.repeat(self.scheme.members.values[:1], len(self.mates), axis=0)
        self.filled = self.born = self.retries = self.stalled = 0
        self.given = True
        self.began = 0.0
        self.twins = 0
        self.fittest = self.solution.score  # of this population, where `best` is of all

    @compiled
    def start(self) -> None:
        self.renew()
        self.given = True
        self.began = 0.0
        self.twins = 0
        if self.start_population:
            self._resize(self.start_population)
        self.scheme.start(self)

    @compiled
    def _resize(self, count: float) -> None:
        self.scheme.members.count = int(max(2, min(count, len(self.scheme.members.costs))))

    @compiled
    def _regrow(self) -> None:
        """Size the next population by what the last one cost, and put the best solution in it."""
        count = self.scheme.members.count
        spent = self.termination.spent(self)
        left = _CAUTION * max(0.0, 1.0 - spent) / max(spent - self.began, 1e-9)
        wanted = 2.0 * count if spent < 0.0 else count * left**_GROWTH
        self._resize(max(self.start_population, wanted))
        self.solution.restore(self.best, self.best_score)
        self.given = True
        self.began = spent

    @compiled
    def renew(self) -> None:
        """Empty the population."""
        self.filled = self.born = self.retries = self.stalled = 0

    def hear_change(self) -> None:
        members = self.scheme.members
        for member in range(self.filled):
            members.violations[member], members.costs[member] = self.refresh(members.values[member])
        self.born, self.fittest = 0, self.leading()
        self.response.hear_change(self)
        if self.filled == self.scheme.members.count:
            self.scheme.ready(self)

    def welcome(self, values: Array, score: Score) -> None:
        members = self.scheme.members
        if self.filled < members.count:
            super().welcome(values, score)
        elif not members.holds(self.filled, values, score):
            self.move_to(values, score)
            members.put(members.extreme(False), values, score)
            self.scheme.ready(self)

    def leading(self) -> Score:
        members = self.scheme.members
        return (
            members.score(members.extreme(True))
            if self.filled == self.scheme.members.count
            else self.best_score
        )

    @compiled
    def step(self) -> None:
        if not (self.waiting or self.given):
            filling = self.filled < self.scheme.members.count
            if self.born == 0 and not filling:
                self._survey()
            if filling or (self.newcomers > 0.0 and self.rng.uniform() < self.newcomers):
                self.builder.build(self.solution.values)
            else:
                self._breed()
            self.solution.evaluate()
        self.given = False
        if not (self.waiting or self._is_to_improve()) or self.improve(self.improver):
            self.record()
            if self._is_wanted():
                self._settle()

    @compiled
    def _is_to_improve(self) -> bool:
        if self.filled == self.scheme.members.count and not self.improve_children:
            return False
        return self.improver_rate >= 1.0 or self.rng.uniform() < self.improver_rate

    @compiled
    def _survey(self) -> None:
        members = self.scheme.members
        self.recombination.survey(members.values[: members.count])
        self.selection.prepare(self.scheme)

    @compiled
    def _standing(self, member: int) -> float:
        """Give 0 for the lowest cost and 1 for the mean; above 1 if all are equal."""
        members = self.scheme.members
        lowest = math.inf
        total = 0.0
        for cost in members.costs[: members.count]:
            lowest = min(lowest, float(cost))
            total += cost
        spread = total / members.count - lowest
        return float(members.costs[member] - lowest) / spread if spread > 0.0 else 2.0

    @compiled
    def _breed(self) -> None:
        """Adaptive rates go by the first parent, so with them the parents are chosen first."""
        child = self.solution.values
        adapts = self.adaptive > 0.0
        crossed = adapts or self.rng.uniform() < self.crossover_rate
        rate = self.mutation_rate
        if crossed:
            self._choose_parents()
        if adapts:
            standing = self._standing(self.mates[0])
            crossed = self.rng.uniform() < self.crossover_rate * min(standing, 1.0)
            rate = rate if standing > 1.0 else self.adaptive * standing
        if crossed:
            self.recombination.recombine(self.parents, child)
        else:
            parent = self.mates[0] if adapts else self._select(0)
            copy_values(self.scheme.members.values[parent], child)
        if self.gene_rate > 0.0 and not adapts:
            self._mutate_genes()
        elif (self.mutate_copies and not (crossed or adapts)) or self.rng.uniform() < rate:
            self._mutate()

    @compiled
    def _mutate(self) -> None:
        self.problem.track(self.solution.values)
        for _ in range(1 + self.rng.below(int(self.mutation_strength * self.problem.size))):
            for _ in range(_RETRIES):
                move = self.mutation.sample()
                if move.first >= 0:
                    self.mutation.apply(move)
                    break

    @compiled
    def _mutate_genes(self) -> None:
        self.problem.track(self.solution.values)
        mutation = self.mutation
        for anchor in range(mutation.anchors()):
            if self.rng.uniform() < self.gene_rate:
                width = mutation.width(anchor)
                move = (
                    mutation.move_at(anchor, self.rng.below(width)) if width else mutation.sample()
                )
                if move.first >= 0:
                    mutation.apply(move)

    @compiled(inline=False)
    def _select(self, index: int) -> int:
        parent = self.scheme.parent(self.born, index)
        return parent if parent >= 0 else self.selection.select(self.scheme, self.born)

    @compiled
    def _choose_parents(self) -> None:
        """Fill ``parents``. Those that were selected go the fittest first, by insertion."""
        mates = self.mates
        selected = self.scheme.parent(self.born, 0) < 0
        for count in range(len(mates)):
            mate = self._select(count)
            for _ in range(_RETRIES if self.distinct else 0):
                if count > 0 and mate == mates[0]:
                    mate = self._select(count)
            place = count
            while selected and place > 0 and self.scheme.fitter(mate, mates[place - 1]):
                mates[place] = mates[place - 1]
                place -= 1
            mates[place] = mate
        for place in range(len(mates)):
            copy_values(self.scheme.members.values[mates[place]], self.parents[place])

    @compiled
    def _is_wanted(self) -> bool:
        values = self.solution.values
        score = self.solution.score
        twin = self.distinct and self.scheme.members.holds(self.filled, values, score)
        self.retries = self.retries + 1 if twin and self.retries < _RETRIES else 0
        self.twins += int(twin)
        self.converged = self.converged or 0 < self.duplicates <= self.twins
        return self.retries == 0

    @compiled
    def _settle(self) -> None:
        if self.filled == 0 or better(self.solution.score, self.fittest):
            self.fittest = self.solution.score
            self.stalled = 0
        if self.filled < self.scheme.members.count:
            self.scheme.members.put(self.filled, self.solution.values, self.solution.score)
            self.filled += 1
            if self.filled == self.scheme.members.count:
                self.scheme.ready(self)
            return
        self.scheme.settle(self.born, self)
        self.born += 1
        if self.born == self.scheme.births():
            self._end_generation()

    @compiled
    def _end_generation(self) -> None:
        self.scheme.end_generation(self)
        self.response.adjust(self)
        self.born = 0
        self.stalled += 1
        self.iterations += 1
        if 0 < self.restart < self.stalled:
            self.renew()
            if self.start_population:
                self._regrow()
