"""An assignment as a program chair wants it: by review, by reviewer and by paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_reviewers._assignment import Assignment, Conference
from hillwalk_reviewers._layouts import PAIRS
from hillwalk_tables import tidy

REVIEWS = "reviews for each paper"
CONFLICTS = "conflicts"
FIXED_PAIRS = "fixed pairs"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def describe(assignment: Assignment) -> Description:
    conference = assignment.conference
    return Description(
        key_figures=_key_figures(assignment),
        tables=[reviews_table(assignment), _reviewers_table(assignment), _papers_table(assignment)],
        rules=_rules(assignment),
        left_out=[
            f"{conference.matches.describe(paper)} has no reviewers, since it needs 0 reviews"
            for paper in np.flatnonzero(conference.reviews == 0).tolist()
        ],
    )


def _key_figures(assignment: Assignment) -> list[KeyFigure]:
    conference = assignment.conference
    figures = [
        KeyFigure("papers", np.count_nonzero(conference.reviews)),
        KeyFigure("reviews", len(assignment.values)),
        KeyFigure("reviewers", conference.panel.reviewers),
        KeyFigure("fewest papers for a reviewer", assignment.counts.min()),
        KeyFigure("most papers for a reviewer", assignment.counts.max()),
        KeyFigure("mean score", tidy(assignment.scores.mean(), 4)),
    ]
    if assignment.bids():
        figures.append(KeyFigure("reviews bid for", np.count_nonzero(assignment.scores > 0)))
        figures.append(KeyFigure("reviews bid against", np.count_nonzero(assignment.scores < 0)))
    else:
        figures.append(KeyFigure("lowest score", tidy(assignment.scores.min())))
    return figures


def _rules(assignment: Assignment) -> list[Rule]:
    conference = assignment.conference
    panel = conference.panel
    rules = [Rule("scores", tidy(assignment.scores.sum(), 15))]
    if panel.balance:
        cost = -panel.balance * np.abs(assignment.efforts - panel.fair).sum()
        rules.append(Rule("even loads", tidy(cost, 15), _uneven_loads(assignment)))
    rules.append(Rule(REVIEWS))
    if panel.least.any() or (panel.most < panel.papers).any():
        rules.append(Rule("quotas", None, quota_breaches(assignment)))
    if conference.is_barred.any():
        rules.append(Rule(CONFLICTS))
    if conference.fixed:
        rules.append(Rule(FIXED_PAIRS))
    return rules


def _uneven_loads(assignment: Assignment) -> list[str]:
    """Name those who are a whole review or more from the mean, the farthest first."""
    panel = assignment.conference.panel
    distances = np.abs(assignment.efforts - panel.fair)
    farthest = np.argsort(-distances, kind="stable")
    return [
        f"{quote(panel.names[x])} has a load of {tidy(assignment.efforts[x], 4)}, "
        f"and the mean is {tidy(panel.fair, 4)}"
        for x in farthest[distances[farthest] >= panel.usual_effort]
    ]


def quota_breaches(assignment: Assignment) -> list[str]:
    """Say who is beyond their quota, after any cause that no assignment can avoid."""
    panel = assignment.conference.panel
    counts = assignment.counts
    sentences = []
    for x in np.flatnonzero(assignment.excess):
        limit = "at most" if counts[x] > panel.most[x] else "at least"
        quota = np.clip(counts[x], panel.least[x], panel.most[x])
        name = quote(panel.names[x])
        sentences.append(f"{name} has {counts[x]} papers, and should have {limit} {quota}")
    if not sentences:
        return []
    return _shortfalls(assignment.conference) + _unreachable_quotas(assignment) + sentences


def _shortfalls(conference: Conference) -> list[str]:
    """Say why no assignment can keep the quotas, where their sums show it."""
    panel = conference.panel
    size = len(conference.paper_of)
    offered = np.minimum(panel.most, panel.papers).sum()
    promised = panel.least.sum()
    needed = f"{size:,} review{'s are' if size > 1 else ' is'} needed"
    if offered < size:
        return [f"{needed} and {offered:,} offered"]
    if promised > size:
        return [f"{needed}, and the reviewers' minimums add up to {promised:,}"]
    return []


def _unreachable_quotas(assignment: Assignment) -> list[str]:
    """Name the reviewers whose quotas the fixed pairs or the conflicts rule out by themselves."""
    conference = assignment.conference
    panel = conference.panel
    fixed = np.bincount(assignment.values[assignment.is_fixed], minlength=panel.reviewers)
    sentences = [
        f"{quote(panel.names[x])} is fixed to {counted(fixed[x], 'paper')}, "
        f"above their maximum of {panel.most[x]}"
        for x in np.flatnonzero(fixed > panel.most)
    ]
    for x in np.flatnonzero(assignment.counts < panel.least):
        count = len(np.unique(conference.paper_of[np.isfinite(panel.utilities[:, x])]))
        if count < min(panel.least[x], np.count_nonzero(conference.reviews)):
            sentences.append(
                f"conflicts and fixed pairs leave {quote(panel.names[x])} "
                f"{counted(count, 'paper')}, below their minimum of {panel.least[x]}"
            )
    return sentences


def reviews_table(assignment: Assignment) -> PlanTable:
    conference = assignment.conference
    panel = conference.panel
    matches = conference.matches
    papers = [panel.paper_names[paper] for paper, _ in assignment.pairs]
    reviewers = [panel.names[reviewer] for _, reviewer in assignment.pairs]
    places = np.arange(len(papers)) - conference.first_slots[conference.paper_of]
    columns: dict[str, Sequence[Cell]] = {
        "paper": papers,
        "reviewer": reviewers,
        "slot": (places + 1).tolist(),
        "score": _tidied(assignment.scores),
    }
    if matches.titles:
        columns["title"] = [matches.titles.get(paper) for paper in papers]
    if bids := assignment.bids():
        columns["bid"] = [bid or None for bid in bids]
    if conference.fixed:
        columns["status"] = ["fixed" if is_fixed else None for is_fixed in assignment.is_fixed]
    # Profiles have both kinds of row in one table. Its own columns are then the papers' here.
    sources = _sources(matches.reviewer_rows, reviewers) | _sources(matches.paper_rows, papers)
    if matches.pair_rows is not None:
        rows = matches.pair_rows[conference.paper_of, assignment.values].tolist()
        sources[PAIRS.name] = [row if row >= 0 else None for row in rows]
    return _table("reviews", columns, sources, editable=True)


def _reviewers_table(assignment: Assignment) -> PlanTable:
    panel = assignment.conference.panel
    papers: list[list[str]] = [[] for _ in panel.names]
    for paper, reviewer in assignment.pairs:
        papers[reviewer].append(panel.paper_names[paper])
    totals = np.bincount(assignment.values, assignment.scores, panel.reviewers)
    columns: dict[str, Sequence[Cell]] = {
        "reviewer": panel.names,
        "reviews": assignment.counts.tolist(),
    }
    if panel.least.any():
        columns["min"] = panel.least.tolist()
    if (panel.most < panel.papers).any():
        columns["max"] = [most if most < panel.papers else None for most in panel.most.tolist()]
    if (panel.efforts != 1).any():
        columns["effort"] = _tidied(assignment.efforts)
    columns["mean score"] = [
        tidy(total / count, 4) if count else None
        for total, count in zip(totals.tolist(), assignment.counts.tolist(), strict=True)
    ]
    columns["papers"] = ["; ".join(names) or None for names in papers]
    sources = _sources(assignment.conference.matches.reviewer_rows, panel.names)
    return _table("reviewers", columns, sources)


def _papers_table(assignment: Assignment) -> PlanTable:
    conference = assignment.conference
    panel = conference.panel
    slots = list(map(conference.slots, range(panel.papers)))
    names = [panel.names[reviewer] for _, reviewer in assignment.pairs]
    scores = assignment.scores.tolist()
    columns: dict[str, Sequence[Cell]] = {"paper": panel.paper_names}
    if titles := conference.matches.titles:
        columns["title"] = [titles.get(paper) for paper in panel.paper_names]
    columns["reviews"] = conference.reviews.tolist()
    columns["reviewers"] = ["; ".join(names[own]) or None for own in slots]
    columns["total score"] = [tidy(sum(scores[own])) for own in slots]
    columns["lowest score"] = [tidy(min(scores[own])) if scores[own] else None for own in slots]
    return _table("papers", columns, _sources(conference.matches.paper_rows, panel.paper_names))


def _table(
    name: str,
    columns: Mapping[str, Sequence[Cell]],
    sources: Mapping[str, Sequence[int | None]],
    *,
    editable: bool = False,
) -> PlanTable:
    rows = list(zip(*columns.values(), strict=True))
    by = ["reviewer"] if "reviewer" in columns else []
    return PlanTable(name, list(columns), rows, by=by, sources=sources, editable=editable)


def _sources(
    tables: Mapping[str, Mapping[str, int]], names: Sequence[str]
) -> dict[str, list[int | None]]:
    return {table: list(map(rows.get, names)) for table, rows in tables.items()}


def _tidied(numbers: Array) -> list[float]:
    return list(map(tidy, numbers.tolist()))
