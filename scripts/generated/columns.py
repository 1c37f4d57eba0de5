"""Each problem's tables and columns, from their declarations."""

from collections.abc import Sequence

from generated import catalog
from hillwalk import Entry
from hillwalk_tables import Column, Layout, _manual

_HEAD = f"""# Tables and columns

{catalog.NOTICE}

These are the tables that each problem reads. [Input files](files.md) says how headings are matched,
and what happens to any other column. A problem's first table is its main one. A further table is a
sheet or a file with that name beside it, or the file that the parameter of that name gives.
"""


def _row(column: Column) -> list[str]:
    cells = (_manual.holds, _manual.meaning, _manual.if_blank, _manual.other_headings)
    return [f"`{column.name}`", *(cell(column) for cell in cells)]


def _form(layout: Layout) -> str:
    titles = ["Column", "Holds", "Meaning", "If blank", "Other headings"]
    table = "\n" + catalog.table(titles, map(_row, layout.columns)) if layout.columns else ""
    return f"**`{layout.name}`**: {_manual.about(layout)}\n{table}"


def text() -> str:
    sharing: list[tuple[Sequence[Layout], list[Entry]]] = []
    for entry in sorted(catalog.entries("encoding"), key=lambda each: each.name):
        if layouts := getattr(entry.target, "layouts", ()):
            if all(layouts != each for each, _ in sharing):
                sharing.append((layouts, []))
            next(entries for each, entries in sharing if each == layouts).append(entry)
    sections = [
        f"## {', '.join(catalog.link(each.name, each.plugin) for each in entries)}\n\n"
        + "\n".join(map(_form, layouts))
        for layouts, entries in sharing
    ]
    return "\n".join([_HEAD, *sections])
