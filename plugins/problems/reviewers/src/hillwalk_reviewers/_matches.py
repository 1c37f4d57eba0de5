"""How well each reviewer suits each paper: from profiles, or from bids and scores."""

from __future__ import annotations

import dataclasses

import numpy as np

from hillwalk import Array, InputError
from hillwalk_tables import Columns, Table, find_columns, format_csv

LARGEST, _MOST_MATCHES = 1e12, 5 * 10**7
HEADINGS = {
    "paper": ("paper", "submission", "paperid", "submissionid", "papernumber", "manuscript"),
    "reviewer": (
        "reviewer",
        "member",
        "pcmember",
        "referee",
        "email",
        "reviewerid",
        "revieweremail",
    ),
}
LIMITS = {"least": ("min", "minimum", "least"), "most": ("max", "maximum", "most", "quota")}
_SCORE = {"score": ("score", "bid", "preference", "affinity", "similarity")}
_PROFILE = {"kind": ("kind", "type"), "name": ("name", "id"), "effort": ("effort",), **LIMITS}
_WORDS = {
    **dict.fromkeys(["eager", "yes"], 3.0),
    **dict.fromkeys(["willing", "maybe"], 2.0),
    "in a pinch": 1.0,
    **dict.fromkeys(["neutral", "not entered"], 0.0),
    **dict.fromkeys(["no", "not willing"], -3.0),
    **dict.fromkeys(["conflict", "coi"], -np.inf),
}
# A paper's value picks the row and a reviewer's the column; 1 is no, 2 neutral and 3 yes.
_DISCRETE = np.array([[0.0, 0, 0], [0, 1, 2], [-1, 2, 3]])


@dataclasses.dataclass
class Matches:
    """``utilities[paper, layer, reviewer]`` has a layer for each slot, or one for all of them.

    A conflict is -inf. The mappings give what is known of some papers and reviewers, by name.
    """

    papers: list[str]
    reviewers: list[str]
    utilities: Array
    efforts: dict[str, float] = dataclasses.field(default_factory=dict)
    quotas: dict[str, tuple[float, float]] = dataclasses.field(default_factory=dict)


def read_matches(table: Table, unrated: float, is_discrete: bool) -> Matches:
    if columns := find_columns(table, _PROFILE, ["kind", "name"]):
        return _from_profiles(columns, is_discrete)
    if columns := find_columns(table, HEADINGS | _SCORE, ["paper", "reviewer", "score"]):
        return _from_pairs(columns, unrated)
    extras = {"title": ("title",), "effort": ("effort",)}
    columns = find_columns(table, HEADINGS | extras, ["paper"], ["reviewer"])
    if not (columns and columns.others()) or ("paper" in columns and "reviewer" in columns):
        wanted = (
            "the columns paper, reviewer and score; paper and one for each reviewer; or profiles"
        )
        raise InputError(f"expected {wanted}", table.path, table.rows[0].line)
    return _from_grid(columns, unrated)


def require_size(papers: int, layers: int, reviewers: int) -> None:
    if not 0 < papers * layers * reviewers <= _MOST_MATCHES:
        counts = f"{papers:,} papers and {reviewers:,} reviewers"
        raise InputError(f"expected from 1 to {_MOST_MATCHES:,} matches, got {counts}")


def _scores(columns: Columns, index: int, unrated: float) -> Array:
    """Read a column of numbers and words."""
    column = columns.only(index, "score")
    words = [" ".join(cell.casefold().split()) for cell in column.cells("score")]
    scores = np.array([_WORDS.get(word, np.nan if word else unrated) for word in words])
    numeric = column.where(np.isnan(scores))
    has_digit = np.array([any(map(str.isdigit, cell)) for cell in numeric.cells("score")], bool)
    numeric.require(has_digit, "score", f"a number, or one of {', '.join(_WORDS)},")
    if numeric.rows:
        scores[np.isnan(scores)] = numbers = numeric.numbers(["score"])[:, 0]
        numeric.require(np.abs(numbers) <= LARGEST, "score", "a number within 1e12 of 0")
    return scores


def _from_pairs(columns: Columns, unrated: float) -> Matches:
    papers, reviewers = (list(dict.fromkeys(columns.text(key))) for key in HEADINGS)
    require_size(len(papers), 1, len(reviewers))
    pairs = columns.find("paper", papers, "") * len(reviewers) + columns.find(
        "reviewer", reviewers, ""
    )
    is_first = np.isin(np.arange(len(pairs)), np.unique(pairs, return_index=True)[1])
    columns.require(is_first, "reviewer", "one who has no earlier row with this paper")
    utilities = np.full((len(papers), 1, len(reviewers)), float(unrated))
    utilities.flat[pairs] = _scores(columns, columns.index_of["score"], unrated)
    return Matches(papers, reviewers, utilities)


