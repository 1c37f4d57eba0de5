"""An instance with its rules, and the working solution's loads."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, Record, compiled, nonnegative
from hillwalk_reviewers._matches import Matches

_PRICE_STEPS = 150
_MOST_PRICE_WORK = 2e8


def best_row(utilities: Array) -> Array | None:
    """Give each of a paper's slots a different reviewer, for the most utility, if that can be."""
    from scipy.optimize import linear_sum_assignment

    try:
        row = linear_sum_assignment(utilities, maximize=True)[1]
    except ValueError:
        return None
    return np.array(row, np.int64) if len(row) == len(utilities) else None


def _valid_row(matches: Matches, paper: int, utilities: Array) -> Array:
    row = best_row(utilities)
    if row is None:
        wanted = f"{len(utilities)} different reviewers" if len(utilities) > 1 else "a reviewer"
        raise InputError(f"{matches.describe(paper)} cannot get {wanted} without a conflict")
    return row


class Panel(Record):
    """Each paper has ``reviews`` slots, one after the other.

    A slot holds a reviewer, and may hold none whose utility is -inf. That one rule covers conflicts
    and fixed assignments. ``best`` is each paper's best row, which shows that it has a valid one.
    """

    def __init__(
        self,
        matches: Matches,
        utilities: Array,
        reviews: Array,
        limits: tuple[float, float],
        balance: float,
    ) -> None:
        """Take the first ``reviews[paper]`` slots of ``utilities[paper, slot, reviewer]``."""
        self.paper_names = matches.papers
        self.names = matches.reviewers
        self.papers, self.reviews, self.reviewers = utilities.shape
        self.utilities = np.ascontiguousarray(utilities[np.arange(self.reviews) < reviews[:, None]])
        self.efforts = np.repeat([matches.efforts.get(x, 1.0) for x in matches.papers], reviews)
        self.balance = float(balance)
        self.fair = float(self.efforts.sum() / self.reviewers)
        quotas = np.array([(matches.least.get(x, -1), matches.most.get(x, -1)) for x in self.names])
        least, most = np.minimum(np.where(quotas < 0, limits, quotas), 2**31).T.astype(np.int64)
        # A reviewer's own limit comes before the general one.
        self.least = np.where(quotas[:, 0] < 0, np.minimum(least, most), least)
        self.most = np.maximum(self.least, most)
        self.taken_by = np.full(self.reviewers, -1)  # the paper that last chose each reviewer
        self.is_ordered = matches.utilities.shape[1] > 1
        rows = [_valid_row(matches, x, utilities[x, :count]) for x, count in enumerate(reviews)]
        self.best = np.concatenate(rows)
        self.spread = float(self.utilities[np.isfinite(self.utilities)].std()) or 1.0
        self.usual_effort = float(self.efforts.mean()) or 1.0

    @compiled(inline=True)
    def paper_of(self, slot: int) -> int:
        return int(slot // self.reviews)

    @compiled(inline=True)
    def slots_of(self, paper: int) -> tuple[int, int]:
        """Give a paper's first slot, and the one after its last."""
        first = nonnegative(paper * self.reviews)
        return first, first + self.reviews

    @compiled(inline=True)
    def allows(self, values: Array, slot: int, reviewer: int) -> bool:
        """Say whether a slot may take a reviewer whom its paper does not have yet."""
        first, end = self.slots_of(self.paper_of(slot))
        for other in range(first, end):
            if values[other] == reviewer:
                return False
        return bool(self.utilities[nonnegative(slot), nonnegative(reviewer)] > -np.inf)

    @compiled(inline=True)
    def burden(self, reviewer: int, load: float, count: int) -> tuple[float, int]:
        """Give what a reviewer's load takes from the objective, and the papers beyond the quota."""
        excess = max(
            count - self.most[nonnegative(reviewer)], self.least[nonnegative(reviewer)] - count, 0
        )
        return self.balance * abs(load - self.fair), excess

    def ranked(self, utilities: Array) -> Array:
        """Order each slot's reviewers, the best first. Ties fall differently in each slot."""
        keys = np.random.default_rng(0).random(utilities.shape) * 1e-7 - utilities / self.spread
        return np.argsort(
            np.where(np.isinf(keys), 1e15 + np.arange(self.reviewers), keys), axis=1
        ).astype(np.int32)

    def prices(self) -> tuple[Array, Array]:
        """Price each reviewer's effort and papers to even out the loads, by subgradient steps."""
        pace = 0.5 * self.spread
        effort = self.usual_effort
        per_effort, per_paper = np.zeros((2, self.reviewers))
        steps = min(_PRICE_STEPS, int(_MOST_PRICE_WORK / self.utilities.size))
        for step in range(steps):
            loads, counts = np.zeros((2, self.reviewers))
            self._choose_freely(per_effort, per_paper, loads, counts)
            length = pace * 0.003 ** (step / steps)
            usual = len(self.efforts) / self.reviewers
            per_effort += length / effort * np.clip((loads - self.fair) / (usual * effort), -1, 1)
            per_effort = np.clip(per_effort, -self.balance, self.balance)
            limit = np.where(
                per_paper > 0,
                self.most,
                np.where(per_paper < 0, self.least, np.clip(counts, self.least, self.most)),
            )
            moved = per_paper + length * np.clip((counts - limit) / usual, -1, 1)
            per_paper = np.where(moved * per_paper < 0, 0.0, moved)
        return per_effort, per_paper

    @compiled
    def _choose_freely(
        self, per_effort: Array, per_paper: Array, loads: Array, counts: Array
    ) -> None:
        """Give each slot in turn its best reviewer at some prices, and add up the loads."""
        for slot in range(len(self.efforts)):
            paper = self.paper_of(slot)
            chosen = 0
            greatest = -np.inf
            for reviewer in range(self.reviewers):
                net = (
                    self.utilities[slot, reviewer]
                    - self.efforts[slot] * per_effort[reviewer]
                    - per_paper[reviewer]
                )
                if net > greatest and self.taken_by[reviewer] != paper:
                    chosen = reviewer
                    greatest = net
            self.taken_by[chosen] = paper
            loads[chosen] += self.efforts[slot]
            counts[chosen] += 1
        for reviewer in range(self.reviewers):
            self.taken_by[reviewer] = -1


class UnevenPanel(Panel):
    """A panel whose papers differ in their numbers of slots. ``reviews`` is the greatest."""

    def __init__(
        self,
        matches: Matches,
        utilities: Array,
        reviews: Array,
        limits: tuple[float, float],
        balance: float,
    ) -> None:
        super().__init__(matches, utilities, reviews, limits, balance)
        self.first_slots = np.append(0, np.cumsum(reviews))
        self.owners = np.repeat(np.arange(self.papers), reviews)

    @compiled(inline=True)
    def paper_of(self, slot: int) -> int:
        return int(self.owners[nonnegative(slot)])

    @compiled(inline=True)
    def slots_of(self, paper: int) -> tuple[int, int]:
        first = nonnegative(int(self.first_slots[nonnegative(paper)]))
        return first, int(self.first_slots[nonnegative(paper + 1)])


class Loads(Record):
    """Each reviewer's effort, and the ``counts[reviewer]`` slots in ``held`` that have them."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.efforts = np.zeros(panel.reviewers)
        self.counts = np.zeros(panel.reviewers, np.int64)
        self.held = np.zeros((panel.reviewers, panel.papers + 1), np.int32)
        self.places = np.zeros(len(panel.efforts), np.int64)  # of each slot in `held`
        # The change in the burdens by the move last priced, and in the efforts at their prices.
        self.burdened = 0.0
        self.charged = 0.0
        self.prices = np.zeros(panel.reviewers)

    @compiled
    def recount(self, values: Array) -> None:
        for reviewer in range(len(self.counts)):
            self.efforts[reviewer] = 0.0
            self.counts[reviewer] = 0
        for slot in range(len(values)):
            self._add(slot, values[slot])

    @compiled
    def _add(self, slot: int, reviewer: int) -> None:
        self.places[slot] = self.counts[reviewer]
        self.held[reviewer, self.counts[reviewer]] = slot
        self.efforts[reviewer] += self.panel.efforts[slot]
        self.counts[reviewer] += 1

    @compiled
    def give(self, values: Array, slot: int, reviewer: int) -> None:
        former = values[slot]
        values[slot] = reviewer
        self.efforts[former] -= self.panel.efforts[slot]
        self.counts[former] -= 1
        last = self.held[former, self.counts[former]]
        self.held[former, self.places[slot]], self.places[last] = last, self.places[slot]
        self._add(slot, reviewer)

    @compiled(inline=True)
    def shift(self, reviewer: int, effort: float, papers: int) -> tuple[float, int]:
        """Give the change in a reviewer's burden with more effort and papers."""
        load = self.efforts[nonnegative(reviewer)]
        count = self.counts[nonnegative(reviewer)]
        before = self.panel.burden(reviewer, load, count)
        after = self.panel.burden(reviewer, load + effort, count + papers)
        self.burdened += after[0] - before[0]
        self.charged += effort * self.prices[nonnegative(reviewer)]
        return after[0] - before[0], after[1] - before[1]
