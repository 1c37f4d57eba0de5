"""GRASP, alone or with a pool of solutions to relink."""

from __future__ import annotations

import abc
import math

import numpy as np

from hillwalk import (
    Array,
    InputError,
    Recombination,
    Score,
    Search,
    better,
    compiled,
    copy_values,
    parameter,
    slot,
)
from hillwalk_toolkit import Population


class Grasp(Search):
    """Build a solution and improve it by local search, again and again.

    With ``greedy-randomized`` as its construction, this is GRASP (Feo and Resende, 1995). An
    iteration is one construction and its improvement. A solution that arrives from another worker
    takes the place of the next construction.
    """

    improver: Search = slot("search", "Improves each solution.", default="descent:descent")

    def setup(self) -> None:
        self.builder = self.construction  # compiled code cannot see `construction` itself
        self.given = True  # whether the working solution takes the place of the next construction

    @compiled
    def start(self) -> None:
        self.given = True

    def emigrant(self) -> tuple[Array, Score]:
        return self.solution.values, self.solution.score

    def welcome(self, values: Array, score: Score) -> None:
        self.move_to(values, score)
        self.given = True

    @compiled
    def step(self) -> None:
        if not self.waiting:
            self.construct()
        if self.improve(self.improver):
            self.record()
            self.iterations += 1

    @compiled
    def construct(self) -> None:
        if not self.given:
            self.builder.build(self.solution.values)
            self.solution.evaluate()
        self.given = False


class _Pooled(Grasp):
    """The base of GRASP with a pool of solutions to relink.

    An iteration is one construction, followed by relinking for as long as `settle` finds a
    pair.
    """

    pool: int = parameter(10, "The most solutions in the pool.", at_least=2, at_most=1000)
    relinking: Recombination = slot(
        "recombination", "Combines two solutions into a child.", default="grasp:path-relinking"
    )
    improve_all: bool = parameter(
        True, "Whether every child is improved, or only one that beats both its parents."
    )

    def check(self) -> None:
        if self.relinking.parent_count() != 2:
            raise InputError("relinking must be a recombination of two parents")

    def setup(self) -> None:
        super().setup()
        self.members = Population(self.pool, self.solution)
        self.parents = Population(2, self.solution)
        self.relinked = False  # whether the solution being made is a child of `parents`

    @compiled
    def start(self) -> None:
        self.given = True
        self.relinked = False
        self.members.count = 0

    def hear_change(self) -> None:
        self.relinked = False
        members = self.members
        for member in range(members.count):
            members.put(member, members.values[member], self.refresh(members.values[member]))

    @abc.abstractmethod
    @compiled
    def settle(self) -> bool:
        """Offer the working solution to the pool, and return whether to relink ``parents``."""

    @compiled
    def step(self) -> None:
        worth_improving = self.waiting or self._prepare()
        if not worth_improving or self.improve(self.improver):
            self.record()
            self.relinked = self.settle()
            self.iterations += int(not self.relinked)

    @compiled
    def _prepare(self) -> bool:
        """Construct or relink the next solution, and return whether it should be improved."""
        if not self.relinked:
            self.construct()
            return True
        parents = self.parents
        if parents.fitter(1, 0):  # put the fitter first, with the working solution as scratch
            score = parents.score(1)
            copy_values(parents.values[1], self.solution.values)
            parents.take(1, parents, 0)
            parents.put(0, self.solution.values, score)
        self.relinking.recombine(parents.values, self.solution.values)
        self.solution.evaluate()
        return self.improve_all or self.solution.beats(parents.score(0))

    @compiled
    def add(self) -> None:
        """Put the working solution at the end of the pool."""
        self.members.put(self.members.count, self.solution.values, self.solution.score)
        self.members.count += 1


class GraspRelinking(_Pooled):
    """Run GRASP, and relink each local optimum with a member of an elite pool.

    The member is drawn with probability proportional to its distance from the local optimum. Both
    the local optimum and the child are offered to the pool, which takes no duplicates. In a full
    pool, a solution replaces the nearest member that is worse than it. An iteration is one
    construction and its relinking. Resende and Werneck (2004).
    """

    def setup(self) -> None:
        super().setup()
        self.distances = np.zeros(self.pool)  # from the working solution to each member

    @compiled
    def settle(self) -> bool:
        members = self.members
        solution = self.solution
        farthest = 0.0
        for member in range(members.count):
            self.distances[member] = self.problem.distance(members.values[member], solution.values)
            farthest = max(farthest, self.distances[member])
        relink = not self.relinked and farthest > 0.0
        if relink:
            self.parents.put(0, solution.values, solution.score)
            self.parents.take(1, members, self.rng.weighted(self.distances, members.count))
        self._admit()
        return relink

    @compiled
    def _admit(self) -> None:
        """Offer the working solution to the pool. ``distances`` must be up to date."""
        members = self.members
        nearest = -1
        for member in range(members.count):
            if self.distances[member] == 0.0:
                return
            closer = nearest < 0 or self.distances[member] < self.distances[nearest]
            if closer and better(self.solution.score, members.score(member)):
                nearest = member
        if members.count < len(self.distances):
            self.add()
        elif nearest >= 0:
            members.put(nearest, self.solution.values, self.solution.score)


class GraspMerging(_Pooled):
    """Fill a pool by GRASP, then relink its closest pair repeatedly until one solution is left.

    Each pair is replaced by the best of the two and their child. The last solution stays as the
    first member of the next pool. An iteration is one construction, with the merging that follows
    if it fills the pool. Goldbarg, Goldbarg and Farias (2007).
    """

    @compiled
    def settle(self) -> bool:
        members = self.members
        if self.relinked and better(self.parents.score(0), self.solution.score):
            self.solution.restore(self.parents.values[0], self.parents.score(0))
        self.add()
        if members.count == 1 or (members.count < len(members.costs) and not self.relinked):
            return False
        earlier, later = self._closest_pair()
        # Move the pair out of the pool, the later one first so that the other keeps its index.
        for place, member in enumerate((later, earlier)):
            self.parents.take(place, members, member)
            members.count -= 1
            members.take(member, members, members.count)
        return True

    @compiled
    def _closest_pair(self) -> tuple[int, int]:
        values = self.members.values
        pair = (0, 1)
        shortest = math.inf
        for later in range(self.members.count):
            for earlier in range(later):
                distance = self.problem.distance(values[earlier], values[later])
                if distance < shortest:
                    pair = (earlier, later)
                    shortest = distance
        return pair
