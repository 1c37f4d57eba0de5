"""The base of neighborhoods that change one thing about another."""

from __future__ import annotations

from hillwalk._contracts.operators import Neighborhood
from hillwalk._contracts.part import Part
from hillwalk._link.kernel import compiled
from hillwalk._parameters import slot
from hillwalk._values.score import Array, Move, Score


class Wrapper(Neighborhood):
    """A neighborhood that passes every call on to another. A subclass overrides some of them."""

    __public__ = "of"

    of: Neighborhood = slot("neighborhood", "The neighborhood inside.")

    def lacking(self, ability: str) -> Part | None:
        return self.of.lacking(ability)

    def tags(self) -> list[tuple[int, Neighborhood]]:
        return self.of.tags()

    @compiled
    def sample(self) -> Move:
        return self.of.sample()

    @compiled
    def price(self, move: Move) -> Score:
        return self.of.price(move)

    @compiled
    def apply(self, move: Move) -> None:
        self.of.apply(move)

    @compiled
    def estimate(self, move: Move) -> Score:
        return self.of.estimate(move)

    @compiled
    def remainder(self, move: Move) -> Move:
        return self.of.remainder(move)

    @compiled
    def anchors(self) -> int:
        return self.of.anchors()

    @compiled
    def width(self, anchor: int) -> int:
        return self.of.width(anchor)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.of.move_at(anchor, index)

    def attributes(self) -> int:
        return self.of.attributes()

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        return self.of.added(move)

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        return self.of.dropped(move)

    @compiled
    def cost_of(self, attribute: int) -> float:
        return self.of.cost_of(attribute)

    @compiled
    def wake(self, move: Move) -> None:
        self.of.wake(move)

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        return self.of.toward(guide, anchor)
