"""Several draws for one decision."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, Neighborhood, Part, Wrapper, better, compiled, slot


class BestOf(Wrapper):
    """Draw a move from each neighborhood of a list, and offer the best of them."""

    of: Neighborhood = slot("neighborhood", "The list.")

    @classmethod
    def abilities(cls) -> set[str]:
        return set()

    def lacking(self, ability: str) -> Part | None:
        return self

    @compiled
    def sample(self) -> Move:
        best = NO_MOVE
        lowest = self.solution.score
        for member in range(self.of.members()):
            self.of.choose(member)
            move = self.of.sample()
            if move.first >= 0:
                change = self.of.price(move)
                self.solution.evaluations += 1
                if best.first < 0 or better(change, lowest):
                    best = move
                    lowest = change
        return best
