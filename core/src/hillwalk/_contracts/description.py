"""A solution in its users' words. Every output is a rendering of one such description."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from hillwalk._contracts.cells import Cell, as_cell, as_cells, as_json
from hillwalk._errors import PluginError, quote
from hillwalk._values.score import Array

_COLOR = re.compile("#[0-9a-fA-F]{6}")


def _as_list(items: Iterable[Any]) -> list[Any]:
    return [items] if isinstance(items, str) else list(items)


def _as_rows(rows: Any) -> list[list[Any]]:
    return list(map(as_cells, rows))


def _fault_of_colors(colors: object) -> str | None:
    if not isinstance(colors, Mapping):
        return f"needs colors that map texts to fills, got {quote(colors)}"
    for text, fill in colors.items():
        if not isinstance(text, str):
            return f"has a color for {quote(text)}, which is not text"
        if not (isinstance(fill, str) and _COLOR.fullmatch(fill)):
            return f'needs a color such as "#2a6f97" for {quote(text)}, got {quote(fill)}'
    return None


@attrs.frozen
class KeyFigure:
    """One of the few figures by which a user judges a plan.

    Parameters
    ----------
    name
        What it is, in lower case, such as ``"vehicles used"``.
    value
        Its value, of any type that a `PlanTable` can hold.
    unit
        The unit of a number, such as ``"km"`` or ``"%"``, if the instance states one.
    """

    __public__ = "name value unit __init__"

    name: str
    value: Cell = attrs.field(converter=as_cell)
    unit: str = ""


@attrs.frozen
class Rule:
    """A line of the score: a term of the objective, or a hard rule.

    Parameters
    ----------
    name
        What the rule is about, in lower case, such as ``"capacity"``.
    cost
        Its share of the objective, or None for a hard rule. The shares add up to the objective.
    breaches
        Who or what breaks the rule, a sentence each. A hard rule without any is kept.
    unlisted
        How many further breaches there are, if they are too many to write out.
    """

    __public__ = "name cost breaches unlisted __init__ breach_count first_breaches"

    name: str
    cost: float | None = attrs.field(default=None, converter=as_cell)
    breaches: Sequence[str] = attrs.field(default=(), converter=_as_list)
    unlisted: int = attrs.field(default=0, kw_only=True, repr=False)

    @property
    def breach_count(self) -> int:
        """How often the rule is broken, whether or not each breach is listed."""
        return len(self.breaches) + self.unlisted

    def first_breaches(self, most: int | None = None) -> list[str]:
        """Return up to ``most`` of the listed breaches, and then a line that counts the rest."""
        shown = list(self.breaches[:most])
        more = self.breach_count - len(shown)
        return shown + [f"and {more:,} more"] * (more > 0)


@attrs.frozen
class PlanTable:
    """A named table of a plan, such as the visits of all vehicles.

    Parameters
    ----------
    name
        What its rows are, in lower case, such as ``"visits"``.
    columns
        The headings, which must differ.
    rows
        The cells of each row. A cell is text, a number, a bool, a ``date``, a ``datetime``, or None
        for a blank. A ``timedelta`` is a duration, or a clock time that may pass 24:00.
    units
        The unit of each column of numbers that has one, by heading.
    by
        The columns that say whose a row is, such as ``["vehicle"]``. A page can show and print the
        rows of one such owner alone.
    sources
        For each of the instance's tables that the rows are about, by its declared name: the index
        of each row's counterpart among that table's rows of data, or None if it has none. The
        columns of that table that the problem did not read are then added to this one.
    shapes
        For a layer of a map, each row's x and y or its line of such points, longitude first.
    editable
        Whether the problem's ``read_solution`` reads this table back. It is then the CSV file, and
        the sheet that a planner can edit. At most one table of a description is editable.
    given
        The columns that are the user's own, whose numbers are shown as they are and not rounded.
    colors
        The fill ``"#rrggbb"`` of the cells that have a text, by that text, as in a grid of people
        by days. The first column stays plain, as do those in ``by``, ``given`` and ``units``.
    """

    __public__ = (
        "name columns rows units by sources shapes editable given colors __init__ records headings"
    )

    name: str
    columns: Sequence[str] = attrs.field(converter=_as_list)
    rows: Sequence[Sequence[Cell]] = attrs.field(converter=_as_rows, repr=False)
    units: Mapping[str, str] = attrs.field(factory=dict, kw_only=True)
    by: Sequence[str] = attrs.field(default=(), kw_only=True)
    sources: Mapping[str, Sequence[int | None] | Array] = attrs.field(
        factory=dict, kw_only=True, repr=False, eq=False
    )
    shapes: Sequence[Array] | Array | None = attrs.field(
        default=None, kw_only=True, repr=False, eq=False
    )
    editable: bool = attrs.field(default=False, kw_only=True)
    given: Sequence[str] = attrs.field(default=(), kw_only=True)
    colors: Mapping[str, str] = attrs.field(factory=dict, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        if fault := self._fault():
            raise PluginError(f"the table {quote(self.name)} of a description {fault}")

    def _fault(self) -> str | None:
        if not all(isinstance(heading, str) for heading in self.columns):
            return "has a heading that is not text"
        if len(set(self.columns)) < len(self.columns):
            return "has two columns with one heading"
        for row in (row for row in self.rows if len(row) != len(self.columns)):
            return f"has {len(self.columns)} columns, and a row of {len(row)} cells"
        for heading in (each for each in self.by if each not in self.columns):
            return f"is by {quote(heading)}, which is none of its columns"
        beside = [*self.sources.values(), *([] if self.shapes is None else [self.shapes])]
        if any(len(each) != len(self.rows) for each in beside):
            return "needs an entry for each row in its sources and its shapes"
        return _fault_of_colors(self.colors)

    def records(self) -> list[dict[str, Cell]]:
        """Return a dict for each row, which ``pandas.DataFrame`` takes as it is."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def headings(self) -> list[str]:
        """Return the headings with their units in brackets, as in ``distance (km)``."""
        return [f"{x} ({self.units[x]})" if self.units.get(x) else x for x in self.columns]


