"""The words for a declared table, which the manual and ``hillwalk describe`` share."""

from __future__ import annotations

import math
from collections.abc import Sequence

from hillwalk_tables._declared import Column, Layout

_KINDS = {
    "name": "A name",
    "remark": "Text",
    "text": "Text",
    "list": "A list of names",
    "flag": "Yes or no",
    "number": "A number",
    "amount": "A number from 0",
    "count": "A whole number",
    "time": "A time",
    "duration": "A duration",
    "windows": "A span of time such as 8:00-12:00",
}


def code(words: Sequence[str]) -> str:
    """Join some headings or names, each marked as something to be typed exactly."""
    return ", ".join(f"`{word}`" for word in words)


def holds(column: Column) -> str:
    """Say what a column's cells hold."""
    return f"One of {code(column.choices)}" if column.kind == "choice" else _KINDS[column.kind]


def meaning(column: Column) -> str:
    """Say what a column means, and which others it stands in for."""
    several = ["A table can have several such columns."] * column.repeats
    return " ".join([column.help, *several, *_instead(column)])


def if_blank(column: Column) -> str:
    """Say what a blank cell means, or nothing if the column declares no default."""
    if isinstance(column.default, str):
        return column.default
    if column.default is None or math.isnan(column.default):
        return ""
    if column.kind == "flag":
        return "Yes" if column.default else "No"
    return "No limit" if column.default == math.inf else f"{column.default:g}"


def other_headings(column: Column) -> str:
    """List the headings that a column can have besides its name."""
    return code([each for each in (*column.synonyms, *column.if_fitting) if each != column.name])


def about(layout: Layout) -> str:
    """Say what a table holds and needs, apart from its single columns."""
    sentences = [layout.help, *_instead(layout)]
    if layout.required:
        sentences.append(f"It needs {'; or '.join(map(code, layout.required))}.")
    if layout.others:
        sentences.append(f"Each further column stands for one {layout.others}.")
    if layout.synonyms:
        sentences.append(f"Its sheet or file can also be called {code(layout.synonyms)}.")
    return " ".join(sentences)


def guide(layouts: Sequence[Layout]) -> list[tuple[str, list[tuple[str, str]]]]:
    """Give a paragraph for each form of each table, with a line of text for each column."""
    return [
        (
            f"{_title(layout, layouts)}: {about(layout)}",
            [(column.name, _sentences(column, layout)) for column in layout.columns],
        )
        for layout in layouts
    ]


def _title(layout: Layout, layouts: Sequence[Layout]) -> str:
    forms = [each for each in layouts if each.name == layout.name]
    role = "main" if layout.name == layouts[0].name else "further"
    form = f", form {forms.index(layout) + 1} of {len(forms)}" * (len(forms) > 1)
    return f"The {role} table `{layout.name}`{form}"


def _sentences(column: Column, layout: Layout) -> str:
    sets = [names for names in layout.required if column.name in names]
    need = "; optional"
    if sets:
        need = (
            "; required"
            if len(sets) == len(layout.required)
            else "; required unless an alternative is given"
        )
    sentences = [meaning(column), f"{holds(column)}{need}."]
    if blank := if_blank(column):
        sentences.append(f"A blank means {blank.lower()}.")
    if headings := other_headings(column):
        sentences.append(f"Other headings: {headings.replace('`', '')}.")
    return " ".join(sentences)


def _instead(declared: Column | Layout) -> list[str]:
    return [f"It is given instead of {code(declared.instead_of)}."] if declared.instead_of else []
