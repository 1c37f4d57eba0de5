"""The first sheet of a plan's workbook: the key figures, the score by rule, and what is broken."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from hillwalk import Cell, Verdict
from hillwalk_plans._cells import decimals_of
from hillwalk_plans._sheets import HEADING, Styles, number_formats, width_of, write_cell
from hillwalk_tables import NOT_READ_BACK

_MOST_SENTENCES = 10_000
_LONGEST_SENTENCE = 2000
_WIDTHS = (30, 20, 12, 50)
_LINE_HEIGHT = 15
_RED = "#B3261E"


class _Summary:
    """Writes blocks under each other, with a blank row between two."""

    def __init__(self, sheet: Any, styles: Styles) -> None:
        self._sheet = sheet
        self._styles = styles
        self._row = 0

    def title(self, text: str) -> None:
        write_cell(self._sheet, 0, 0, text, self._styles(bold=True, font_size=14))
        self._row = 1

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """Write a table whose first column has names. A row that ends with True is a warning."""
        self._heading(headings)
        for *cells, is_alarming in rows:
            color = {"font_color": _RED, "bold": True} if is_alarming else {}
            for column, cell in enumerate(cells):
                shown = number_formats([cell], decimals_of([cell])).get(type(cell), "General")
                if type(cell) in (int, float):
                    shown = "#,##0" if shown == "General" else f"#,##{shown}"
                is_long = isinstance(cell, str) and len(cell) > _WIDTHS[1] and column == 1
                is_figure = (column == 1 and not is_long) or type(cell) is int
                align = {"align": "right"} if is_figure else {"indent": int(column > 0)}
                style = self._styles(num_format=shown, **align, **color)
                write_cell(self._sheet, self._row, column, cell, style)
            self._row += 1

    def sentences(self, heading: str, sentences: Sequence[str]) -> None:
        if not sentences:
            return
        self._heading([heading])
        more = len(sentences) - _MOST_SENTENCES
        style = self._styles(num_format="@", text_wrap=True, valign="top")
        for sentence in [*sentences[:_MOST_SENTENCES], *[f"and {more:,} more"] * (more > 0)]:
            text = sentence[:_LONGEST_SENTENCE]
            self._sheet.merge_range(self._row, 0, self._row, len(_WIDTHS) - 1, "", style)
            write_cell(self._sheet, self._row, 0, text, style)
            # Spreadsheets do not fit the height of merged cells by themselves.
            self._sheet.set_row(
                self._row, _LINE_HEIGHT * (math.ceil(len(text) / sum(_WIDTHS)) or 1)
            )
            self._row += 1

    def _heading(self, headings: Sequence[str]) -> None:
        self._row += 1
        for column in range(len(_WIDTHS)):
            heading = headings[column] if column < len(headings) else ""
            is_figure = heading in ("Value", "Cost", "Breaches", "Rows")
            style = self._styles(**HEADING, align="right" if is_figure else "left")
            write_cell(self._sheet, self._row, column, heading, style)
        self._row += 1


def write_summary(sheet: Any, verdict: Verdict, titles: Sequence[str], styles: Styles) -> None:
    """Fill the summary. ``titles`` are those of the sheets of the plan's tables."""
    plan = verdict.description
    summary = _Summary(sheet, styles)
    summary.title(plan.title)
    figures = [
        [each.name, each.value, each.unit or None, each.name == "feasible" and not each.value]
        for each in plan.key_figures
    ]
    summary.table(["Key figure", "Value"], figures)
    # `verify` finds this table by its headings, to say what an edit has changed.
    score: list[list[Cell]] = []
    for rule in plan.rules:
        is_broken = rule.cost is None and bool(rule.breaches)
        state = None if rule.cost is not None else "broken" if is_broken else "kept"
        count = rule.breach_count if rule.breaches or rule.cost is None else None
        score.append([rule.name, rule.cost, count, state, is_broken])
    summary.table(["Rule", "Cost", "Breaches"], score)
    if parameters := verdict.parameters:
        # `verify` and a revision find this table too, to tell of a parameter that was forgotten.
        summary.table(["Planned with", "Value"], [[*each, False] for each in parameters.items()])
    editing = "edit this sheet; hillwalk verify and --start read it"
    sheets = [
        [title, len(table.rows), None, editing if table.editable else NOT_READ_BACK, False]
        for table, title in zip(plan.tables, titles, strict=True)
    ]
    summary.table(["Sheet", "Rows"], sheets)
    for rule in sorted(plan.rules, key=lambda rule: rule.cost is not None):
        summary.sentences(f"Breaches of the rule: {rule.name}", rule.first_breaches())
    summary.sentences("Left out", plan.left_out)
    summary.sentences("Not used in planning", verdict.unread)
    summary.sentences("Assumed in reading the input", verdict.warnings)
    names = [
        *(each.name for each in plan.key_figures),
        *(each.name for each in plan.rules),
        *titles,
    ]
    first_width = max(_WIDTHS[0], *(width_of(name) + 2 for name in names))
    for column, width in enumerate([min(first_width, 60), *_WIDTHS[1:]]):
        sheet.set_column(column, column, width)
    sheet.hide_gridlines(2)
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 0)
