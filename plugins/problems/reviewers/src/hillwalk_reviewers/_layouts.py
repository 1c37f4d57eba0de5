"""The declared tables: the scores in their four forms, and the chair's further tables."""

from __future__ import annotations

import dataclasses

from hillwalk_tables import Column, Layout

_PAPER_HEADINGS = ("submission", "paperid", "submissionid", "papernumber", "manuscript", "pid")
_REVIEWER_HEADINGS = ("member", "pcmember", "referee", "email", "reviewerid", "revieweremail")
_SCORE_HEADINGS = ("bid", "preference", "affinity", "similarity", "affinity score")

# These two are text and no names, so that the headings "Reviewer A" and "Reviewer B" are rivals.
PAPER = Column("paper", "text", "The paper's number or name.", _PAPER_HEADINGS)
REVIEWER = Column("reviewer", "text", "The reviewer's name or address.", _REVIEWER_HEADINGS)
TITLE = Column("title", "remark", "The paper's title, which messages add to its number.")
EFFORT = Column("effort", "amount", "The work of one review of the paper.", default=1)
_REVIEWS = Column(
    "reviews",
    "count",
    "How many reviewers the paper gets, instead of `problem.reviews`.",
    (
        *("reviews needed", "reviewers needed", "number of reviews", "number of reviewers"),
        *("reviews required", "num reviews"),
    ),
)
_LEAST = Column(
    "min",
    "count",
    "The fewest papers for the reviewer, instead of `problem.least`.",
    ("minimum", "least", "min papers", "min reviews", "min load"),
)
_MOST = Column(
    "max",
    "count",
    "The most papers for the reviewer, instead of `problem.most`.",
    ("maximum", "most", "quota", "max papers", "custom max papers", "max reviews", "max load"),
)
_MAIN_NAMES = ("bids", "preferences", "allprefs", "affinity", "affinity scores", "profiles")

PAIRS = Layout(
    "scores",
    "A row for each paper and reviewer with a score.",
    [
        PAPER,
        REVIEWER,
        Column("score", "text", "A number, or a bid such as yes or conflict.", _SCORE_HEADINGS),
        Column(
            "conflict",
            "text",
            "Anything but a blank or a no bars the pair, whatever its score.",
            ("conflicts", "coi", "conflict type", "conflict of interest"),
        ),
        Column("notes", "remark", "The one word conflict bars the pair. Other notes are not read."),
        Column("label", "remark", "On an edge from OpenReview, the bid or the kind of conflict."),
        Column("fixed", "flag", "Whether the pair is always assigned.", ("pinned",), default=False),
        EFFORT,
        _REVIEWS,
        # HotCRP's column "last" would be taken for a misspelled "least".
        dataclasses.replace(_LEAST, synonyms=[x for x in _LEAST.synonyms if x != "least"]),
        _MOST,
    ],
    [("paper", "reviewer", "score")],
    synonyms=_MAIN_NAMES,
)
PAPER_GRID = Layout(
    "scores",
    "A row for each paper, with its scores or bids in a column for each reviewer.",
    [PAPER, *(dataclasses.replace(x, instead_of=("papers",)) for x in (TITLE, EFFORT, _REVIEWS))],
    [("paper",)],
    others="reviewer",
    synonyms=_MAIN_NAMES,
)
REVIEWER_GRID = Layout(
    "scores",
    "A row for each reviewer, with their scores or bids in a column for each paper.",
    [REVIEWER, _LEAST, _MOST],
    [("reviewer",)],
    others="paper",
    synonyms=_MAIN_NAMES,
)
PROFILES = Layout(
    "scores",
    "A row for each paper, reviewer and slot, with its value in a column for each property.",
    [
        Column(
            "kind",
            "choice",
            "What the row describes.",
            ("type",),
            choices=("paper", "reviewer", "slot"),
        ),
        Column("name", "name", "The name of the paper, the reviewer or the slot.", ("id",)),
        EFFORT,
        _REVIEWS,
        _LEAST,
        _MOST,
    ],
    [("kind", "name")],
    others="property",
    synonyms=_MAIN_NAMES,
)

PAPERS = Layout(
    "papers",
    "A row for each paper that has needs of its own, or that got no bid.",
    [Column("paper", "name", PAPER.help, (*_PAPER_HEADINGS, "id")), TITLE, EFFORT, _REVIEWS],
    [("paper",)],
)
QUOTAS = Layout(
    "quotas",
    "A row for each reviewer who has limits of their own, or who made no bid.",
    [Column("reviewer", "name", REVIEWER.help, (*_REVIEWER_HEADINGS, "name")), _LEAST, _MOST],
    [("reviewer",)],
    synonyms=("max papers", "custom max papers"),
)

_RULE = [
    PAPER,
    REVIEWER,
    Column("slot", "count", "The one slot, from 1, for which the row holds. A blank means any."),
    Column(
        "action",
        "remark",
        "HotCRP's action: a review such as primary fixes the pair, and conflict bars it.",
    ),
    Column(
        "constraint",
        "number",
        "OpenReview's code: -1 bars the pair, 1 fixes it, 0 is idle.",
        instead_of=("action",),
    ),
    Column(
        "conflict",
        "text",
        "A no means that the pair is not barred. So does a blank beside a column of scores.",
        PAIRS.by_name["conflict"].synonyms,
        instead_of=("action", "constraint"),
    ),
    Column(
        "score",
        "remark",
        "It is not read from this table.",
        _SCORE_HEADINGS,
        instead_of=("action",),
    ),
]
CONFLICTS = Layout(
    "conflicts",
    "A row for each pair that is never assigned.",
    _RULE,
    [("paper", "reviewer")],
    synonyms=("pcconflicts", "constraints"),
)
FIXED = Layout(
    "fixed",
    "A row for each pair that is always assigned.",
    [column for column in _RULE if column.name != "conflict"],
    [("paper", "reviewer")],
    synonyms=("pinned", "pins", "pinned assignments", "fixed assignments", "fixed pairs"),
)

LAYOUTS = (PAIRS, PAPER_GRID, REVIEWER_GRID, PROFILES, PAPERS, QUOTAS, CONFLICTS, FIXED)
