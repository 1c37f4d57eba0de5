"""Which declared column each heading of a row stands for."""

from __future__ import annotations

import dataclasses
import difflib
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hillwalk_tables._cells import Uncalculated
from hillwalk_tables._declared import NUMERIC, Column, Layout
from hillwalk_tables._numbers import is_missing, is_number
from hillwalk_tables._rows import Row
from hillwalk_tables._vocabulary import (
    ALTERING,
    FILLERS,
    IDENTIFIERS,
    MONEY_UNITS,
    NEUTRAL,
    NO,
    REMARKS,
    RULES,
    TIME_UNITS,
    UNITS,
    YES,
    heading_words,
    plain,
    unit_of,
    words_of,
)

WIDEST_HEADER = 256
"""Headings beyond so many count only as they stand, which keeps a very wide table quick."""

_SAMPLE = 200
_UNTESTABLE = ("name", "remark", "text", "list")
_TIME = re.compile(r"\d[\d\s:./,\u2013-]*+(?:[a-z]{1,7}\.?[\d\s:.\u2013-]*+){0,3}", re.IGNORECASE)
# A span of time, or one end of it. A date has dashes too, but more of them.
_WINDOW = re.compile(
    r"(?!\d+-\d+-)\d[\d:.hapm ]{0,12}([-\u2013\u2014]|to) ?\d|(before|after|by|from|until) \d",
    re.IGNORECASE,
)


@dataclasses.dataclass
class Match:
    """The index of each column that a row heads.

    Attributes
    ----------
    guessed
        The columns whose heading has a word more, which is no unit.
    rivals
        For a column that was not found, the headings that have an equal claim to it.
    recognized
        For a column that has a pattern or repeats, all the headings that are its, the best first.
    """

    index_of: dict[str, int]
    guessed: list[str] = dataclasses.field(default_factory=list)
    rivals: dict[str, list[int]] = dataclasses.field(default_factory=dict)
    recognized: dict[str, list[int]] = dataclasses.field(default_factory=dict)


class Claim(NamedTuple):
    """How a heading contains one of a column's. The least is the strongest.

    ``extra`` is the heading's further word, or empty if it only adds units and fillers.
    ``extra_leads`` says that it comes first, and so only qualifies the rest.
    """

    has_extra: bool
    rank: int
    extra: str
    extra_leads: bool


def match_exactly(layout: Layout, header: Row) -> Match:
    first: dict[str, int] = {}
    for index, heading in enumerate(header.cells):
        first.setdefault(plain(heading), index)
    found = {x.name: next((w for w in x.headings if w and w in first), "") for x in layout.columns}
    return Match({name: first[word] for name, word in found.items() if word})


def match(layout: Layout, header: Row, below: Sequence[Row]) -> Match:
    """Match patterns, then exact headings, then those with a unit, then those with one more word.

    Any further word may do for a column without which the table cannot be read. An optional column
    adds a rule, so its further word must be known to be neutral.
    """
    recognized = _recognize(layout, header, below)
    taken = {index for indices in recognized.values() for index in indices}
    rest = header._replace(cells=["" if x in taken else y for x, y in enumerate(header.cells)])
    result = match_exactly(layout, rest)
    for name, indices in recognized.items():
        _award_recognized(result, layout.by_name[name], header, indices)
    header = rest
    known = {heading for column in layout.columns for heading in column.headings}
    free = {
        index: words_of(heading)
        for index, heading in enumerate(header.cells[:WIDEST_HEADER])
        if heading and plain(heading) not in known and not is_number(heading)
    }
    _prefer_plainer(layout, header, below, result, free)
    for has_extra in (False, True):
        is_met = layout.is_met_by(result.index_of)
        needed = set() if is_met else {name for names in layout.required for name in names}
        wanted = [column for column in layout.columns if column.name not in result.index_of]
        # A heading such as "customer demand" goes to the column whose kind is easier to tell.
        for column in sorted(wanted, key=lambda each: each.kind in _UNTESTABLE):
            is_needed = column.name in needed
            claims = {
                index: claim
                for index, words in free.items()
                if (claim := claim_of(words, column))
                and claim.has_extra == has_extra
                and suits(header.cell(index), column)
                and (_is_neutral(claim, column, layout) or (is_needed and _may_be(claim, column)))
                and _fits(column, index, below, is_needed)
            }
            _award(result, column, claims, free)
    return result


