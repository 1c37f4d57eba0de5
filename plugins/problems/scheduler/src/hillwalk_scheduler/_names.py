"""Check the names that formulas look up or compare: each should find what its author meant."""

from __future__ import annotations

import dataclasses
import difflib
import functools
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from hillwalk import quote, warn
from hillwalk_scheduler._memory import Memory
from hillwalk_tables import folded

VALUES, NAMES, MAIN_NAMES = range(3)
"""What a source holds: anything, the names of a table's rows, or those of tasks or resources."""

_PLACEHOLDERS = {"-", "\u2013", "\u2014", "0", "none", "no", "n/a", "na", "null"}
_DENIALS = {"no", "n", "false", "0"}
_MOST_SHOWN = 3
_MOST_EXAMINED = 20
_MOST_TO_SUGGEST_FROM = 2000


@dataclasses.dataclass(eq=False)
class Source:
    """Where a value in a formula comes from: a column, a matrix's edge, or one text in quotes.

    ``cells`` has each value with its text and its line.
    """

    title: str
    path: Path | str
    cells: Sequence[tuple[float, str, int | None]]
    rank: int = VALUES
    is_text: bool = True
    is_literal: bool = False

    @functools.cached_property
    def first(self) -> dict[float, tuple[str, int | None]]:
        """The text and the line of each value, where it first stands."""
        found: dict[float, tuple[str, int | None]] = {}
        for value, text, line in self.cells:
            if not math.isnan(value):
                found.setdefault(value, (text, line))
        return found

    @functools.cached_property
    def spellings(self) -> dict[str, list[float]]:
        """The values whose texts differ only by case or spacing."""
        found: dict[str, list[float]] = {}
        for value, (text, _) in self.first.items():
            found.setdefault(_essence(text), []).append(value)
        return found


