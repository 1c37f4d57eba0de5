"""A central elite pool."""

from __future__ import annotations

from hillwalk import Cooperation, Offer, parameter


class ElitePool(Cooperation):
    """The coordinator keeps the best offers, and now and then hands a worker one of them.

    An offer that follows from a member can replace only that member, so that no one family takes
    over. Any other takes an empty place or that of the worst. Araujo and others (2007).
    """

    pool: int | None = parameter(None, "The places; by default one for each worker.", at_least=1)
    chance: float = parameter(
        0.1, "The chance that a worker is handed a member.", at_least=0, at_most=1
    )

    def join(self, count: int) -> None:
        self.places = self.pool or count
        self.members: list[Offer] = []
        self.origins: dict[int, int] = {}  # the member that a worker was last handed

    def hear(self, worker: int, offer: Offer) -> None:
        place = self.origins.pop(worker, None)
        scores = [each.score for each in self.members]
        if offer.score in scores:
            return
        if place is None and len(scores) < self.places:
            self.members.append(offer)
            return
        place = scores.index(max(scores)) if place is None else place
        if offer.score < scores[place]:
            self.members[place] = offer

    def answer(self, worker: int) -> Offer | None:
        if self.rng.uniform() >= self.chance:
            return None
        self.origins[worker] = self.rng.below(len(self.members))
        return self.members[self.origins[worker]]
