"""A lane for each reviewer, with their papers end to end and colored by how well they suit."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk_pictures import ALERT, INK, Bar, TimeScale, gantt, legend
from hillwalk_reviewers._assignment import Assignment
from hillwalk_tables import tidy

_MOST_NAMED = 60  # With more lanes few are named, and they are sorted by load to show its spread.


def draw(assignment: Assignment, axes: Any) -> None:
    panel = assignment.conference.panel
    is_few = panel.reviewers <= _MOST_NAMED
    reviewers = np.arange(panel.reviewers)
    if not is_few:
        reviewers = np.argsort(-assignment.efforts, kind="stable")
    lane_of = np.argsort(reviewers).tolist()
    bids = assignment.bids()
    groups = [bid or "no bid" for bid in bids] or _score_bands(assignment)
    ends = [0.0] * panel.reviewers
    spans: dict[tuple[int, str, str], tuple[float, float]] = {}
    best_first = np.argsort(-assignment.scores, kind="stable").tolist()
    rank_of = {group: x for x, group in enumerate(dict.fromkeys(groups[x] for x in best_first))}
    for slot in sorted(best_first, key=lambda slot: rank_of[groups[slot]]):
        paper, reviewer = assignment.pairs[slot]
        # Without labels, a reviewer's papers of one group merge into one bar.
        key = lane_of[reviewer], panel.paper_names[paper] if is_few else "", groups[slot]
        start, _ = spans.get(key, (ends[reviewer], 0.0))
        ends[reviewer] += float(panel.efforts[slot])
        spans[key] = start, ends[reviewer]
    bars = [Bar(lane, *span, label, group) for (lane, label, group), span in spans.items()]
    names = [panel.names[reviewer] for reviewer in reviewers]
    gantt(axes, names, bars, TimeScale(), "reviewer", "bid" if bids else "score")

    is_counted = bool((panel.efforts == 1).all())
    axes.set_xlabel("papers" if is_counted else "effort")
    layer = 0.9 if is_few else 2  # behind the bars where they have labels
    marks = {"mean load": axes.axvline(panel.fair, color=INK, linestyle="--", zorder=layer)}
    right = max(*ends, 1.0)
    if is_counted:
        axes.set_xticks([tick for tick in axes.get_xticks() if tick % 1 == 0])
    if is_counted and is_few:  # quotas count papers, so they have no place on an axis of effort
        limits = {
            "min": (panel.least, panel.least > 0, "$[$"),
            "max": (panel.most, panel.most < panel.papers, "$]$"),
        }
        for name, (quotas, is_set, marker) in limits.items():
            if len(lanes := np.flatnonzero(is_set & (quotas <= 2 * right))):
                shift = right / 200 * (1 if name == "max" else -1)  # so that equal limits both show
                places = quotas[lanes] + shift
                marks[name] = axes.scatter(places, lanes, 150, INK, marker=marker, linewidths=0)
    if len(broken := np.flatnonzero(assignment.excess[reviewers])):
        places = assignment.efforts[reviewers[broken]]
        marks["quota broken"] = axes.scatter(
            places, broken, 70 if is_few else 20, ALERT, marker="X"
        )
    axes.set_xlim(-right / 50, 1.03 * max(right, axes.dataLim.xmax))
    legend(axes, marks)


def _score_bands(assignment: Assignment) -> list[str]:
    """Name each slot's band of scores: the score itself if there are few, or else its quarter."""
    scores = assignment.scores
    cuts = np.unique(scores)
    if len(cuts) > 6:
        cuts = np.quantile(scores, [0, 0.25, 0.5, 0.75], method="lower")
    bands = np.searchsorted(cuts, scores, side="right")
    labels = {}
    for band in np.unique(bands).tolist():
        low = tidy(scores[bands == band].min(), 4)
        high = tidy(scores[bands == band].max(), 4)
        labels[band] = f"{low} to {high}" if low < high else str(low)
    return [labels[band] for band in bands.tolist()]
