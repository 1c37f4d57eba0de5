"""A central elite pool."""

from __future__ import annotations

from hillwalk import Cooperation, Offer, parameter


class ElitePool(Cooperation):
    """Keep the workers' best solutions in a central pool, and sometimes send a worker one.

    After a worker has received a member, its next offer can replace only that member, so that the
    descendants of one solution cannot fill the pool. Any other offer takes a free place, or
    replaces the worst member. An offer must beat the member that it replaces, and is dropped if a
    member has the same score. Araujo and others (2007).
    """

    pool: int | None = parameter(
        None, "The size of the pool; by default the number of workers.", at_least=1
    )
    chance: float = parameter(
        0.1,
        "The probability that a worker receives a random member at an exchange.",
        at_least=0,
        at_most=1,
    )

    def join(self, count: int) -> None:
        self.places = self.pool or count
        self.members: list[Offer] = []
        self.origins: dict[int, int] = {}  # the index of the member that a worker last received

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
