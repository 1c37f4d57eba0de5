"""The base of searches that look through a whole neighborhood."""

from __future__ import annotations

import abc

from hillwalk import Clock, Move, Neighborhood, Random, Score, Search, Solution, compiled, slot


class Scanner(Search):
    """A search that prices moves in order and shows each to `consider`.

    A scan can be long, so it pauses with the slice: it then sets ``waiting``, and the next call
    goes on where it stopped. Call `rewind` in `start`.
    """

    __public__ = "neighborhood consider appraise rewind scan_anchor scan_all"

    neighborhood: Neighborhood = slot("neighborhood", "The moves to scan.", needs=("scan",))

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.anchor = self.index = 0

    @abc.abstractmethod
    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        """Look at a priced move. Return True to skip the rest of its anchor."""

    @compiled
    def appraise(self, move: Move) -> Score:
        """Give the change that `consider` is shown."""
        return self.price(self.neighborhood, move)

    @compiled
    def rewind(self) -> None:
        """Go back to the first move."""
        self.anchor = self.index = 0

    @compiled(inline=True)
    def scan_anchor(self) -> bool:
        """Scan the moves under ``anchor``. Say whether that is finished."""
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
        """Scan every anchor. Say whether that is finished."""
        while self.anchor < self.neighborhood.anchors():
            if not self.scan_anchor():
                return False
            self.anchor += 1
        self.anchor = 0
        return True