@attrs.frozen(kw_only=True)
class Description:
    """What `Problem.describe_solution` returns. Whatever it leaves out gets a plain form.

    Parameters
    ----------
    key_figures
        The figures to show first. The outputs add the objective and whether the plan is feasible.
    tables
        The plan itself, with the most useful table first.
    rules
        The score by rule: each term of the objective and each hard rule, kept or not.
    left_out
        What the plan leaves undone without breaking a hard rule, and why, a sentence each.
    layers
        The tables for a map file, each with ``shapes``. They may also be among ``tables``.
    on_sphere
        Whether the shapes are in degrees of longitude and latitude.
    title
        The heading of every output. By default it has the names of the problem and the file.
    """

    __public__ = "key_figures tables rules left_out layers on_sphere title __init__ to_dict"

    key_figures: Sequence[KeyFigure] = attrs.field(default=(), converter=_as_list)
    tables: Sequence[PlanTable] = attrs.field(default=(), converter=_as_list)
    rules: Sequence[Rule] = attrs.field(default=(), converter=_as_list)
    left_out: Sequence[str] = attrs.field(default=(), converter=_as_list)
    layers: Sequence[PlanTable] = attrs.field(default=(), converter=_as_list)
    on_sphere: bool = False
    title: str = ""

    def __attrs_post_init__(self) -> None:
        if len({table.name for table in self.tables}) < len(self.tables):
            raise PluginError("two tables of a description have one name")
        if sum(table.editable for table in self.tables) > 1:
            raise PluginError("at most one table of a description can be editable")
        for layer in (layer for layer in self.layers if layer.shapes is None):
            raise PluginError(f"the layer {quote(layer.name)} of a description has no shapes")

    def to_dict(self) -> dict[str, Any]:
        """Return all but the layers in JSON's types. Times and dates become text."""
        return {
            "title": self.title,
            "key_figures": [
                {"name": each.name, "value": as_json(each.value), "unit": each.unit}
                for each in self.key_figures
            ],
            "rules": [
                {"name": each.name, "cost": as_json(each.cost), "breaches": list(each.breaches)}
                | ({"unlisted": each.unlisted} if each.unlisted else {})
                for each in self.rules
            ],
            "left_out": list(self.left_out),
            "tables": [
                {
                    "name": each.name,
                    "columns": list(each.columns),
                    "units": {heading: unit for heading, unit in each.units.items() if unit},
                    "by": list(each.by),
                    "editable": each.editable,
                    "rows": [list(map(as_json, row)) for row in each.rows],
                }
                | ({"colors": dict(each.colors)} if each.colors else {})
                for each in self.tables
            ],
        }