class Names:
    """Merges the spellings of a name where there is one reading, and warns of all that is in doubt.

    A name that finds nothing is blank. That is no error, since a table can be sparse on purpose.
    """

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._checked: set[tuple[Source, Source]] = set()
        self.distinct: list[Source] = []
        """The names of rows, no two of which may ever be merged."""

    def look_up(self, keys: Iterable[Source], names: Source, *, may_lack: bool) -> None:
        """Check ``table[key]``. A table that ``may_lack`` rows is one with a row for some keys."""
        for key in keys:
            if may_lack and key.rank == MAIN_NAMES:
                self._check(names, key)
            else:
                self._check(key, names)

    def compare(self, ones: Iterable[Source], others: Sequence[Source]) -> None:
        """Check ``a == b`` or ``a in b``, in which the less authoritative side is the reference."""
        for one in ones:
            for other in others:
                if one is other:
                    self._warn_of_twins(one)
                elif one.is_literal != other.is_literal:
                    self._check(*((one, other) if one.is_literal else (other, one)))
                elif one.rank != other.rank:
                    self._check(*sorted((one, other), key=lambda source: source.rank))
                elif one.is_text and other.is_text and not one.is_literal:
                    self._check(one, other, is_mutual=True)
                    self._check(other, one, is_mutual=True)

    def test(self, sources: Iterable[Source]) -> None:
        """Check ``if cell``, which holds for any text, even for one that says no."""
        for source in (each for each in sources if each.is_text and not each.is_literal):
            denials = (each for each in source.first.values() if each[0].casefold() in _DENIALS)
            for text, line in itertools.islice(denials, 1):
                message = f"{quote(text)} counts as true, since {source.title} is text"
                warn(f"{message}; write only yes and no in that column", source.path, line)

    def _check(self, source: Source, target: Source, *, is_mutual: bool = False) -> None:
        if source is target or (source, target) in self._checked:
            return
        self._checked.add((source, target))
        known = set(map(self._memory.meaning, target.first))
        merged = []
        lost = []
        for value, (text, line) in source.first.items():
            if self._memory.meaning(value) in known or text.casefold() in _PLACEHOLDERS:
                continue
            twin = self._merge(value, source, target)
            if twin is None:
                lost.append((text, line))
            else:
                merged.append((f"{quote(text)} as {quote(twin)}", line))
        if merged:
            pairs = _listed([pair for pair, _ in merged])
            warn(f"read {pairs}, which is in {target.title}", source.path, merged[0][1], calm=True)
        is_apart = len(lost) == len(source.first)
        if is_mutual or target.rank == VALUES:
            # Two sets of values need not be the same, so only a likely slip deserves a word.
            slips = [each for each in lost[:_MOST_EXAMINED] if _nearest(each[0], target)]
            lost = slips or lost * is_apart
        if lost and (target.first or target.rank != VALUES):
            self._warn_of_lost(source, target, lost)

    def _merge(self, value: float, source: Source, target: Source) -> str | None:
        """Merge a value with the one spelling that it has in the target, and give that."""
        essence = _essence(source.first[value][0])
        twins = target.spellings.get(essence, [])
        if len(twins) != 1:
            return None
        meaning = self._memory.meaning
        pair = {meaning(value), meaning(twins[0])}
        # A column of values that has both spellings may well mean two things by them.
        for each in (*self.distinct, *[source] * (target.rank == VALUES)):
            if len(pair) > 1 and pair <= set(map(meaning, each.spellings.get(essence, []))):
                return None
        return target.first[twins[0]][0] if self._memory.merge(value, twins[0]) else None

    def _warn_of_lost(
        self, source: Source, target: Source, lost: list[tuple[str, int | None]]
    ) -> None:
        texts = [quote(text) for text, _ in lost]
        nearest = _nearest(lost[0][0], target)
        subject = _listed(texts) + ("" if source.is_literal else f", in {source.title},")
        message = f"{subject} match{'es' * (len(lost) == 1)} nothing in {target.title}"
        advice = f"; did you mean {quote(nearest)}?" if nearest else ""
        # A model that serves every week can name a kind that this week lacks.
        calm = source.is_literal and target.rank == VALUES and not nearest
        warn(message + advice, source.path, lost[0][1], calm=calm)

    def _warn_of_twins(self, source: Source) -> None:
        if source.rank != VALUES or not source.is_text:
            return
        for values in source.spellings.values():
            if len(set(map(self._memory.meaning, values))) > 1:
                (first, _), (second, line) = (source.first[each] for each in values[:2])
                message = (
                    f"in {source.title}, {quote(second)} counts as another than {quote(first)}"
                )
                warn(f"{message}; if they are one, spell them alike", source.path, line)
                return


def _essence(text: str) -> str:
    """Drop case and spacing, and the zeros that a spreadsheet drops from a number."""
    return re.sub(r"(?<!\d) | (?!\d)|^0+(?=\d+$)", "", folded(text))


def _nearest(text: str, target: Source) -> str:
    """Give the text that another may be a slip for. Room 1 is no slip for Room 2."""
    if twins := target.spellings.get(_essence(text)):
        return target.first[twins[0]][0]
    if len(target.first) > _MOST_TO_SUGGEST_FROM:
        return ""
    digits = re.findall(r"\d+", text)
    texts = {folded(x): x for x, _ in target.first.values() if re.findall(r"\d+", x) == digits}
    close = difflib.get_close_matches(folded(text)[:100], texts, 1, 0.75)
    # Nor is Ward A one for Ward B.
    is_sibling = (
        close and len(text.rsplit(maxsplit=1)[-1]) == 1 and close[0][:-1] == folded(text)[:-1]
    )
    return texts[close[0]] if close and not is_sibling else ""


def _listed(texts: list[str]) -> str:
    more = len(texts) - _MOST_SHOWN
    return ", ".join(texts[:_MOST_SHOWN]) + f" and {more:,} more" * (more > 0)