def _from_grid(columns: Columns, unrated: float) -> Matches:
    across = [str(columns.header.cell(index)) for index in columns.others()]
    if not all(across) or len(set(across)) < len(across):
        raise InputError(
            "expected a different name over each column", columns.table.path, columns.header.line
        )
    grid = np.array([_scores(columns, index, unrated) for index in columns.others()])
    if "paper" not in columns:
        return Matches(across, columns.text("reviewer", distinct=True), grid[:, None])
    papers = columns.text("paper", distinct=True)
    return Matches(papers, across, grid.T[:, None], read_efforts(columns, papers))


def read_efforts(columns: Columns, names: list[str]) -> dict[str, float]:
    efforts = columns.optional("effort", 1)
    columns.require(efforts <= LARGEST, "effort", "a number up to 1e12")
    return dict(zip(names, efforts.tolist(), strict=True))


def read_quotas(columns: Columns, names: list[str]) -> dict[str, tuple[float, float]]:
    """A blank gives -1."""
    least, most = (columns.optional(key, -1) for key in LIMITS)
    for key, counts in zip(LIMITS, (least, most), strict=True):
        columns.require(counts % 1 == 0, key, "a whole number")
    columns.require((least <= most) | (most < 0), "least", "no more than the maximum")
    return dict(zip(names, zip(least.tolist(), most.tolist(), strict=True), strict=True))


def _from_profiles(columns: Columns, is_discrete: bool) -> Matches:
    papers, reviewers, slots = columns.by_kind(["paper", "reviewer"], ["slot"])
    if not (properties := columns.series()):
        raise InputError(
            "expected a column for each property", columns.table.path, columns.header.line
        )
    require_size(len(papers.rows), max(1, len(slots.rows)), len(reviewers.rows))
    weights = _profiles(slots, properties, False) if slots.rows else np.ones((1, len(properties)))
    wanted, offered = (_profiles(each, properties, is_discrete) for each in (papers, reviewers))
    if is_discrete:
        wanted = _DISCRETE[wanted.astype(int) - 1].reshape(len(wanted), -1)
        offered = np.eye(3)[offered.astype(int) - 1].reshape(len(offered), -1)
        weights = np.repeat(weights, 3, axis=1)
    names = papers.text("name", distinct=True), reviewers.text("name", distinct=True)
    utilities = (wanted[:, None] * weights) @ offered.T
    return Matches(
        *names, utilities, read_efforts(papers, names[0]), read_quotas(reviewers, names[1])
    )


def _profiles(columns: Columns, properties: list[int], is_discrete: bool) -> Array:
    profiles = []
    for index in properties:
        column = columns.only(index, "property")
        profiles.append(values := column.optional("property", 2 if is_discrete else 0))
        valid = np.isin(values, (1, 2, 3)) if is_discrete else values <= 1e6
        column.require(valid, "property", "1, 2 or 3" if is_discrete else "a number up to 1e6")
    return np.column_stack(profiles)


def generate(
    papers: int, reviewers: int, density: float, skew: float, rng: np.random.Generator
) -> str:
    """Give profiles over 25 methods, 19 problems and 7 other properties, and a slot for each group.

    At a density of 0.75 each value from 0 to 3 is as likely. With a skew, some properties are far
    more common than others, and some reviewers far broader.
    """
    reviewers = reviewers or 4 + papers // 5
    require_size(papers, 3, reviewers)
    if not (reviewers >= 3 and 0 < density <= 1 and 0 <= skew <= 3):
        raise InputError("expected at least 3 reviewers, a density up to 1, and a skew from 0 to 3")
    groups = np.repeat([0, 1, 2], [25, 19, 7])
    commonness = rng.lognormal(0, skew, len(groups))
    breadth = np.append(np.ones(papers), rng.lognormal(0, skew / 2, reviewers))
    chances = density * breadth[:, None] * commonness / commonness.mean()
    profiles = rng.integers(1, 4, chances.shape) * (rng.random(chances.shape) < chances)
    topics = (profiles[:papers, groups < 2] > 0).sum(axis=1)
    efforts = np.round(0.1 * rng.integers(4, 13, papers) + 0.02 * topics, 2)
    rows = [["kind", "name", "effort", *(f"{'MPO'[x]}{n + 1}" for n, x in enumerate(groups))]]
    rows += [["slot", f"{slot + 1}", "", *(1 + (groups == slot))] for slot in range(3)]
    rows += [["paper", f"P{x + 1}", efforts[x], *profiles[x]] for x in range(papers)]
    rows += [["reviewer", f"R{x + 1}", "", *profiles[papers + x]] for x in range(reviewers)]
    return format_csv(rows)