def _recognize(layout: Layout, header: Row, below: Sequence[Row]) -> dict[str, list[int]]:
    """Give the headings of each column that has a pattern or repeats."""
    special = [column for column in layout.columns if column.pattern or column.repeats]
    recognized: dict[str, list[int]] = {}
    for index, heading in enumerate(header.cells[:WIDEST_HEADER] if special else ()):
        if not heading or is_number(heading):
            continue
        word = plain(heading)
        whole, outside = (" ".join(heading_words(heading, brackets=x)) for x in (True, False))
        # Blank cells fit every kind, so for them a listed heading goes first.
        is_blank = not any(row.cell(index) for row in below)
        columns = itertools.chain(
            (x for x in layout.columns if is_blank and word in x.headings),
            (x for x in special if has_pattern(x, whole) and _fits(x, index, below, True)),
            (x for x in layout.columns if word in x.headings),
            (
                x
                for x in special
                if (word in x.all_headings or has_pattern(x, outside))
                and suits(heading, x)
                and _fits(x, index, below, True)
            ),
        )
        if (column := next(columns, None)) in special:
            assert column is not None
            recognized.setdefault(column.name, []).append(index)
    return recognized


def has_pattern(column: Column, words: str) -> bool:
    return bool(words and re.fullmatch(column.pattern, words))


def _award_recognized(result: Match, column: Column, header: Row, indices: list[int]) -> None:
    """A listed heading goes before one that only has the pattern."""
    listed = column.all_headings
    words = {index: plain(header.cell(index)) for index in indices}
    ranks = {x: listed.index(word) if word in listed else len(listed) for x, word in words.items()}
    indices = sorted(indices, key=ranks.__getitem__)
    best = [index for index in indices if ranks[index] == ranks[indices[0]]]
    if len(best) > 1 and not (column.repeats or column.is_label):
        result.rivals[column.name] = best
        return
    result.index_of[column.name] = indices[0]
    result.recognized[column.name] = indices


def _prefer_plainer(
    layout: Layout, header: Row, below: Sequence[Row], result: Match, free: dict[int, list[str]]
) -> None:
    """A synonym gives way to the column's own name with a unit, or if its own unit is wrong."""
    for column in (x for x in layout.columns if x.kind in NUMERIC and x.name in result.index_of):
        heading = header.cell(result.index_of[column.name])
        if plain(heading) == plain(column.name) or column.name in result.recognized:
            continue
        taken = set(result.index_of.values())
        is_wrong = not suits(heading, column)
        for index, other in enumerate(header.cells[:WIDEST_HEADER]):
            claim = None if index in taken else claim_of(words_of(other), column)
            is_better = claim and not claim.has_extra and (is_wrong or claim.rank == 0)
            if is_better and suits(other, column) and _fits(column, index, below, False):
                result.index_of[column.name] = index
                free.pop(index, None)
                break


def suits(heading: str, column: Column) -> bool:
    """Say whether a column can be measured in the unit that a heading states, if it states one."""
    unit = unit_of(heading)
    if unit is None or column.kind not in NUMERIC or plain(heading) == plain(column.name):
        return True
    if heading.casefold() in column.headings:  # a synonym such as "min" is not meant as a unit
        return True
    if column.kind in ("time", "duration"):
        return unit in TIME_UNITS
    if column.unit == "load":
        return unit not in TIME_UNITS and unit not in MONEY_UNITS
    # A count has no unit of time, and nor has what a vague heading such as "task" stands for.
    return not (unit in TIME_UNITS and (column.kind == "count" or column.if_fitting))


def _award(
    result: Match, column: Column, claims: dict[int, Claim], free: dict[int, list[str]]
) -> None:
    if not claims or column.name in result.rivals:
        return
    best = min(claim.rank for claim in claims.values())
    winners = [index for index, claim in claims.items() if claim.rank == best]
    if len(winners) > 1 and not column.is_label:
        result.rivals[column.name] = winners
        return
    result.index_of[column.name] = winners[0]
    result.guessed += [column.name] * claims[winners[0]].has_extra
    del free[winners[0]]


