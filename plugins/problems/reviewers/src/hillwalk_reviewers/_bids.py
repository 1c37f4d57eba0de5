"""What a cell says of a paper and a reviewer: a score, a bid in words, or a conflict."""

from __future__ import annotations

import re

import numpy as np

from hillwalk import Array, note_unread, quote
from hillwalk_tables import Columns, is_number

LARGEST = 1e12
CONFLICT = -np.inf

_WORDS = {
    **dict.fromkeys(["eager", "yes"], 3.0),
    **dict.fromkeys(["willing", "maybe"], 2.0),
    "in a pinch": 1.0,
    **dict.fromkeys(["neutral", "not entered"], 0.0),
    **dict.fromkeys(["no", "not willing"], -3.0),
    # OpenReview's labels, with the weights that its matcher is usually given.
    "very high": 1.0,
    "high": 0.5,
    "low": -0.5,
    "very low": -1.0,
    **dict.fromkeys(["conflict", "coi"], CONFLICT),
}
_UNRATED = {"", "none", "n/a", "no bid"}
_NO_CONFLICT = {"no", "n", "false", "0", "0.0", "-", "none", "n/a", "no conflict", "unconflicted"}
_WITH_EXPERTISE = re.compile(r"([-+\u2212]?\d{1,7}) ?[xyz]")  # HotCRP's 5X


def words_in(cells: list[str]) -> list[str]:
    return [" ".join(cell.casefold().split()) for cell in cells]


def is_word(cell: str) -> bool:
    """Say whether a cell is a bid in words."""
    return words_in([cell])[0] in _WORDS


def bids_in(cells: list[str]) -> dict[int, str]:
    """Give the bids in words among some cells, by index."""
    spellings = {cell: words_in([cell])[0] for cell in set(cells) if is_word(cell)}
    return {index: spellings[cell] for index, cell in enumerate(cells) if cell in spellings}


def is_score(cell: str) -> bool:
    """Say whether a cell is one that `read_scores` takes."""
    (word,) = words_in([cell])
    is_known = word in _WORDS or word in _UNRATED
    return is_known or is_number(cell) or bool(_WITH_EXPERTISE.fullmatch(word))


def denies_conflict(word: str) -> bool:
    return word.removeprefix("pinned ") in _NO_CONFLICT


def read_scores(columns: Columns, index: int, unrated: float) -> Array:
    """Read a column of numbers and words."""
    column = columns.only(index, "score")
    words = words_in(column.cells("score"))
    graded = {
        word: float(found[1].replace("\u2212", "-"))
        for word in set(words)
        if (found := _WITH_EXPERTISE.fullmatch(word))
    }
    if graded:
        heading = quote(column.heading("score"))
        note_unread(f"the expertise X, Y or Z in the column {heading}", columns.table.path)
    known = _WORDS | graded | dict.fromkeys(_UNRATED, unrated)
    scores = np.array([known.get(word, np.nan) for word in words], float)
    numeric = column.where(np.isnan(scores))
    has_digit = np.array([any(map(str.isdigit, cell)) for cell in numeric.cells("score")], bool)
    numeric.require(has_digit, "score", f"a number, or one of {', '.join(_WORDS)},")
    if numeric.rows:
        scores[np.isnan(scores)] = numbers = numeric.numbers(["score"])[:, 0]
        numeric.require(np.abs(numbers) <= LARGEST, "score", "a number within 1e12 of 0")
    return scores
