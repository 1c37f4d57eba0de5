"""What the words in people's headings mean, whatever the problem."""

from __future__ import annotations

import re
import unicodedata


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SPELLINGS = {
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "g": "g gram grams",
    "t": "t ton tons tonne tonnes",
    "lb": "lb lbs pound pounds",
    "l": "l liter liters litre litres",
    "m3": "m3 cbm",
    "m": "m meter meters metre metres",
    "km": "km kilometer kilometers kilometre kilometres",
    "mi": "mi mile miles",
    "ft": "ft foot feet",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "km/h": "kmh kph",
    "mph": "mph",
    "m/s": "mps",
    "mm": "mm",
    "cm": "cm",
    "degrees": "deg degree degrees dd",
    "pieces": "pcs pieces",
    "pallets": "pallet pallets",
    "%": "pct percent",
    "thousands": "k keur kusd thousand thousands",
    "millions": "meur musd million millions",
    "EUR": "eur euro euros",
    "USD": "usd dollar dollars",
    **{code.upper(): code for code in _words("gbp chf jpy cny inr cad aud sek nok dkk pln brl")},
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""Each spelling of a unit, and the unit."""

TIME_UNITS = ("s", "min", "h")
MONEY_UNITS = frozenset(unit for unit in _SPELLINGS if unit.isupper())

FILLERS = _words("in of the value coord coordinate wgs84")
"""Words that add nothing to any heading."""

IDENTIFIERS = _words("id no nr num number name code ref key label place city town node location")
"""Words that add nothing to a heading of names, but make one of numbers an identifier."""

NOTES = _words("note notes comment comments remark remarks description info memo readme")
CONTACTS = _words("zip postal postcode phone tel mobile fax email mail contact rep url website")
REMARKS = (
    NOTES
    | CONTACTS
    | _words(
        "address street city town country state link instructions status color colour zone area "
        "region group class category type kind order rank year month week day date"
    )
)
"""Words that make a heading tell about a thing, rather than give the thing."""

ALTERING = _words(
    "max min maximum minimum per not non no old previous last next second third 2nd 3rd alt other "
    "start end finish closed past"
)
"""Words after which a heading no longer means what the rest of it says."""

NEUTRAL = _words(
    "total gross net planned expected estimated est avg average daily weekly monthly annual today "
    "current required needed ordered requested outbound each our my new "
    "customer client order delivery stop job task item vehicle van truck"
)
"""Words that say whose or how sure a figure is, and leave its meaning as it is."""

_RULES = {
    "pickups": "pickup pickups collection collections collect backhaul backhauls returns",
    "release times": "release released ready available availability earliest",
    "due times": "due deadline latest",
    "time windows": "window windows opens closes opening closing",
    "priorities": "priority prio urgent urgency prize optional mandatory required penalty",
    "loads or capacities": "demand weight volume load quantity qty pallets capacity",
    "skills": "skill skills qualification chilled frozen refrigerated hazardous adr",
    "setup times": "setup setups changeover",
    "precedences": "predecessor predecessors successor successors precedence depends after before",
    "alternatives": "alternative alternatives eligible allowed",
    "costs or profits": "cost costs price fee toll profit",
    "limits": "max min maximum minimum limit budget quota",
    "conflicts": "conflict conflicts coi forbidden excluded incompatible banned",
    "fixed choices": "fixed pinned locked preassigned",
    "breaks": "break breaks lunch",
    "times": "time duration service",
    "depots or vehicles": "depot vehicle vehicles",
    "directions": "oneway twoway direction",
}
RULES = {word: rule for rule, words in _RULES.items() for word in words.split()}
"""Words that name a rule. A column with one of them is never passed over calmly."""

TOTALS = _words("total totals subtotal sum sums summe gesamt totaal totale average avg mean")
YES = _words("yes y true 1 x ✓ ✔")
NO = _words("no n false 0 -") | {""}

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD = re.compile(r"\b(?:m3|wgs84|2nd|3rd)\b|[^\W\d_]+|\d+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|_")
_SIGNS = {
    "€": " eur ",
    "$": " usd ",
    "£": " gbp ",
    "%": " pct ",
    "km/h": " kmh ",
    "pick up": "pickup",
    "pick-up": "pickup",
    "one-way": "oneway",
    "one way": "oneway",
    "two-way": "twoway",
    "two way": "twoway",
}
_NO_UNITS = re.compile(
    r"(?:12|24) ?h\w*|\b[hm]{1,2}(?::[ms]{2})+", re.IGNORECASE
)  # ways to write times
_LONGEST_HEADING = 200


def plain(heading: str) -> str:
    """Give a heading without its case, its punctuation and what it has in brackets."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", heading[:_LONGEST_HEADING].casefold())


def words_of(heading: str, *, brackets: bool = False) -> list[str]:
    """Split a heading into lower-case words. Those in brackets count only if asked for."""
    text = unicodedata.normalize("NFKC", heading[:_LONGEST_HEADING])
    text = _HUMP.sub(" ", text if brackets else _BRACKETS.sub(" ", text)).casefold()
    text = re.sub(r"\bm/s\b", " mps ", text)
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    return _WORD.findall(text)


def heading_words(heading: str, *, brackets: bool = True) -> list[str]:
    """Split a heading into lower-case words, with one spelling for each unit, such as km or min.

    Parameters
    ----------
    heading
        The heading, or a sheet's title.
    brackets
        Whether the words in brackets count.
    """
    words = words_of(_NO_UNITS.sub("", heading[:_LONGEST_HEADING]), brackets=brackets)
    # "Second" is more often a count than a unit.
    return [word if word == "second" else UNITS.get(word, word).lower() for word in words]


def unit_of(heading: str) -> str | None:
    """Return the first unit in the brackets of ``heading``, or else one that ends it, or None."""
    for inside in _BRACKETS.findall(heading[:_LONGEST_HEADING]):
        words = words_of(_NO_UNITS.sub("", inside), brackets=True)
        if unit := next((UNITS[word] for word in words if word in UNITS), None):
            return unit
    words = words_of(_NO_UNITS.sub("", heading[:_LONGEST_HEADING]))
    return UNITS.get(words[-1]) if words else None


def rule_in(words: list[str]) -> str | None:
    """Give the rule that some words name. A last ``min`` is the unit, and notes are no rule."""
    if NOTES.isdisjoint(words) and CONTACTS.isdisjoint(words):
        telling = words[:-1] if words[1:] and words[-1] == "min" else words
        return next((RULES[word] for word in telling if word in RULES), None)
    return None


def is_total(label: str) -> bool:
    """Say whether a label is nothing but a word for a total."""
    return plain(label).removeprefix("grand") in TOTALS


def folded(name: str) -> str:
    """Normalize ``name`` for comparison: its case, spacing, Unicode form and any final period."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())


def key_of(name: str) -> str:
    """Return what all spellings of ``name`` share. A spreadsheet drops a number's leading zeros."""
    return name.lstrip("0") or "0" if name.isdecimal() else folded(name)
