"""A report and its blocks, as data. `hillwalk_plans.Page` writes them, and escapes their text."""

from __future__ import annotations

import dataclasses
import html
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from hillwalk_plans import Page

_MOST_ROWS = 2000


def number(value: Any) -> str:
    """Write a value for a table: a whole number in full, a fraction to a few digits."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list):
        return "; ".join(map(number, value))
    if not isinstance(value, int | float) or isinstance(value, bool):
        return str(value)
    if isinstance(value, int) or (abs(value) < 1e15 and value == int(value)):
        return f"{int(value):,}"
    return f"{value:,.2f}" if 100 <= abs(value) < 1e15 else f"{value:.4g}"


class Strong(str):
    """A cell that stands out."""


class Text(NamedTuple):
    """A paragraph, or with the tag ``pre`` lines kept as they are."""

    text: str
    tag: str = "p"

    def add_to(self, page: Page) -> None:
        page.add_text(self.text, self.tag)


class Facts(NamedTuple):
    values: dict[str, Any]

    def add_to(self, page: Page) -> None:
        known = {name: value for name, value in self.values.items() if value is not None}
        page.add_facts({name: number(value) for name, value in known.items()})


class Table(NamedTuple):
    """The first ``words`` columns hold text, and the others figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    words: int = 1

    def add_to(self, page: Page) -> None:
        rows = self.rows[:_MOST_ROWS]
        bold = [
            (row, column)
            for row, cells in enumerate(rows)
            for column, cell in enumerate(cells)
            if isinstance(cell, Strong)
        ]
        page.add_table(self.headings, [list(map(number, row)) for row in rows], self.words, bold)
        if len(self.rows) > _MOST_ROWS:
            page.add_text(f"These are the first {_MOST_ROWS:,} rows of {len(self.rows):,}.")


class Chart(NamedTuple):
    """A matplotlib figure. ``name`` is that of its file, and never comes from a user."""

    name: str
    figure: Any
    caption: str

    def add_to(self, page: Page) -> None:
        page.add_figure(self.figure, self.name.replace("-", " "), self.caption)


class Slider(NamedTuple):
    """The radar's frames, which ``radar.js`` draws."""

    frames: list[dict[str, Any]]

    def add_to(self, page: Page) -> None:
        frames = html.escape(json.dumps(self.frames, separators=(",", ":")), quote=False)
        markup, style, script = (
            Path(__file__).with_name(f"radar.{suffix}").read_text("utf-8")
            for suffix in ("html", "css", "js")
        )
        page.add_markup(f'<div id="radar-frames" hidden>{frames}</div>{markup}', style, script)


Block: TypeAlias = Text | Facts | Table | Chart | Slider


@dataclasses.dataclass
class Report:
    """A page, its first blocks, and sections by heading. Empty sections are left out."""

    page: Page
    lead: list[Block]
    sections: dict[str, list[Block]]

    def figures(self) -> dict[str, Any]:
        """Return the plan's picture and every chart, by the name of its file."""
        blocks = [block for blocks in (self.lead, *self.sections.values()) for block in blocks]
        figures = {block.name: block.figure for block in blocks if isinstance(block, Chart)}
        return ({"solution": self.page.picture} if self.page.picture else {}) | figures

    def html(self) -> str:
        """Add the blocks to the page, and return its text. Call this once."""
        for block in self.lead:
            block.add_to(self.page)
        for heading, blocks in self.sections.items():
            if blocks:
                self.page.add_section(heading)
            for block in blocks:
                block.add_to(self.page)
        return self.page.html()
