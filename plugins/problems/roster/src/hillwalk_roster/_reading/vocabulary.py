"""The rules that a table can name, and the words that planners have for them."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple, TypeAlias

from hillwalk_roster._instance import Kind

Side: TypeAlias = Literal["least", "most"]
SIDES: dict[Side, tuple[str, ...]] = {
    "least": ("least", "min", "minimum", "at least"),
    "most": ("most", "max", "maximum", "at most"),
}
COVER = "cover"
WISHES = "wishes"


class Wording(NamedTuple):
    """What a rule's name stands for.

    Attributes
    ----------
    kind
        What it measures, or None if it only gives the weight of another table's rows.
    counts
        The options that it is about, unless a row names its shifts.
    takes
        The limits that a row can give.
    is_fair
        Whether its limits are each person's share of the cover. A most then widens them.
    """

    kind: Kind | None
    synonyms: tuple[str, ...] = ()
    counts: Literal["working", "nights", "off"] = "working"
    takes: tuple[Side, ...] = ("least", "most")
    is_fair: bool = False


def _in_a_row(*nouns: str) -> tuple[str, ...]:
    return tuple(x for noun in nouns for x in (f"consecutive {noun}", f"{noun} in a row"))


def _weekly(noun: str) -> tuple[str, ...]:
    return f"{noun} per week", f"weekly {noun}", f"{noun} in a week", f"{noun}/week"


def _fair(kind: Kind, noun: str) -> Wording:
    synonyms = (f"fair share of {noun}", f"even {noun}", f"equal {noun}")
    return Wording(kind, synonyms, "nights" if noun == "nights" else "working", ("most",), True)


RULES = {
    "shifts": Wording(Kind.SHIFTS, ("total shifts", "days worked", "working days")),
    "nights": Wording(Kind.SHIFTS, ("night shifts", "total nights"), "nights"),
    "hours": Wording(Kind.HOURS, ("total hours", "hours worked", "working hours")),
    "shifts a week": Wording(Kind.WEEKLY_SHIFTS, (*_weekly("shifts"), "days a week")),
    "nights a week": Wording(Kind.WEEKLY_SHIFTS, _weekly("nights"), "nights"),
    "hours a week": Wording(Kind.WEEKLY_HOURS, _weekly("hours")),
    "days in a row": Wording(Kind.RUN, _in_a_row("days", "shifts", "working days")),
    "nights in a row": Wording(Kind.RUN, _in_a_row("nights"), "nights"),
    "days off in a row": Wording(Kind.RUN, _in_a_row("days off", "free days"), "off"),
    "weekends": Wording(Kind.WEEKENDS, ("weekends worked", "working weekends")),
    "whole weekends": Wording(
        Kind.WHOLE_WEEKENDS, ("complete weekends", "full weekends", "no split weekends"), takes=()
    ),
    "rest": Wording(Kind.REST, ("rest between shifts", "rest hours"), takes=("least",)),
    "successions": Wording(
        Kind.SUCCESSION, ("forbidden successions", "not followed by", "forbidden"), takes=()
    ),
    "fair shifts": _fair(Kind.SHIFTS, "shifts"),
    "fair nights": _fair(Kind.SHIFTS, "nights"),
    "fair hours": _fair(Kind.HOURS, "hours"),
    "fair weekends": _fair(Kind.WEEKENDS, "weekends"),
    "apart": Wording(Kind.APART, ("not together", "never together", "not with"), takes=()),
    "together": Wording(Kind.TOGETHER, ("work together", "always together"), takes=()),
    "only with": Wording(Kind.ONLY_WITH, ("supervised by", "works only with"), takes=()),
    COVER: Wording(None, ("coverage", "demand"), takes=()),
    WISHES: Wording(None, ("requests", "preferences"), takes=()),
}


def _bare(text: str) -> str:
    """Give words without their case, their punctuation and the s of a plural."""
    return "".join(word.removesuffix("s") for word in re.findall(r"[^\W_]+", text.casefold()))


_NAMED: dict[str, tuple[str, Side | None]] = {
    _bare(f"{word} {spelling}"): (name, side)
    for name, wording in RULES.items()
    for spelling in (name, *wording.synonyms)
    for side, words in ((None, ("",)), *SIDES.items())
    for word in words
}


def rule_named(text: str) -> tuple[str, Side | None] | None:
    """Find the rule that a cell names, and the side that it may begin with, as "max hours" does."""
    return _NAMED.get(_bare(text))
