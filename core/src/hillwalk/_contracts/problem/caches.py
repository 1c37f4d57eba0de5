"""What makes moves cheap: caches for deltas, and snapshots that copy only what has changed."""

from __future__ import annotations

from hillwalk._contracts.problem.encoding import Encoding
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Array, Score, copy_values


class Caches(Encoding):
    """Caches: keep figures about the working solution, for deltas to read.

    The caches always describe the working solution. A move updates them as it is applied, and
    `track` rebuilds them whenever the solution is replaced. `evaluate` must not read them.
    """

    __public__ = "track corrected working_values"

    @compiled
    def track(self, values: Array) -> None:
        """Rebuild the caches for ``values``, which has just become the working solution."""

    @compiled
    def corrected(self, values: Array, score: Score) -> Score:
        """Return the score after a move, free of accumulated rounding error.

        A running sum of deltas keeps the rounding error of the greatest cost that it has passed
        through. If costs span many orders of magnitude, add the score up from the caches here.

        Parameters
        ----------
        values
            The working solution, after the move.
        score
            The old score plus the move's price, which is returned by default.
        """
        return score

    def working_values(self) -> Array:
        """Return the vector that a run's moves act on. A problem may keep views of it."""
        return self.blank()


class Snapshots(Caches):
    """Snapshots: save and restore the working solution at the cost of what has changed.

    By default both methods copy the whole vector. A problem that logs where its moves write, as
    with a ``Journal``, can copy only those entries. That keeps kicks cheap on large instances.
    """

    __public__ = "copy_changes undo_changes"

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        """Update a snapshot, and return the journal position to pass with it next time.

        Parameters
        ----------
        values
            The working solution.
        kept
            The snapshot, which is made equal to it.
        since
            The journal position at which the two were last equal, or a negative number if unknown.
        """
        copy_values(values, kept)
        return 0

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        """Roll back to a snapshot, caches included. Return the position to pass next time.

        Parameters
        ----------
        values
            The working solution, which is made equal to the snapshot.
        kept
            The snapshot.
        since
            The journal position at which the two were last equal, or a negative number if unknown.
        """
        copy_values(kept, values)
        self.track(values)
        return 0
