"""The construction and the move that dispatch."""

from __future__ import annotations

import numpy as np

from hillwalk import NO_MOVE, Array, Construction, Move, Random, compiled, copy_values, new_move
from hillwalk_schedules._decoding.objective import EARLINESS
from hillwalk_schedules._dispatching.dispatcher import USUAL, Dispatcher, Weights, weights_near
from hillwalk_schedules._orders.drafted import Drafted
from hillwalk_schedules._problem import Scheduling
from hillwalk_schedules._statement import NEVER

_FROM_THE_START = 0.3  # the share of the moves that dispatch all tasks anew


class Dispatch(Construction):
    """Place next the task that can end soon and is urgent, in the mode that suits it best.

    As in the rule of apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997), little
    slack, a heavy job and a short setup appeal. How much each counts varies from one schedule to
    the next. In the first schedule each choice has its cheapest option, and in later ones some
    have a random one.
    """

    problem: Scheduling

    def setup(self) -> None:
        self.dispatcher = Dispatcher(self.problem.scratch, self.problem.terms)
        self.has_built = False
        self.first = self.problem.blank()
        instance = self.problem.instance
        for choice in range(instance.length - instance.options_at):
            cheapest = min(instance.possible.row(choice), key=instance.option_cost.__getitem__)
            self.first[instance.options_at + choice] = cheapest
        if self.problem.terms.counts(EARLINESS):
            self._hold_for_due_dates()

    def _hold_for_due_dates(self) -> None:
        terms = self.problem.terms
        for job in np.flatnonzero(terms.due < NEVER).tolist():
            for task in terms.last_tasks.row(job):
                hold = terms.due[job] - self.dispatcher.shortest[task]
                self.first[terms.instance.holds_at + task] = np.clip(
                    hold, 0, terms.instance.horizon
                )

    @compiled
    def _vary_options(self, values: Array) -> None:
        instance = self.problem.instance
        possible = instance.possible
        choices = instance.length - instance.options_at
        for _ in range(self.rng.below(choices + 1)):
            choice = self.rng.below(choices)
            index = possible.begin(choice) + self.rng.below(possible.length(choice))
            values[instance.options_at + choice] = possible.at(index)

    @compiled
    def build(self, values: Array) -> None:
        weights = weights_near(USUAL, self.rng) if self.has_built else USUAL
        copy_values(self.first, values)
        if self.has_built:
            self._vary_options(values)
        self.has_built = True
        self.dispatcher.dispatch(values, 0, weights, self.rng)


class Redispatch(Drafted):
    """Keep the order up to a random position, and build the rest anew by the rule of ``dispatch``.

    The rule's weights are drawn near those of the last move that built the whole order anew. On a
    large, full schedule this gains more than small moves, each of which upsets all that follows.
    """

    kind = 8

    def setup(self) -> None:
        self.dispatcher = Dispatcher(self.problem.scratch, self.problem.terms)
        self.trial = self.problem.blank()
        self.weights = USUAL
        self.own_rng = Random(0)  # each move seeds it, and so can be made again

    @compiled
    def sample(self) -> Move:
        count = self.problem.draft.count
        if count < 2:
            return NO_MOVE
        first = 0 if self.rng.uniform() < _FROM_THE_START else self.rng.below(count)
        return new_move(first, self.rng.bits())

    @compiled
    def _weights_of(self, move: Move) -> Weights:
        self.own_rng.state = move.second
        return weights_near(self.weights, self.own_rng)

    @compiled
    def edit(self, move: Move) -> None:
        instance = self.problem.instance
        draft = self.problem.draft
        copy_values(draft.values, self.trial)
        self.dispatcher.dispatch(self.trial, move.first, self._weights_of(move), self.own_rng)
        draft.reorder(self.trial)
        for task in range(instance.size):
            draft.set(instance.modes_at + task, instance.mode_in(self.trial, task), task)

    @compiled
    def apply(self, move: Move) -> None:
        super().apply(move)
        if move.first == 0:
            self.weights = self._weights_of(move)
