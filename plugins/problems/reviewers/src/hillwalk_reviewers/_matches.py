"""What the tables say of the papers and the reviewers, before it becomes a `Panel`."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_reviewers._bids import LARGEST
from hillwalk_tables import Columns

MOST_REVIEWS = 100
_MOST_MATCHES = 5 * 10**7


class PairRule(NamedTuple):
    """One row, which bars or fixes a pair. A slot of -1 means any."""

    is_fixed: bool
    paper: int
    slot: int
    reviewer: int
    path: Path
    line: int


@dataclasses.dataclass
class Matches:
    """``utilities[paper, layer, reviewer]`` has a layer for each slot, or one for all of them.

    A conflict is -inf. The mappings give what is known of some papers and reviewers, by name.

    Attributes
    ----------
    bids
        The bids that were given in words, by the indices of the paper and the reviewer.
    paper_rows, reviewer_rows
        For each table that has a row for each paper or reviewer, that row's index by name.
    pair_rows
        If the scores are a list of pairs, the index of each pair's row, or -1.
    """

    papers: list[str]
    reviewers: list[str]
    utilities: Array
    is_from_profiles: bool = False
    titles: dict[str, str] = dataclasses.field(default_factory=dict)
    efforts: dict[str, float] = dataclasses.field(default_factory=dict)
    reviews: dict[str, float] = dataclasses.field(default_factory=dict)
    least: dict[str, float] = dataclasses.field(default_factory=dict)
    most: dict[str, float] = dataclasses.field(default_factory=dict)
    rules: list[PairRule] = dataclasses.field(default_factory=list)
    bids: dict[tuple[int, int], str] = dataclasses.field(default_factory=dict)
    paper_rows: dict[str, dict[str, int]] = dataclasses.field(default_factory=dict)
    reviewer_rows: dict[str, dict[str, int]] = dataclasses.field(default_factory=dict)
    pair_rows: Array | None = None

    def add_needs(self, columns: Columns, papers: list[str]) -> None:
        """Take what some rows say of their papers. A blank cell leaves what was known."""
        titles = zip(papers, columns.cells("title"), strict=True)
        self.titles |= {paper: title for paper, title in titles if title}
        efforts = columns.optional("effort", -1)
        reviews = _counts(columns, "reviews")
        columns.require(efforts <= LARGEST, "effort", "a number up to 1e12")
        columns.require(reviews <= MOST_REVIEWS, "reviews", f"a number up to {MOST_REVIEWS}")
        self.efforts |= _by_name(columns, "effort", papers, efforts)
        self.reviews |= _by_name(columns, "reviews", papers, reviews)

    def add_limits(self, columns: Columns, reviewers: list[str]) -> None:
        """Do the same for rows of reviewers."""
        least, most = _counts(columns, "min"), _counts(columns, "max")
        columns.require((least <= most) | (most < 0), "min", "no more than the maximum")
        self.least |= _by_name(columns, "min", reviewers, least)
        self.most |= _by_name(columns, "max", reviewers, most)

    def extend(self, unrated: float) -> None:
        """Give a score to each pair whose paper or reviewer was added."""
        papers, layers, reviewers = self.utilities.shape
        require_size(len(self.papers), layers, len(self.reviewers))
        more = (0, len(self.papers) - papers), (0, 0), (0, len(self.reviewers) - reviewers)
        self.utilities = np.pad(self.utilities, more, constant_values=unrated)
        if self.pair_rows is not None:
            self.pair_rows = np.pad(self.pair_rows, more[::2], constant_values=-1)

    def describe(self, paper: int) -> str:
        """Name a paper for people."""
        name = self.papers[paper]
        title = self.titles.get(name)
        return f"the paper {quote(name)}" + (f" ({quote(title)})" if title else "")


def rows_by_name(columns: Columns, names: list[str]) -> dict[str, int]:
    return dict(zip(names, columns.positions().tolist(), strict=True))


def require_size(papers: int, layers: int, reviewers: int) -> None:
    if not 0 < papers * layers * reviewers <= _MOST_MATCHES:
        counts = f"{papers:,} papers and {reviewers:,} reviewers"
        raise InputError(f"expected from 1 to {_MOST_MATCHES:,} matches, got {counts}")


def _counts(columns: Columns, meaning: str) -> Array:
    """A blank gives -1."""
    counts = columns.optional(meaning, -1)
    columns.require(counts % 1 == 0, meaning, "a whole number")
    return counts


def _by_name(columns: Columns, meaning: str, names: list[str], values: Array) -> dict[str, float]:
    """Give the values that are not blank. The rows of one name must agree."""
    found: dict[str, float] = {}
    agrees = [
        value < 0 or found.setdefault(name, value) == value
        for name, value in zip(names, values.tolist(), strict=True)
    ]
    columns.require(np.array(agrees, bool), meaning, "the value that an earlier row gave this name")
    return found