def claim_of(words: list[str], column: Column) -> Claim | None:
    """Say how some words contain one of a column's headings, if they do."""
    return min(_claims(words, column), default=None)


def _claims(words: list[str], column: Column) -> Iterator[Claim]:
    is_numeric = column.kind in NUMERIC
    if is_numeric and words[1:2] == ["of"] and words[0] in IDENTIFIERS:  # "number of vans"
        words = words[2:]
    idle = FILLERS if is_numeric else FILLERS | IDENTIFIERS
    if column.kind in ("time", "duration"):
        idle |= {"time"}
    for start in range(min(len(words), 4)):
        for end in range(start + 1, min(len(words), start + 4) + 1):
            heading = "".join(words[start:end])
            if heading not in column.all_headings:
                continue
            before = [word for word in words[:start] if word not in idle]
            extra = before + [x for x in words[end:] if x not in UNITS and x not in idle]
            word = "".join(extra)
            # A word such as "to" is part of too many headings to tell anything.
            is_telling = len(heading) > 2 or heading == column.name or word.isdecimal()
            if not extra or (len(extra) == 1 and is_telling and heading in column.headings):
                yield Claim(bool(extra), column.all_headings.index(heading), word, bool(before))


def _is_neutral(claim: Claim, column: Column, layout: Layout) -> bool:
    """Say whether a heading's further word is known to leave its meaning as it is."""
    word = claim.extra
    if word.isdecimal():  # "from 2" is a second column of its kind, unlike "population 2020"
        return not layout.others and (word == "1" or len(word) == 4)
    if word in ("max", "maximum"):
        return column.name == "capacity"
    kinds = (kind for each in layout.columns if each.name == "kind" for kind in each.choices)
    is_own = word in column.headings or word in (layout.name.removesuffix("s"), *kinds)
    # In a grid, a heading of several words is more likely a name than an optional column.
    return not word or is_own or (word in NEUTRAL and not layout.others)


def _may_be(claim: Claim, column: Column) -> bool:
    """Say whether a further word is not known to change a heading's meaning."""
    word = claim.extra
    if word.isdecimal():
        return word == "1" or len(word) == 4
    if word in NEUTRAL or (word == "date" and column.kind == "time"):
        return True
    # "Street length" is a length, but "length class" is a class.
    is_about = not claim.extra_leads and (word in REMARKS or word in IDENTIFIERS)
    return not (is_about or word in RULES or word in ALTERING)


def _fits(column: Column, index: int, below: Sequence[Row], is_required: bool) -> bool:
    """Say whether the cells under a heading look like those of a column."""
    if column.is_label and not is_required:
        names = [row.cell(index) for row in below]
        return all(names[:-1]) and len(set(names)) == len(names)  # the last may be a total
    cells = [row.cell(index) for row in below[:_SAMPLE] if not is_missing(row.cell(index))]
    fitting = sum(is_of_kind(cell, column) for cell in cells)
    return 2 * fitting >= len(cells)


def is_of_kind(cell: str, column: Column) -> bool:
    if isinstance(cell, Uncalculated):
        return True
    if column.kind in ("time", "duration"):
        return is_number(cell) or bool(_TIME.fullmatch(cell))
    if column.kind == "windows":
        return bool(_WINDOW.match(cell))
    if column.kind == "flag":
        return cell.casefold() in YES | NO
    if column.kind == "choice":
        return cell.casefold() in column.choices
    # An amount of money is a number too, for a column that a pattern names beyond doubt.
    return column.kind not in NUMERIC or is_number(cell.strip("€$£ ") if column.pattern else cell)


def misspelled(heading: str, columns: Sequence[Column]) -> Column | None:
    """Find the column that a heading may be a slip of the pen, a plural or a short form for."""
    word = plain(heading)
    spellings = {each: column for column in columns for each in column.headings if len(each) > 3}
    close = difflib.get_close_matches(word, spellings, n=1, cutoff=0.8) if len(word) > 3 else []
    close += [x for x in spellings if sorted(x) == sorted(word) and x[0] == word[0]]
    close += [
        x for x in spellings if len(word) > 2 and x == spellings[x].name and x.startswith(word)
    ]
    return spellings[close[0]] if close else None
