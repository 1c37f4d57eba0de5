"""Pareto local search."""

from __future__ import annotations

from hillwalk import Move, MultiObjective, Score, after, compiled, copy_values, parameter
from hillwalk_toolkit import Scanner


class ParetoDescent(Scanner):
    """Offer every neighbor of each archived solution to the archive: Pareto local search.

    An iteration explores the whole neighborhood of one solution: first the starting solution, and
    then unexplored members of the archive in random order. The search ends when every member has
    been explored, unless ``strength`` is above 0.
    """

    problem: MultiObjective
    strength: int = parameter(
        0,
        "If above 0, the search does not end when every member is explored, but continues from a "
        "random member that is perturbed by up to this many moves.",
        at_least=0,
        at_most=1000,
    )

    def check(self) -> None:
        self.converges = self.strength == 0

    def setup(self) -> None:
        self.origin = self.solution.values.copy()  # the solution whose neighbors are being scanned

    @compiled
    def start(self) -> None:
        self.rewind()
        self.problem.offer(self.solution.values)

    @compiled
    def step(self) -> None:
        if not self.waiting:
            if self.iterations > 0 and not self._go_to_unexplored_member():
                if self.converges or self.problem.archive.count == 0:
                    self.converged = True
                    return
                self._perturb_a_member()
            copy_values(self.solution.values, self.origin)
        if self.scan_all():
            self.iterations += 1

    @compiled
    def _go_to_unexplored_member(self) -> bool:
        """Make an unexplored member the working solution, and return whether there was one."""
        archive = self.problem.archive
        first = self.rng.below(archive.count)
        for offset in range(archive.count):
            slot = archive.order[(first + offset) % archive.count]
            if archive.fresh[slot]:
                archive.fresh[slot] = False
                copy_values(archive.values[slot], self.solution.values)
                self.solution.evaluate()
                self.record()
                return True
        return False

    @compiled
    def _perturb_a_member(self) -> None:
        """Perturb a random member, to reach points that only dominated solutions lead to."""
        archive = self.problem.archive
        copy_values(
            archive.values[archive.order[self.rng.below(archive.count)]], self.solution.values
        )
        self.problem.track(self.solution.values)
        for _ in range(1 + self.rng.below(self.strength)):
            move = self.neighborhood.sample()
            if move.first >= 0:
                self.neighborhood.apply(move)
        self.solution.evaluate()
        self.problem.offer(self.solution.values)

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        score = self.solution.score
        # Pricing the move has left the neighbor's objectives in `problem.costs()`, so the move is
        # applied only if the archive would take the neighbor.
        if after(score, change).violation == 0.0 and self.problem.archive.admits(
            self.problem.costs()
        ):
            self.neighborhood.apply(move)
            if self.problem.offer(self.solution.values):
                self.improved_at = self.iterations + 1
            self.solution.restore(self.origin, score)
        return False
