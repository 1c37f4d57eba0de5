"""Workers that all improve one solution."""

from __future__ import annotations

from hillwalk import Array, Cooperation, Offer, Score


class Merging(Cooperation):
    """Let all workers go on from one solution, and put their changes together at each exchange.

    If the problem can split a solution, each worker keeps to a territory of its own until the next
    exchange, and its changes are all kept. Otherwise the best offer is taken, with those changes
    of the other offers that fit it and improve it. If the problem cannot merge changes at all,
    that leaves the best offer.
    """

    in_step = True

    def join(self, count: int) -> None:
        self.offers: dict[int, Offer] = {}  # those of the exchange that is under way
        self.common: Offer | None = None  # the solution that the last exchange agreed on
        self.territories: dict[int, Array] = {}

    def hear(self, worker: int, offer: Offer) -> None:
        self.offers[worker] = offer

    def answer(self, worker: int) -> Offer | None:
        if self.offers:
            self.common = self._merged(sorted(self.offers.values(), key=lambda offer: offer.score))
            territories = self.problem.split_territories(self.common.values, len(self.offers))
            self.territories = dict(zip(self.offers, territories, strict=False))
            self.offers = {}
        return self.common

    def territory(self, worker: int) -> Array | None:
        return self.territories.get(worker)

    def _merged(self, offers: list[Offer]) -> Offer:
        """Add to the first offer the changes of each other one, if they are worth keeping."""
        merged, *others = offers
        if self.common is None:
            return merged
        for offer in others:
            values = self.problem.merge_changes(self.common.values, offer.values, merged.values)
            if values is not None and self._is_worth(score := self.problem.score(values), merged):
                merged = Offer(values, score)
        return merged

    def _is_worth(self, score: Score, merged: Offer) -> bool:
        # In its territory a worker is the whole search, which may have reasons to go uphill.
        if self.territories:
            return score.violation <= merged.score.violation
        return score < merged.score
