"""The base of searches that scan a whole neighborhood."""

from __future__ import annotations

import abc

from hillwalk import Clock, Move, Neighborhood, Random, Score, Search, Solution, compiled, slot


class Scanner(Search):
    """A search that prices the moves of a neighborhood in order, and passes each to `consider`.

    The moves are grouped by anchor, which is an item or a position. The fields ``anchor`` and
    ``index`` point to the next move. A scan can be long, so it pauses when the run's time slice
    ends. It then sets ``waiting``, and the next call continues where it stopped. Call `rewind` in
    `start`.
    """

    __public__ = "neighborhood consider appraise rewind scan_anchor scan_all"

    neighborhood: Neighborhood = slot("neighborhood", "The moves to scan.", needs=("scan",))

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.anchor = 0
        self.index = 0

    @abc.abstractmethod
    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        """Examine a priced move, for example to apply it or to remember it as the best so far.

        Parameters
        ----------
        move
            The move, which has not been applied.
        change
            What `appraise` returned for it.

        Returns
        -------
        bool
            True to skip the remaining moves of the current anchor.
        """

    @compiled
    def appraise(self, move: Move) -> Score:
        """Return the change of score that `consider` gets for ``move``: by default its price."""
        return self.price(self.neighborhood, move)

    @compiled
    def rewind(self) -> None:
        """Reset the scan to the first move of the first anchor."""
        self.anchor = 0
        self.index = 0

    @compiled(inline=True)
    def scan_anchor(self) -> bool:
        """Scan the moves of the current ``anchor``. Return True if done, or False if paused."""
        neighborhood = self.neighborhood
        anchor = self.anchor
        for index in range(self.index, neighborhood.width(anchor)):
            move = neighborhood.move_at(anchor, index)
            if move.first >= 0 and self.consider(move, self.appraise(move)):
                break
            if self.clock.paused():
                self.index = index + 1
                self.waiting = True
                return False
        self.index = 0
        self.waiting = False
        return True

    @compiled
    def scan_all(self) -> bool:
        """Scan the moves of every anchor. Return True if done, or False if paused."""
        while self.anchor < self.neighborhood.anchors():
            if not self.scan_anchor():
                return False
            self.anchor += 1
        self.anchor = 0
        return True
