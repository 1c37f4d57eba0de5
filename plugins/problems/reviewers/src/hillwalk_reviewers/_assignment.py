"""An instance and a solution with all that people need to know of them, beyond the search."""

from __future__ import annotations

import dataclasses

import numpy as np

from hillwalk import Array
from hillwalk_reviewers._matches import Matches
from hillwalk_reviewers._panel import Panel
from hillwalk_reviewers._rules import Restrictions


class Conference:
    """The panel, with the tables and the rules that it was made from."""

    def __init__(
        self, panel: Panel, matches: Matches, restrictions: Restrictions, reviews: Array
    ) -> None:
        self.panel = panel
        self.matches = dataclasses.replace(matches, utilities=np.zeros(0))  # the panel has them
        self.is_barred = restrictions.is_barred
        self.fixed = restrictions.fixed
        self.reviews = reviews
        self.first_slots = np.append(0, reviews.cumsum())
        self.paper_of = np.repeat(np.arange(panel.papers), reviews)

    def slots(self, paper: int) -> slice:
        return slice(*self.first_slots[paper : paper + 2].tolist())


class Assignment:
    """A solution's figures.

    Attributes
    ----------
    pairs, scores, is_fixed
        For each slot: its paper and its reviewer, their score, and whether the pair is fixed.
    counts, efforts, excess
        For each reviewer: their papers, the effort of those, and the papers beyond their quota.
    """

    def __init__(self, conference: Conference, values: Array) -> None:
        panel = conference.panel
        self.conference = conference
        self.values = values
        self.pairs = list(zip(conference.paper_of.tolist(), values.tolist(), strict=True))
        self.scores = panel.utilities[np.arange(len(values)), values]
        self.is_fixed = np.array([x in conference.fixed.get(paper, ()) for paper, x in self.pairs])
        self.counts = np.bincount(values, minlength=panel.reviewers)
        self.efforts = np.bincount(values, panel.efforts, panel.reviewers)
        self.excess = np.maximum(self.counts - panel.most, panel.least - self.counts).clip(0)

    def bids(self) -> list[str]:
        """Give each slot's bid, if the scores are in words. Otherwise the list is empty."""
        matches = self.conference.matches
        if not set(matches.bids.values()) - {"conflict", "coi"}:
            return []
        return [matches.bids.get(pair, "") for pair in self.pairs]
