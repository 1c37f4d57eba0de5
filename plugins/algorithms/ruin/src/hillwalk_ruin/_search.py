"""The search loop of ruin and recreate."""

from __future__ import annotations

import math

from hillwalk import (
    Acceptance,
    Array,
    InputError,
    Neighborhood,
    Score,
    Search,
    better,
    compiled,
    difference,
    parameter,
    slot,
)
from hillwalk_ruin._rounds import Rounds
from hillwalk_ruin._wheel import Wheel

# The operators' reward for a new best solution, an improvement, and an accepted worsening.
_REWARD_BEST = 33.0
_REWARD_BETTER = 9.0
_REWARD_WORSE = 13.0
_ROUNDING = 1e-12  # a smaller change, relative to the cost, is rounding error
_DRAWS = 20  # the attempts to draw a move, since a draw can fail


class RuinRecreate(Search):
    """Destroy part of the solution, repair it, and accept the result or go back.

    An iteration is one ruin and its repair. If ``ruin`` or ``recreate`` is a list, its operators
    are drawn by adaptive weights. An operator earns 33 for a new best solution, 9 for an
    improvement and 13 for an accepted worsening. After each segment, its weight moves by the share
    ``reaction`` toward its mean reward. This is adaptive large neighborhood search (Ropke and
    Pisinger, 2006).

    With ``revisit``, the later part of the budget goes to short rounds. Each takes a region of the
    best solution, and runs the acceptance rule's whole schedule on it. One long run keeps its early
    mistakes, while many rounds keep the best outcome for each region (Taillard and Voss, 2002).
    """

    ruin: Neighborhood = slot(
        "neighborhood", "Destroys part of the solution.", default="ruin:scramble"
    )
    recreate: Neighborhood = slot(
        "neighborhood", "Repairs the ruined solution.", default="ruin:settle"
    )
    acceptance: Acceptance = slot(
        "acceptance",
        "Decides whether the repaired solution replaces the current one.",
        default="anneal:metropolis",
    )
    reaction: float = parameter(
        0.1,
        "How far a weight moves toward its operator's mean reward after a segment; 0 uses the "
        "fixed weights of the lists.",
        at_least=0,
        at_most=1,
    )
    segment: int = parameter(100, "The iterations between updates of the weights.", at_least=1)
    revisit: float = parameter(
        0.0,
        "The most of the budget that goes to rounds on regions. A short budget has none.",
        at_least=0,
        below=1,
        tune=False,
    )
    region: int = parameter(150, "The mean number of items in a region.", at_least=1, tune=False)
    region_sweeps: int = parameter(
        300, "The iterations of a round, for each item in its region.", at_least=1, tune=False
    )

    constants = frozenset({"revisits"})

    def check(self) -> None:
        if self.revisit and self.problem.lacking("regions"):
            raise InputError("revisit needs a problem that has regions, such as one of routes")

    def setup(self) -> None:
        self.revisits = self.revisit > 0.0
        self.rounds = Rounds(1.0 - self.revisit, self.region_sweeps)
        self.has_territory = False
        self.ruins = Wheel(self.ruin.members())
        self.recreates = Wheel(self.recreate.members())
        self.has_lists = self.ruin.members() + self.recreate.members() > 2
        self.current = self.solution.values.copy()
        self.mark = -1  # the journal position of `current`, for `copy_changes` and `go_back`

    @compiled
    def start(self) -> None:
        self.mark = self.problem.copy_changes(self.solution.values, self.current, -1)
        if self.revisits:
            self.rounds.begin_first(self.problem.focus_on_region(0), self.iterations)
        self.acceptance.start(self)

    # Rounds.

    @compiled(inline=False)
    def spent(self) -> float:
        """Return the share of the present round that is over."""
        spent = Search.spent(self)
        return self.rounds.progress(spent, self.iterations) if self.revisits else spent

    @compiled(inline=False)
    def _next_round(self) -> None:
        """Begin a round on a region, once the first round is over."""
        rounds = self.rounds
        if rounds.is_first and self.spent() < 1.0:
            rounds.begin_first(rounds.items, self.iterations)
            return
        # Going on from an equally good solution lets the rounds drift.
        if better(self.best_score, self.solution.score):
            self._return_to_best()
        items = int(self.region * (0.6 + 0.8 * self.rng.uniform())) + 1
        rounds.begin_later(self.problem.focus_on_region(items), self.iterations)
        self.acceptance.start(self)

    # Workers.

    def emigrant(self) -> tuple[Array, Score]:
        if self.has_territory and self.rounds.is_first:
            return self.current, self.solution.score
        return super().emigrant()

    def welcome(self, values: Array, score: Score) -> None:
        if better(score, self.best_score):
            self._go_on_from(values, score)

    def take_territory(self, values: Array, score: Score, territory: Array | None) -> None:
        # A later round is short, and seldom finds a gain. So those of two workers seldom clash.
        territory = territory if self.rounds.is_first else None
        had_territory = self.has_territory
        self.has_territory = False
        if territory is not None or had_territory:
            self.has_territory = self.problem.keep_to_territory(territory)
        if self.has_territory:
            self._go_on_from(values, score)
        else:
            self.welcome(values, score)
        if (self.has_territory or had_territory) and self.rounds.is_first:
            self.rounds.items = self.problem.focus_on_region(0)

    def _go_on_from(self, values: Array, score: Score) -> None:
        self.move_to(values, score)
        self.current[:] = values
        self.mark = -1
        self.rounds.due = self.iterations  # a round on a region of the old solution is over

    # Iterations.

    @compiled
    def step(self) -> None:
        if self.revisits and self.iterations >= self.rounds.due:
            self._next_round()
        before = self.solution.score
        adaptive = self.has_lists and self.reaction > 0.0
        if adaptive:
            self.ruin.choose(self.ruins.spin(self.rng))
            self.recreate.choose(self.recreates.spin(self.rng))
        self.solution.awake.clear()
        self._apply_one(self.ruin)
        # Where the cost alone decides, the repair may give up once the rule is sure to reject it.
        if before.violation == 0.0 and self.problem.penalty == math.inf:
            self.solution.ceiling = before.cost + self.acceptance.ceiling()
        self._apply_one(self.recreate)
        self.solution.ceiling = math.inf
        reward = self._accept_or_revert(before)
        if self.acceptance.calls_for_best():
            self._return_to_best()
        self.iterations += 1
        if adaptive:
            self._learn(reward)

    @compiled(inline=False)
    def _return_to_best(self) -> None:
        self.solution.restore(self.best, self.best_score)
        self.mark = self.problem.copy_changes(self.solution.values, self.current, -1)

    @compiled
    def _apply_one(self, moves: Neighborhood) -> None:
        for _ in range(_DRAWS):
            move = moves.sample()
            if move.first >= 0:
                self.perform_trial(moves, move)
                return

    @compiled
    def _accept_or_revert(self, before: Score) -> float:
        """Keep the result or go back to the current solution, and return the operators' reward."""
        solution = self.solution
        change = difference(solution.score, before)
        # Rebuilding the same solution can change a float cost by rounding error. Report that as 0,
        # or a rule that calibrates itself would take it for the scale of the changes.
        if isinstance(change.cost, float) and abs(change.cost) <= _ROUNDING * abs(before.cost):
            change = Score(change.violation, solution.zero)
        accepted = self.admits(self.acceptance, before, change)
        best = self.record()
        self.credit_trial(self.ruin, before)
        self.credit_trial(self.recreate, before)
        if best:
            self.acceptance.hear_best(self)
        if not accepted:
            self.mark = solution.go_back(self.current, self.mark, before)
            return 0.0
        self.mark = self.problem.copy_changes(solution.values, self.current, self.mark)
        if best or solution.improved_by(change):
            return _REWARD_BEST if best else _REWARD_BETTER
        return _REWARD_WORSE if change.cost != 0 else 0.0

    @compiled
    def _learn(self, reward: float) -> None:
        self.ruins.rewards[self.ruins.drawn] += reward
        self.recreates.rewards[self.recreates.drawn] += reward
        if self.iterations % self.segment == 0:
            self.ruins.learn(self.reaction)
            self.recreates.learn(self.reaction)
