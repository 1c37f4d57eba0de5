"""The model: give each paper its reviewers, for the best matches and even loads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, compiled, parameter, quote
from hillwalk_reviewers import _generator, _rosters, _rules
from hillwalk_reviewers._layouts import CONFLICTS, FIXED, LAYOUTS, PAPERS, QUOTAS
from hillwalk_reviewers._matches import MOST_REVIEWS, Matches, require_size
from hillwalk_reviewers._panel import Loads, Panel, UnevenPanel, best_row
from hillwalk_reviewers._scores import read_matches
from hillwalk_tables import Layout, ReadsTables, Table, format_csv, table_of, tidy


class Reviewers(ReadsTables):
    """Maximize the utilities, less ``balance`` times each load's distance from the mean load.

    The violation counts the papers beyond the quotas. No solution, feasible or not, has a conflict
    or lacks a fixed assignment.
    """

    example = Path(__file__).with_name("examples") / "bids.csv"
    trial_evaluations: ClassVar[int] = 150
    maximize = True
    layouts = LAYOUTS

    reviews: int | None = parameter(
        None,
        "The reviewers of a paper with no such number: 3, or one for each row of slot weights.",
        at_least=1,
        at_most=MOST_REVIEWS,
    )
    balance: float = parameter(
        1.0, "The price of a unit of uneven effort.", at_least=0, at_most=1e12
    )
    least: int = parameter(0, "The fewest papers for a reviewer with no such quota.", at_least=0)
    most: int | None = parameter(None, "The most papers for such a reviewer.", at_least=0)
    unrated: float = parameter(
        0.0, "The score of a pair that has none.", at_least=-1e12, at_most=1e12
    )
    discrete: bool = parameter(False, "Whether profiles say 1 (no), 2 (neutral) or 3 (yes).")
    papers: str | None = parameter(None, "A table of papers, with their efforts and reviews.")
    quotas: str | None = parameter(None, "A table of reviewers, with their min and max papers.")
    conflicts: str | None = parameter(None, "A table of pairs that are never assigned.")
    fixed: str | None = parameter(None, "A table of pairs that are always assigned.")

    def read(self, path: Path) -> None:
        self._take(self.read_table(path), path)

    def load(self, data: Any) -> None:
        self._take(table_of(data), None)

    def _take(self, table: Table, path: Path | None) -> None:
        if self.most is not None and self.least > self.most:
            raise InputError(f"problem.least is {self.least}, above problem.most of {self.most}")
        matches = self._matches(table, path)
        reviews = self._reviews(matches)
        papers, _, reviewers = matches.utilities.shape
        shape = papers, int(reviews.max()), reviewers
        require_size(*shape)
        utilities = np.array(np.broadcast_to(matches.utilities[:, : shape[1]], shape), float)
        rules = [
            rule
            for layout, file in ((CONFLICTS, self.conflicts), (FIXED, self.fixed))
            for each in self._tables(path, layout, file)
            for rule in _rules.read_rules(matches, each, layout, reviews)
        ]
        _rules.restrict(matches, rules, utilities, reviews)
        limits = self.least, papers if self.most is None else self.most
        kind = Panel if reviews.min() == reviews.max() else UnevenPanel
        self.panel = kind(matches, utilities, reviews, limits, self.balance)
        self.size = int(reviews.sum())

    def _tables(self, path: Path | None, layout: Layout, file: str | None) -> Iterator[Table]:
        """Give the table in a named file, and then each that the instance holds under its names."""
        if file and (table := self.other_table(path, layout, file)):
            yield table
        seen = set()  # outside a run, nothing records that a table was given already
        while (table := self.other_table(path, layout, None)) and table.path not in seen:
            seen.add(table.path)
            yield table

    def _matches(self, table: Table, path: Path | None) -> Matches:
        matches = read_matches(table, self.unrated, self.discrete)
        scored = matches.utilities.size
        if papers := self.other_table(path, PAPERS, self.papers):
            _rosters.add_papers(matches, papers)
        if quotas := self.other_table(path, QUOTAS, self.quotas):
            _rosters.add_quotas(matches, quotas)
        matches.extend(self.unrated)
        if not matches.is_from_profiles:
            self.refuse_unused("discrete", because="the table has scores, not profiles")
        elif matches.utilities.size == scored:
            self.refuse_unused("unrated", because="the profiles give every pair a score")
        return matches

    def _reviews(self, matches: Matches) -> Array:
        """Give each paper's number of reviewers. One with fewer than the slots has the first."""
        layers = matches.utilities.shape[1]
        usual = self.reviews or (layers if layers > 1 else 3)
        about_slots = f"has weights for {layers} slots, so"
        if layers not in (1, usual):
            raise InputError(f"{about_slots} problem.reviews cannot be {usual}")
        reviews = np.array([matches.reviews.get(name, usual) for name in matches.papers], np.int64)
        if 1 < layers < reviews.max():
            paper = matches.describe(int(reviews.argmax()))
            raise InputError(f"{about_slots} {paper} cannot get {reviews.max()} reviews")
        if not reviews.any():
            raise InputError('no paper needs a review: the column "reviews" is 0 for all')
        return reviews

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        reviewers: int = 0,
        density: float = 0.75,
        skew: float = 0.0,
    ) -> str:
        return _generator.generate(size, reviewers, density, skew, rng)

    def setup(self) -> None:
        self.loads = Loads(self.panel)
        self.scratch = Loads(self.panel)

    def ranking(self, priced: bool) -> Array:
        """List each slot's reviewers, the best first: by utility, or by that less their prices."""
        if not priced:
            return self.panel.ranked(self.panel.utilities)
        if not hasattr(self, "priced"):
            panel = self.panel
            self.loads.prices[:], per_paper = panel.prices()
            charges = panel.efforts[:, None] * self.loads.prices + per_paper
            self.priced = panel.ranked(panel.utilities - charges)
        return self.priced

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "reviewers:best-matches",
            "neighborhood": "reviewers:other-reviewer",
            "recombination": "reviewers:by-paper",
        }

    def blank(self) -> Array:
        return self.panel.best.copy()

    @compiled
    def evaluate(self, values: Array) -> Any:
        loads = self.scratch
        total = 0.0
        violation = 0
        loads.recount(values)
        for slot in range(len(values)):
            total += self.panel.utilities[slot, values[slot]]
        for reviewer in range(len(loads.counts)):
            cost, excess = self.panel.burden(
                reviewer, loads.efforts[reviewer], loads.counts[reviewer]
            )
            total -= cost
            violation += excess
        return total, float(violation)

    @compiled
    def track(self, values: Array) -> None:
        self.loads.recount(values)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the slots that differ; where slots are alike, a paper's order does not count."""
        count = 0
        for slot in range(len(first)):
            differs = first[slot] != second[slot]
            count += differs and (
                self.panel.is_ordered or self.panel.allows(second, slot, first[slot])
            )
        return float(count)

    # Solutions as users see them.

    def _counts(self, values: Array, weights: Array | None = None) -> Array:
        return np.bincount(values, weights, self.panel.reviewers)

    def measures(self, values: Array) -> dict[str, float]:
        panel = self.panel
        uneven = np.abs(self._counts(values, panel.efforts) - panel.fair).mean()
        return {
            "utility": float(panel.utilities[range(self.size), values].sum()),
            "imbalance": float(uneven / (panel.fair or 1.0)),
            "most_papers": int(self._counts(values).max()),
        }

    def export(self, values: Array) -> Any:
        panel = self.panel
        return [
            {"paper": name, "reviewers": [panel.names[x] for x in values[self._slots(paper)]]}
            for paper, name in enumerate(panel.paper_names)
        ]

    def _slots(self, paper: int) -> slice:
        return slice(*self.panel.slots_of(paper))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        panel = self.panel
        if not (isinstance(solution, list) and all(isinstance(each, Mapping) for each in solution)):
            raise InputError(f'expected a list with "paper" and "reviewers", got {quote(solution)}')
        given = {str(each.get("paper")): each.get("reviewers") for each in solution}
        for name in sorted(given.keys() - set(panel.paper_names)):
            raise InputError(f"the paper {quote(name)} is not in the instance")
        if len(given) < len(solution):
            raise InputError("expected each paper once")
        return np.concatenate(
            [self._row(x, given.get(name, [])) for x, name in enumerate(panel.paper_names)]
        )

    def _row(self, paper: int, names: Any) -> Array:
        panel = self.panel
        about = f"the paper {quote(self.panel.paper_names[paper])}"
        utilities = panel.utilities[self._slots(paper)]
        count = len(utilities)
        if not (isinstance(names, list) and len(set(map(str, names))) == len(names) == count):
            wanted = "1 reviewer" if count == 1 else f"{count} different reviewers"
            raise InputError(f"expected {wanted} for {about}, got {quote(names)}")
        for name in (name for name in names if str(name) not in panel.names):
            raise InputError(f"the reviewer {quote(name)} is not in the instance")
        row = np.array([panel.names.index(str(name)) for name in names], np.int64)
        slots = utilities[:, row]
        if np.isfinite(slots.diagonal()).all():
            return row
        if not panel.is_ordered and (order := best_row(slots)) is not None:
            return np.asarray(row[order])
        raise InputError(f"{about} has a conflict among {quote(names)}, or lacks a fixed reviewer")

    def explain(self, values: Array) -> list[str]:
        panel = self.panel
        counts = self._counts(values)
        return self._shortfalls() + [
            f"{quote(panel.names[x])} has {counts[x]} papers, and should have "
            + (
                f"at most {panel.most[x]}"
                if counts[x] > panel.most[x]
                else f"at least {panel.least[x]}"
            )
            for x in np.flatnonzero((counts > panel.most) | (counts < panel.least))
        ]

    def _shortfalls(self) -> list[str]:
        """Say why no assignment can keep the quotas, where their sums show it."""
        panel = self.panel
        offered = np.minimum(panel.most, panel.papers).sum()
        promised = panel.least.sum()
        needed = f"{self.size:,} review{'s are' if self.size > 1 else ' is'} needed"
        if offered < self.size:
            return [f"{needed} and {offered:,} offered"]
        if promised > self.size:
            return [f"{needed}, and the reviewers' minimums add up to {promised:,}"]
        return []

    def format_solution(self, values: Array, suffix: str) -> str:
        panel = self.panel
        rows = []
        for paper, name in enumerate(panel.paper_names):
            slots = self._slots(paper)
            for place, reviewer in enumerate(values[slots]):
                score = tidy(float(panel.utilities[slots][place, reviewer]))
                rows.append((name, panel.names[reviewer], place + 1, score))
        return format_csv([("paper", "reviewer", "slot", "score"), *rows])

    def read_solution(self, path: Path) -> Any:
        return _rules.read_assignment(self.read_table(path))

    def plot(self, values: Array, axes: Any) -> None:
        panel = self.panel
        places = range(self.panel.reviewers)
        axes.bar(places, self._counts(values, panel.efforts), color="#2a6f97")
        axes.axhline(panel.fair, color="#d1495b")
        if panel.reviewers <= 60:
            axes.set_xticks(places, panel.names, rotation=90, parse_math=False, size=7)
        axes.set(xlabel="reviewer", ylabel="effort; the line is the mean")
