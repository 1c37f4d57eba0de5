"""Workers that all improve one solution."""

from __future__ import annotations

from hillwalk import Array, Cooperation, Offer, Part


class Merging(Cooperation):
    """Let all workers go on from one solution, and put their changes together at each exchange.

    If the problem can split a solution, each worker keeps to a territory of its own until the next
    exchange, and all its changes are kept. Otherwise a worker's changes are kept if they fit the
    common solution and improve it. If the problem cannot merge changes, the best offer wins.

    With noise, a changing instance or several objectives, the workers share nothing.
    """

    def lacking(self, ability: str) -> Part | None:
        return super().lacking(ability) if self.can_compare() else self

    def join(self, count: int) -> None:
        self.in_step = not self.problem.lacking("territories")
        self.offers: dict[int, Offer] = {}  # those that are not yet merged
        self.common: Offer | None = None
        self.bases: dict[int, Offer] = {}  # the common solution as each worker last saw it
        self.territories: dict[int, Array] = {}

    def hear(self, worker: int, offer: Offer) -> None:
        self.offers[worker] = offer

    def answer(self, worker: int) -> Offer | None:
        if workers := list(self.offers):
            common = self.conclude()
            assert common is not None
            self.bases |= dict.fromkeys(workers, common)
            territories = self.problem.split_territories(common.values, len(workers))
            self.territories = dict(zip(workers, territories, strict=False))
        return self.common

    def territory(self, worker: int) -> Array | None:
        return self.territories.get(worker)

    def conclude(self) -> Offer | None:
        # In its territory a worker is the whole search, which may have reasons to go uphill. So
        # the last common solution does not compete then.
        merged = None if self.territories else self.common
        for worker, offer in sorted(self.offers.items(), key=lambda item: item[1].score):
            merged = offer if merged is None else self._added(worker, offer, merged)
        self.common = merged or self.common
        self.offers = {}
        return self.common

    def _added(self, worker: int, offer: Offer, merged: Offer) -> Offer:
        """Return a solution with a worker's changes, if they are worth keeping."""
        best = min(merged, offer, key=lambda each: each.score)
        base = self.bases.get(worker, merged)
        values = self.problem.merge_changes(base.values, offer.values, merged.values)
        if values is None:
            return best
        score = self.problem.score(values)
        is_worth = (
            score.violation <= best.score.violation if self.territories else score < best.score
        )
        return Offer(values, score) if is_worth else best
