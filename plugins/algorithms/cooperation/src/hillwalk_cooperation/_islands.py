"""Islands."""

from __future__ import annotations

from typing import Literal

from hillwalk import Cooperation, Offer, Score, parameter


class Islands(Cooperation):
    """Each worker sends what it has found itself to its neighbors, and gets the best of theirs.

    A solution that a worker was given is not passed on until the worker has changed it.
    """

    topology: Literal["ring", "hypercube", "complete"] = parameter(
        "ring", "Who is a neighbor: the next worker, those whose numbers differ in one bit, or all."
    )

    def join(self, count: int) -> None:
        self.count = count
        self.mail: dict[int, Offer] = {}
        self.known: list[list[Score]] = [[] for _ in range(count)]  # last offered, last given

    def neighbors(self, worker: int) -> list[int]:
        """List those that a worker sends to. A hypercube may lack its highest corners."""
        found = {
            "ring": [(worker + 1) % self.count],
            "hypercube": [worker ^ (1 << bit) for bit in range(self.count.bit_length())],
            "complete": list(range(self.count)),
        }[self.topology]
        return [other for other in found if other != worker and other < self.count]

    def hear(self, worker: int, offer: Offer) -> None:
        for other in () if offer.score in self.known[worker] else self.neighbors(worker):
            if other not in self.mail or offer.score < self.mail[other].score:
                self.mail[other] = offer
        self.known[worker] = [offer.score]

    def answer(self, worker: int) -> Offer | None:
        offer = self.mail.pop(worker, None)
        if offer is None or offer.score >= self.known[worker][0]:
            return None
        self.known[worker].append(offer.score)
        return offer
