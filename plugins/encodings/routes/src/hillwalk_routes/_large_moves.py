"""The base class of ruins and repairs."""

from __future__ import annotations

from hillwalk import Move, compiled
from hillwalk_routes._problem import Routing
from hillwalk_toolkit import Leap


class LargeMoves(Leap):
    """A randomized change to many stops of the working plan."""

    problem: Routing

    def setup(self) -> None:
        self.plan = self.problem.plan

    @compiled
    def wake(self, move: Move) -> None:
        plan = self.plan
        # Only making the move shows which stops it changes. So make it, read the journal and undo
        # it.
        self.mark = plan.copy_changes(self.kept, self.mark)
        self.perform(move)
        for index in range(self.mark, plan.journal.count):
            if plan.journal.entry(index) < plan.size:
                self.solution.awake.add(plan.journal.entry(index))
        self.mark = plan.undo_changes(self.kept, self.mark)
