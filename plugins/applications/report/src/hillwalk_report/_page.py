"""A page and its blocks. All text is escaped here, and nowhere else."""

from __future__ import annotations

import base64
import dataclasses
import hashlib
import html
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from hillwalk_report._charts import printable, saved

_LARGEST_SVG = 1_000_000
_MOST_ROWS = 2000
_FOLDER = Path(__file__).parent


def _escaped(text: str) -> str:
    return html.escape(printable(text))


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

    def html(self) -> str:
        return f"<{self.tag}>{_escaped(self.text)}</{self.tag}>"


class Facts(NamedTuple):
    values: dict[str, Any]

    def html(self) -> str:
        pairs = (
            f"<div><dt>{_escaped(name)}</dt><dd>{_escaped(number(value))}</dd></div>"
            for name, value in self.values.items()
            if value is not None
        )
        return f"<dl>{''.join(pairs)}</dl>"


class Table(NamedTuple):
    """The first ``words`` columns hold text, and the others figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    words: int = 1

    def html(self) -> str:
        body = "\n".join(self._row(row, "td") for row in self.rows[:_MOST_ROWS])
        cut = Text(f"These are the first {_MOST_ROWS:,} rows of {len(self.rows):,}.").html()
        return (
            f'<div class="wide" tabindex="0"><table><thead>{self._row(self.headings, "th")}</thead>'
            f"<tbody>{body}</tbody></table></div>{cut * (len(self.rows) > _MOST_ROWS)}"
        )

    def _row(self, cells: Sequence[Any], tag: str) -> str:
        written = []
        for column, cell in enumerate(cells):
            text = _escaped(number(cell))
            opening = f'{tag} class="word"' if column < self.words else tag
            text = f"<strong>{text}</strong>" if isinstance(cell, Strong) else text
            written.append(f"<{opening}>{text}</{tag}>")
        return f"<tr>{''.join(written)}</tr>"


class Chart(NamedTuple):
    """A matplotlib figure. ``name`` is that of its file, and never comes from a user."""

    name: str
    figure: Any
    caption: str

    def saved(self, kind: str) -> bytes:
        return saved(self.figure, kind)

    def html(self) -> str:
        content = self.saved("svg")
        kind = "svg+xml"
        if len(content) > _LARGEST_SVG or re.search(rb"[\0-\x08\x0b\x0c\x0e-\x1f]", content):
            content = self.saved("png")
            kind = "png"
        source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
        return (
            f'<figure><img alt="{self.name.replace("-", " ")}" src="{source}">'
            f"<figcaption>{_escaped(self.caption)}</figcaption></figure>"
        )


class Slider(NamedTuple):
    """The radar's frames, which ``radar.js`` draws."""

    frames: list[dict[str, Any]]

    def html(self) -> str:
        frames = html.escape(json.dumps(self.frames, separators=(",", ":")), quote=False)
        return f'<div id="radar-frames" hidden>{frames}</div>' + _asset("radar.html")


Block: TypeAlias = Text | Facts | Table | Chart | Slider


@dataclasses.dataclass
class Page:
    """A title, what comes right under it, and sections by heading. Empty ones are left out."""

    title: str
    lead: list[Block]
    sections: dict[str, list[Block]]

    def _blocks(self) -> list[Block]:
        return [block for blocks in (self.lead, *self.sections.values()) for block in blocks]

    def charts(self) -> list[Chart]:
        return [block for block in self._blocks() if isinstance(block, Chart)]

    def html(self) -> str:
        shown = {heading: blocks for heading, blocks in self.sections.items() if blocks}
        anchors = {heading: heading.lower().replace(" ", "-") for heading in shown}
        links = " ".join(f'<a href="#{anchor}">{name}</a>' for name, anchor in anchors.items())
        sections = "\n".join(
            f'<section id="{anchors[heading]}"><h2>{heading}</h2>\n{joined(blocks)}</section>'
            for heading, blocks in shown.items()
        )
        script = _asset("radar.js") * any(isinstance(each, Slider) for each in self._blocks())
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        return _asset("page.html").format(
            title=_escaped(self.title),
            digest=digest,
            style=_asset("page.css"),
            body=f"{joined(self.lead)}\n<nav>{links}</nav>\n{sections}",
            script=script and f"<script>{script}</script>",
        )


def joined(blocks: Sequence[Block]) -> str:
    return "\n".join(block.html() for block in blocks)


def _asset(name: str) -> str:
    return (_FOLDER / name).read_text("utf-8")
