"""Guides, which steer a scanning search."""

from __future__ import annotations

from hillwalk import Move, Neighborhood, Operator, Score, compiled

_LARGEST_MEMORY = 2**22


class Guide(Operator):
    """Rate moves by their own change of score.

    A subclass steers a scanning search by penalties that it learns, and that the score never shows.
    """

    __public__ = "check_moves allocate start rate excuses update"

    hook = "guide"

    def check_moves(self, neighborhood: Neighborhood) -> None:
        """Raise InputError if this guide cannot rate these moves. It is asked before `setup`."""

    def allocate(self, neighborhood: Neighborhood) -> None:
        """Make room for the moves' attributes."""

    @compiled
    def start(self) -> None:
        """Hear that the search begins; a nested search begins many times."""

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        """Give the change that the search should go by, with a float as its cost.

        It is asked at once after the move was priced.
        """
        return Score(change.violation, float(change.cost))

    @compiled
    def excuses(self, neighborhood: Neighborhood, move: Move, change: Score) -> bool:
        """Say whether a tabu move is allowed all the same."""
        return False

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        """Learn from the solution as an iteration ends. Wake the anchors whose ratings change."""


def memory_slots(attributes: int) -> int:
    """Size a table with a slot for each attribute, up to four million.

    It is a power of two, so that any further attributes share slots by the mask ``slots - 1``.
    """
    return 1 << (min(max(attributes, 1), _LARGEST_MEMORY) - 1).bit_length()
