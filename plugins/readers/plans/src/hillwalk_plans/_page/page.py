"""A web page, built block by block."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from hillwalk import Description, Format, InputError, Verdict
from hillwalk_plans._page import markup, picture, tables
from hillwalk_plans._page.markup import asset, element, escaped
from hillwalk_plans._page.plan import Plan

_SCRIPTS = ("elements.js", "listings.js", "sheets.js", "picture.js", "plan.js")


class Page:
    """One HTML file that works offline: a plan, if it has one, and then further blocks.

    All text is escaped, except what `add_markup` gets. The page's content security policy forbids
    every request, and every script but its own.

    Parameters
    ----------
    title
        The page's heading.
    notebook
        Whether to write a fragment for a notebook instead. It has no script and no style sheet,
        and only the first rows of a plan's tables.
    """

    __public__ = """
        picture __init__ show_verdict show_plan add_section add_text add_facts add_table add_figure
        add_markup html
    """

    def __init__(self, title: str, *, notebook: bool = False) -> None:
        self._title = title
        self._is_notebook = notebook
        self._plan: Plan | None = None
        self._blocks: list[str] = []  # those of the latest section, or before any, of the lead
        self._lead = self._blocks
        self._sections: dict[str, list[str]] = {}
        self._styles = [asset("page.css")]
        self._scripts: list[str] = []

    @property
    def picture(self) -> Any:
        """The plan's picture as a matplotlib figure, or None."""
        return self._plan.figure if self._plan else None

    def show_verdict(self, verdict: Verdict) -> None:
        """Begin the page with the plan of ``verdict``, and its picture if the problem has one."""
        try:
            figure = verdict.figure()
        except InputError:
            figure = None
        notes = [*verdict.unread, *verdict.warnings]
        self.show_plan(verdict.description, verdict.feasible, figure, notes)

    def show_plan(
        self, plan: Description, feasible: bool, figure: Any = None, notes: Sequence[str] = ()
    ) -> None:
        """Begin the page with a plan.

        Parameters
        ----------
        plan, feasible
            Its description, and whether it keeps all the hard rules.
        figure
            Its picture as a matplotlib figure, if it has one.
        notes
            What was not read from the instance, or was assumed, a sentence each.
        """
        self._plan = Plan(plan, feasible, figure, notes)

    def add_section(self, heading: str) -> None:
        """Put the blocks that follow under ``heading``, and link to it from the top."""
        self._blocks = self._sections.setdefault(heading, [])

    def add_text(self, text: str, tag: str = "p") -> None:
        """Add some text.

        Parameters
        ----------
        text, tag
            The text, and the element that holds it, such as ``h3``, ``small`` or ``pre``.
        """
        self._blocks.append(element(tag, text))

    def add_facts(self, facts: Mapping[str, str]) -> None:
        """Add ``facts``, which maps the name of each figure to its text."""
        if self._is_notebook:
            self.add_table(list(facts), [list(facts.values())], len(facts))
        else:
            self._blocks.append(markup.facts(facts.items()))

    def add_table(
        self,
        headings: Sequence[str],
        rows: Sequence[Sequence[str]],
        words: int = 1,
        bold: Collection[tuple[int, int]] = (),
    ) -> None:
        """Add a table.

        Parameters
        ----------
        headings, rows
            Its texts.
        words
            How many columns hold words. Those after them hold figures.
        bold
            The row and the column of each cell that stands out.
        """
        columns = [
            tables.Column(
                heading,
                [row[index] for row in rows],
                is_numeric=index >= words,
                bold=[row for row, column in bold if column == index],
            )
            for index, heading in enumerate(headings)
        ]
        self._blocks.append(
            tables.for_notebook(columns) if self._is_notebook else tables.for_page(columns, "Table")
        )

    def add_figure(self, figure: Any, name: str, caption: str) -> None:
        """Add a chart.

        Parameters
        ----------
        figure
            A matplotlib figure.
        name, caption
            What stands in for it where it cannot be seen, and what stands under it.
        """
        image = picture.image(figure, name)
        if not self._is_notebook:
            frame = f'class="chart" tabindex="0" role="region" aria-label="{escaped(name)}"'
            image = f"<div {frame}>{image}</div>"
        self._blocks.append(f"<figure>{image}{element('figcaption', caption)}</figure>")

    def add_markup(self, html: str, style: str = "", script: str = "") -> None:
        """Add HTML that is not escaped, and so must hold no user's text as it was typed.

        Parameters
        ----------
        html, style, script
            The markup, its style sheet, and JavaScript to run once the page is read.
        """
        self._blocks.append(html)
        self._styles.append(style)
        self._scripts += [script] if script else []

    def html(self) -> str:
        """Return the page's text."""
        if self._is_notebook:
            plan = [self._plan.for_notebook()] if self._plan else []
            sections = (x for y, z in self._sections.items() for x in (element("h4", y), *z))
            return "\n".join([element("h3", self._title), *plan, *self._lead, *sections])
        styles = [*self._styles, *[asset("plan.css")] * bool(self._plan)]
        script = self._script()
        return asset("page.html").format(
            title=escaped(self._title),
            digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            style="".join(styles),
            script=script and f"<script>{script}</script>",
            body=self._body(),
        )

    def _body(self) -> str:
        links = []
        sections = []
        for heading, blocks in self._sections.items():
            anchor = escaped(heading.lower().replace(" ", "-"))
            links.append(f'<a href="#{anchor}">{escaped(heading)}</a>')
            sections += [f'<section id="{anchor}">', element("h2", heading), *blocks, "</section>"]
        if not self._plan:
            return "\n".join([*self._lead, f"<nav>{' '.join(links)}</nav>", *sections])
        rest = ['<div class="overall">', *self._lead, *sections, "</div>"]
        return "\n".join([self._plan.for_page(" ".join(links)), *rest])

    def _script(self) -> str:
        """Join the scripts into one for the page's head, which runs before any row is laid out."""
        own = ["".join(map(asset, _SCRIPTS))] * bool(self._plan)
        scripts = [*own, *self._scripts]
        listeners = (f'addEventListener("DOMContentLoaded", () => {{\n{x}}});\n' for x in scripts)
        opening = '"use strict";\ndocument.documentElement.className = "scripted";\n'
        return opening + "".join(listeners) if scripts else ""


class Html(Format):
    """The format ``.html``: a page with the plan alone."""

    def write(self, verdict: Verdict) -> str:
        page = Page(verdict.description.title)
        page.show_verdict(verdict)
        return page.html()
