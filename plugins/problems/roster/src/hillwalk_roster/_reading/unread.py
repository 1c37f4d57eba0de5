"""Warns of the user's own columns that seem to change what a row means."""

from __future__ import annotations

import re

from hillwalk_tables import Columns, folded

_REMARK = re.compile(r"\b(note|comment|remark|description|explanation|reason|source)s?\b")
_STATUS = "status|approved|approval|active|enabled"
# By table, the words of such a heading, and what the reader does without its column.
_DOUBTS = {
    "staff": (
        r"(un)?availab\w+|off|nights?|weekends?|only|active|leaving|(start|end) date",
        'state it under "may work", or in the leave, the wishes or the rules',
    ),
    "leave": (
        f"{_STATUS}|days|duration|length|shifts?|half",
        'every row counts, for whole days from "first" to "last"',
    ),
    "wishes": (
        f"{_STATUS}|to|until|end|last",
        'every row counts, on the days under "day", which can be a range FIRST..LAST',
    ),
    "rules": (
        f"{_STATUS}|per|period|unit|window|(week)?days?|weeks?|dates?|from|to|until|when|except",
        "every row holds as its rule is named, in the whole period; the weight 0 lifts one",
    ),
}


def doubt_others(columns: Columns, table: str) -> None:
    """Have such columns named in a warning, unless something reads them after all."""
    if table in _DOUBTS:
        words, why = _DOUBTS[table]
        for index in columns.others():
            heading = folded(columns.header.cell(index)).replace("_", " ")
            if re.search(rf"\b({words})\b", heading) and not _REMARK.search(heading):
                columns.only(index, "other").pass_over("other", why=why)


def doubt_skills(columns: Columns, skills: list[str]) -> None:
    """Do the same for each column of the cover that is headed by a skill."""
    known = {folded(skill).removesuffix("s") for skill in skills}
    for index in columns.others():
        if not known.isdisjoint(x.removesuffix("s") for x in _spellings(columns, index)):
            why = 'give the need of a skill a row of its own, with a column "skill"'
            columns.only(index, "other").pass_over("other", why=why)


def _spellings(columns: Columns, index: int) -> list[str]:
    heading = folded(columns.header.cell(index))
    return [heading, *heading.split()]
