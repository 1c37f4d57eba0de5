"""A neighborhood that draws several moves and proposes the best."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, Neighborhood, Part, Wrapper, better, compiled, slot


class BestOf(Wrapper):
    """Draw one move from each neighborhood of a list, and propose the best of them."""

    of: Neighborhood = slot("neighborhood", "The neighborhoods to draw from.")

    @classmethod
    def abilities(cls) -> set[str]:
        return set()  # it can only draw moves

    def lacking(self, ability: str) -> Part | None:
        return self

    @compiled
    def sample(self) -> Move:
        best = NO_MOVE
        best_change = self.solution.score
        for member in range(self.of.members()):
            self.of.choose(member)
            move = self.of.sample()
            if move.first >= 0:
                change = self.of.price(move)
                self.solution.evaluations += 1
                if best.first < 0 or better(change, best_change):
                    best = move
                    best_change = change
        return best
