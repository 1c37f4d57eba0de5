"""What ``--check`` puts around each neighborhood."""

from __future__ import annotations

from hillwalk._contracts.cells import show
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.wrapper import Wrapper
from hillwalk._errors import PluginError
from hillwalk._link.kernel import compiled
from hillwalk._values.score import NO_MOVE, Move, Score, after, copy_values


class MismatchError(PluginError):
    """Compiled code cannot format a message, so the facts wait in the `Checked` part."""


@compiled
def agree(claimed: Score, actual: Score, before: Score, tolerance: float) -> bool:
    """Say whether two scores are equal, within a tolerance relative to the scores' size."""
    slack = tolerance * max(1.0, actual.violation, before.violation)
    if abs(claimed.violation - actual.violation) > slack:
        return False
    if isinstance(claimed.cost - actual.cost, float):
        scale = max(abs(actual.cost), abs(before.cost), 1e-3)
        return bool(abs(claimed.cost - actual.cost) <= tolerance * scale)
    return bool(claimed.cost == actual.cost)


def shown_score(problem: Problem, score: Score) -> str:
    """Give a score in a message, as the objective."""
    objective = show(problem.signed(score.cost))
    return f"{objective} with violation {score.violation:g}" if score.violation else objective


def shown_move(move: Move) -> str:
    """Give a move in a message, without the fields at its end that are unused."""
    fields = list(move[:4])
    while len(fields) > 2 and not fields[-1]:
        fields.pop()
    return f"({', '.join(map(show, fields))})"


class Checked(Wrapper):
    """Compare the price of each move that is made with the score recomputed after it."""

    def setup(self) -> None:
        self.tolerance = 1e-9
        self.move = NO_MOVE
        self.earlier = self.solution.values.copy()
        self.before = self.claimed = self.actual = self.solution.score

    @compiled(inline=False)
    def apply(self, move: Move) -> None:
        solution = self.solution
        held = solution.score  # a search that mutates without pricing has not kept it up
        copy_values(solution.values, self.earlier)
        solution.score = self.before = self.problem.score(solution.values)
        self.claimed = after(self.before, self.of.price(move))
        self.of.apply(move)
        self.actual = self.problem.score(solution.values)
        if not agree(self.claimed, self.actual, self.before, self.tolerance):
            self.move = move
            raise MismatchError("a move's price is wrong")
        solution.score = held

    def mismatch(self, name: str) -> str:
        """Describe the move that failed the check. ``name`` is its neighborhood's."""
        before, claimed, actual = (
            shown_score(self.problem, each) for each in (self.before, self.claimed, self.actual)
        )
        return (
            f"the move {shown_move(self.move)} of {name} from {before} was priced to give "
            f"{claimed}, but recomputing gives {actual}"
        )
