"""How a step prices, judges and makes moves."""

from __future__ import annotations

from hillwalk._contracts.operators import Acceptance, Neighborhood
from hillwalk._contracts.search.base import SearchBase
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Move, Score, better


class Moves(SearchBase):
    """Moves: price, judge and make them from within a step.

    Call these in place of the parts' own methods. They also keep the score, the count of
    evaluations, the best solution and the trace up to date.
    """

    __public__ = "price admits make perform perform_trial credit_trial"

    @compiled
    def price(self, neighborhood: Neighborhood, move: Move) -> Score:
        """Return the change of score that a move would make, and count one evaluation.

        Parameters
        ----------
        neighborhood, move
            The move, and the neighborhood that it came from.
        """
        self.solution.evaluations += 1
        return neighborhood.price(move)

    @compiled
    def admits(self, acceptance: Acceptance, current: Score, change: Score) -> bool:
        """Return whether an acceptance rule accepts a candidate.

        Parameters
        ----------
        acceptance
            The rule.
        current
            The score of the solution that the candidate would replace.
        change
            The candidate's score less that one.
        """
        accepted = acceptance.admits(current, change, self)
        if self.solution.traced and accepted:
            self.search_tally.add(change)
        return accepted

    @compiled
    def make(self, neighborhood: Neighborhood, move: Move, change: Score) -> bool:
        """Apply a move that has been priced, and return whether it leads to a new best.

        Parameters
        ----------
        neighborhood, move
            The move, and the neighborhood that it came from.
        change
            What `price` returned for it.
        """
        # An unsaved best is the working solution, so it must be copied before that gets worse.
        if self.unsaved and better(Score(0.0, self.solution.zero), change):
            self.save()
        neighborhood.apply(move)
        self.solution.follow(change)
        self._tally_move(neighborhood, move, change)
        return self._note_if_best()

    @compiled
    def perform(self, neighborhood: Neighborhood, move: Move) -> None:
        """Apply a move whatever its price. Call `save` first.

        Parameters
        ----------
        neighborhood, move
            The move, and the neighborhood that it came from.
        """
        self.solution.evaluations += 1
        change = neighborhood.perform(move)
        self.solution.follow(change)
        self._tally_move(neighborhood, move, change)

    @compiled
    def perform_trial(self, neighborhood: Neighborhood, move: Move) -> None:
        """Apply a move whose worth shows only later, such as a kick. Call `save` first.

        Call `credit_trial` once the iteration's result is known.

        Parameters
        ----------
        neighborhood, move
            The move, and the neighborhood that it came from.
        """
        self.solution.evaluations += 1
        self.solution.follow(neighborhood.perform(move))
        if self.solution.traced:
            neighborhood.move_tally.defer(move.member, self.solution.records_set)

    @compiled
    def credit_trial(self, neighborhood: Neighborhood, before: Score) -> None:
        """In the trace, judge the moves of `perform_trial` by the working solution.

        Call this after `record`, and before going back to an earlier solution.

        Parameters
        ----------
        neighborhood
            The neighborhood that `perform_trial` was given.
        before
            The score of the solution that was perturbed.
        """
        solution = self.solution
        if solution.traced:
            gain = float(before.cost) - float(solution.score.cost)
            neighborhood.move_tally.credit(solution.beats(before), gain, solution.records_set)

    @compiled
    def _tally_move(self, neighborhood: Neighborhood, move: Move, change: Score) -> None:
        if self.solution.traced:
            neighborhood.move_tally.add(move.member, change, self.solution.sets_record())
