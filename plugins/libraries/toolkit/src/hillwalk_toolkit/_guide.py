"""Guides, which steer a scanning search with penalties, as in guided local search."""

from __future__ import annotations

from hillwalk import Move, Neighborhood, Operator, Score, compiled

_LARGEST_MEMORY = 2**22


class Guide(Operator):
    """Rate each move by its true change of score, with no penalties.

    This is also the base class of guides. A subclass steers a scanning search by adding penalties
    that it learns during the run. They affect which move is chosen, but never the solution's score.
    """

    __public__ = "check_moves allocate start rate excuses update"

    hook = "guide"

    def check_moves(self, neighborhood: Neighborhood) -> None:
        """Raise InputError if this guide cannot rate the moves of ``neighborhood``.

        It is called before `setup`.
        """

    def allocate(self, neighborhood: Neighborhood) -> None:
        """Allocate any tables that are indexed by the attributes of ``neighborhood``."""

    @compiled
    def start(self) -> None:
        """Prepare for the start of the search. A nested search starts many times."""

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        """Return the change of score, penalties included, by which the search compares a move.

        It is called immediately after the move has been priced.

        Parameters
        ----------
        neighborhood
            The neighborhood that the move belongs to.
        move
            The move, which has not been applied.
        change
            The move's true change of score.

        Returns
        -------
        Score
            The rating. Its cost must be a float.
        """
        return Score(change.violation, float(change.cost))

    @compiled
    def excuses(self, neighborhood: Neighborhood, move: Move, change: Score) -> bool:
        """Return whether a tabu move is allowed anyway: the guide's own aspiration criterion.

        Parameters
        ----------
        neighborhood
            The neighborhood that the move belongs to.
        move
            The move, which has not been applied.
        change
            The move's true change of score.
        """
        return False

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        """Update the penalties from the working solution, at the end of an iteration.

        Add to ``solution.awake`` the anchors of ``neighborhood`` whose moves are now rated
        differently, so that the search scans them again.
        """


def memory_slots(attributes: int) -> int:
    """Return the size of a table that has a slot for each of ``attributes`` attributes.

    The size is a power of two, and at most 2**22. Index the table with ``attribute & (size - 1)``,
    so that attributes beyond the limit share slots.
    """
    return 1 << (min(max(attributes, 1), _LARGEST_MEMORY) - 1).bit_length()
