"""Working on a part of a solution while the rest stays as it is."""

from __future__ import annotations

from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Array


class Regions(ProblemBase):
    """Regions: search a part of a solution by itself, or several parts at once in several workers.

    A *territory* is the part that one worker may change. A *region* is a smaller part, within any
    territory, on which a search spends some time. The problem's own moves keep to both.
    """

    __public__ = "focus_on_region split_territories keep_to_territory merge_changes"

    @compiled
    def focus_on_region(self, items: int) -> int:
        """Keep the moves to a random region of about ``items`` items, and return its true size.

        With 0, the moves may again change the whole solution, or the whole territory.
        """
        return self.size

    def split_territories(self, values: Array, count: int) -> list[Array]:
        """Draw a territory for each worker, or return none if the solution should stay whole.

        Parameters
        ----------
        values
            The solution from which all workers go on.
        count
            The number of workers.
        """
        return []

    def keep_to_territory(self, territory: Array | None) -> bool:
        """Keep every later region within a ``territory``, and return whether that is possible.

        None lifts the limit. Call `focus_on_region` next, once the solution is the working one.
        """
        return False

    def merge_changes(self, base: Array, changed: Array, onto: Array) -> Array | None:
        """Repeat in one solution the changes that led to another, or return None if they clash.

        The result must be a valid solution, but need not be feasible. The caller scores it.

        Parameters
        ----------
        base
            The solution from which both of the others were reached.
        changed
            The solution whose differences from ``base`` are to be repeated.
        onto
            The solution in which to repeat them. It is left as it is.
        """
        return None
