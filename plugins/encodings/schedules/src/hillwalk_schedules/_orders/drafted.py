"""The base of the neighborhoods that edit the vector and decode it."""

from __future__ import annotations

import abc
import math
from typing import ClassVar

from hillwalk import Move, Neighborhood, Score, compiled
from hillwalk_schedules._decoding.draft import Draft
from hillwalk_schedules._problem import Scheduling


class Drafted(Neighborhood):
    """A move edits the problem's draft. One that was just priced is not decoded again."""

    problem: Scheduling

    kind: ClassVar[int]
    """Tells the moves of this class from those of the others, which share the draft."""

    @abc.abstractmethod
    @compiled
    def edit(self, move: Move) -> None:
        """Make a move in the draft, which equals the working solution."""

    @compiled
    def fresh_draft(self) -> Draft:
        self.problem.draft.begin(self.solution.values)
        return self.problem.draft

    @compiled
    def reach(self, most: int) -> int:
        """Draw a number from 1 to ``most``, whose logarithm is uniform."""
        return min(int(math.exp(self.rng.uniform() * math.log(most + 1.0))), most)

    @compiled
    def price(self, move: Move) -> Score:
        draft = self.fresh_draft()
        self.edit(move)
        result = draft.price(Move(move.first, move.second, move.third, move.amount, self.kind))
        return self.solution.change(self.problem.scored(result), self.solution.score)

    @compiled
    def apply(self, move: Move) -> None:
        priced = self.problem.draft.priced
        is_same = priced.first == move.first and priced.second == move.second
        if not (is_same and priced.third == move.third and priced.member == self.kind):
            self.fresh_draft()
            self.edit(move)
        self.problem.draft.commit(self.solution.values)
