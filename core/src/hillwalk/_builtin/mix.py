"""The neighborhood ``mix``, which a list of neighborhoods in a recipe stands for.

A mix is a binary tree: it holds its first half as ``head`` and the rest as ``tail``, each of which
is one neighborhood or a further mix. Every member thus keeps its own type, and its code is inlined.
``Move.member`` records the path to the member that made the move, one bit per level, with the
root's choice in the lowest bit.
"""

from __future__ import annotations

from hillwalk._contracts.operators import Neighborhood
from hillwalk._contracts.part import Part
from hillwalk._link.kernel import compiled
from hillwalk._parameters import slot
from hillwalk._values.score import Array, Move, Score

_BOTH = -1
_HEAD = 0
_TAIL = 1


@compiled
def _tagged(move: Move, side: int) -> Move:
    """Push a side onto ``member`` as its lowest bit."""
    return Move(move.first, move.second, move.third, move.amount, 2 * move.member + side)


@compiled
def _untagged(move: Move) -> Move:
    """Pop the lowest bit of ``member``."""
    return Move(move.first, move.second, move.third, move.amount, move.member >> 1)


def _tags(members: list[Neighborhood]) -> list[tuple[int, Neighborhood]]:
    """Pair each leaf neighborhood under ``members`` with the tag that its moves carry."""
    if len(members) == 1:
        return members[0].tags()
    halves = members[: len(members) // 2], members[len(members) // 2 :]
    return [(2 * tag + side, each) for side in (_HEAD, _TAIL) for tag, each in _tags(halves[side])]


class Mix(Neighborhood):
    """Combine several neighborhoods into one.

    A random move comes from a member chosen in proportion to its weight. A scan lists the moves of
    all members. A list of neighborhoods in a recipe is short for this part.
    """

    of: list[Neighborhood] = slot("neighborhood", "The neighborhoods to combine.", many=True)

    def lacking(self, ability: str) -> Part | None:
        return next(filter(None, (member.lacking(ability) for member in self.of)), None)

    def tags(self) -> list[tuple[int, Neighborhood]]:
        return [(tag << (len(self.of) == 1), each) for tag, each in _tags(self.of)]

    def setup(self) -> None:
        # A single member is both head and tail, and head_share is then 1.
        half = max(1, len(self.of) // 2)
        self.head = self._joined(self.of[:half])
        self.tail = self._joined(self.of[half:] or self.of)
        weights = [member.weight for member in self.of]
        self.head_share = sum(weights[:half]) / sum(weights)
        self.side = _BOTH  # `choose` can restrict the moves to one half

    def _joined(self, members: list[Neighborhood]) -> Neighborhood:
        if len(members) == 1:
            return members[0]
        rest = Mix(of=members)  # type: ignore[call-arg]
        rest.problem = self.problem
        rest.attach(self.solution, self.rng, self.clock)
        rest.setup()
        return rest

    @compiled
    def sample(self) -> Move:
        if self.side == _HEAD or (self.side == _BOTH and self.rng.uniform() < self.head_share):
            return _tagged(self.head.sample(), _HEAD)
        return _tagged(self.tail.sample(), _TAIL)

    @compiled
    def price(self, move: Move) -> Score:
        if move.member & 1 == _HEAD:
            return self.head.price(_untagged(move))
        return self.tail.price(_untagged(move))

    @compiled
    def apply(self, move: Move) -> None:
        if move.member & 1 == _HEAD:
            self.head.apply(_untagged(move))
        else:
            self.tail.apply(_untagged(move))

    @compiled
    def perform(self, move: Move) -> Score:
        if move.member & 1 == _HEAD:
            return self.head.perform(_untagged(move))
        return self.tail.perform(_untagged(move))

    @compiled
    def estimate(self, move: Move) -> Score:
        if move.member & 1 == _HEAD:
            return self.head.estimate(_untagged(move))
        return self.tail.estimate(_untagged(move))

    @compiled
    def remainder(self, move: Move) -> Move:
        if move.member & 1 == _HEAD:
            return _tagged(self.head.remainder(_untagged(move)), _HEAD)
        return _tagged(self.tail.remainder(_untagged(move)), _TAIL)

    @compiled
    def anchors(self) -> int:
        return max(self.head.anchors(), self.tail.anchors())

    @compiled
    def _head_width(self, anchor: int) -> int:
        return self.head.width(anchor) if self.side != _TAIL and anchor < self.head.anchors() else 0

    @compiled
    def width(self, anchor: int) -> int:
        if self.side != _HEAD and anchor < self.tail.anchors():
            return self._head_width(anchor) + self.tail.width(anchor)
        return self._head_width(anchor)

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        before = self._head_width(anchor)
        if index < before:
            return _tagged(self.head.move_at(anchor, index), _HEAD)
        return _tagged(self.tail.move_at(anchor, index - before), _TAIL)

    def attributes(self) -> int:
        # Members share one numbering, so tabu search stops one from undoing another's move.
        return max(self.head.attributes(), self.tail.attributes())

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        if move.member & 1 == _HEAD:
            return self.head.added(_untagged(move))
        return self.tail.added(_untagged(move))

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        if move.member & 1 == _HEAD:
            return self.head.dropped(_untagged(move))
        return self.tail.dropped(_untagged(move))

    @compiled
    def cost_of(self, attribute: int) -> float:
        return self.head.cost_of(attribute)

    @compiled
    def wake(self, move: Move) -> None:
        if move.member & 1 == _HEAD:
            self.head.wake(_untagged(move))
        else:
            self.tail.wake(_untagged(move))

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        return _tagged(self.head.toward(guide, anchor), _HEAD)

    @compiled
    def members(self) -> int:
        return self.head.members() + self.tail.members()

    @compiled
    def choose(self, member: int) -> None:
        before = self.head.members()
        self.side = _BOTH if member < 0 else _HEAD if member < before else _TAIL
        self.head.choose(member if self.side == _HEAD else -1)
        self.tail.choose(member - before if self.side == _TAIL else -1)
