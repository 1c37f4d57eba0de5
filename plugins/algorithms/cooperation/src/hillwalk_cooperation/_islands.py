"""The island model, in which solutions migrate between neighboring workers."""

from __future__ import annotations

from typing import ClassVar, Literal

from hillwalk import Cooperation, Offer, Score, parameter


class Islands(Cooperation):
    """Let each worker send its solution to its neighbors, and receive the best of theirs.

    A worker receives a solution only if it is better than the one that the worker has just offered.
    An offer is not sent on if it has the score of the worker's last offer, or of the solution that
    it last received, so only a worker's own progress spreads.
    """

    topology: Literal["ring", "hypercube", "complete"] = parameter(
        "ring",
        "The workers that each one sends to. ring: the next. hypercube: those whose numbers "
        "differ from its own in one bit. complete: all.",
    )

    __stored_as__: ClassVar = {"inbox": "mail"}

    def join(self, count: int) -> None:
        self.count = count
        self.inbox: dict[int, Offer] = {}  # the best offer that is waiting for each worker
        # For each worker, the score of its last offer, and then that of the answer if it got one.
        self.known: list[list[Score]] = [[] for _ in range(count)]

    def neighbors(self, worker: int) -> list[int]:
        """List the workers that one sends to. A hypercube is cut off at the number of workers."""
        found = {
            "ring": [(worker + 1) % self.count],
            "hypercube": [worker ^ (1 << bit) for bit in range(self.count.bit_length())],
            "complete": list(range(self.count)),
        }[self.topology]
        return [other for other in found if other != worker and other < self.count]

    def hear(self, worker: int, offer: Offer) -> None:
        for other in () if offer.score in self.known[worker] else self.neighbors(worker):
            if other not in self.inbox or offer.score < self.inbox[other].score:
                self.inbox[other] = offer
        self.known[worker] = [offer.score]

    def answer(self, worker: int) -> Offer | None:
        offer = self.inbox.pop(worker, None)
        if offer is None or offer.score >= self.known[worker][0]:
            return None
        self.known[worker].append(offer.score)
        return offer
