"""What each neighborhood did for the search.

Figures compare only among the neighborhoods of one slot of the recipe, so each slot has a table.
"""

from __future__ import annotations

import re

import numpy as np
from matplotlib.ticker import PercentFormatter

from hillwalk_report._blocks import Block, Chart, Table, Text
from hillwalk_report._charts import COLORS, label, panels
from hillwalk_report._stored import Document

_MOST_BARS = 40
# These slots hold perturbations. Without trials, their rows judge each move by its own change of
# score, which says nothing. Results of the first release have such rows.
_PERTURBING = ("ruin", "recreate", "perturbation")
_TRIALS = (
    "A trial is an iteration, or a child, that an operator took part in. It improves if it ends "
    "better than the solution, or the first parent, that it began with. Operators that work "
    "together are each credited with the whole outcome, so the tables do not add up."
)
_MOVES = "Each move that was made is judged by its own change of score."
_NESTED = (
    "This search runs inside another. If it starts from perturbed or new solutions, most of its "
    "gain is only the way back from those."
)
_UNJUDGED = "This result does not record what these moves led to."
_GAINS = (
    "The gross gain is the fall in cost, summed over the improvements. Most of it may only win "
    "back what the search gave up by accepting worse solutions. A new best is one of the whole run."
)


def neighborhoods(trace: Document) -> list[Block]:
    slots: dict[str, list[Document]] = {}
    for row in trace.get("moves") or []:
        slots.setdefault(re.sub(r"(\.of|\.\d+)*$", "", row["place"]), []).append(row)
    if not slots:
        return []
    judged = {slot: rows for slot, rows in slots.items() if _is_judged(slot, rows)}
    blocks = _shares({slot: rows for slot, rows in judged.items() if len(rows) > 1})
    said = set()
    for slot, rows in slots.items():
        table, note = _table(slot, rows) if slot in judged else _counts(rows)
        blocks += [Text(slot, "h3"), *[Text(note, "small")] * (note not in said), table]
        said.add(note)
    return [*blocks, *[Text(_GAINS, "small")] * bool(judged)]


def uses(row: Document) -> float:
    """Return how often a neighborhood was judged: its trials, or else its moves."""
    return float(row["made"] if row.get("trials") is None else row["trials"])


def _has_trials(rows: list[Document]) -> bool:
    return any(row.get("trials") is not None for row in rows)


def _is_judged(slot: str, rows: list[Document]) -> bool:
    return _has_trials(rows) or slot.rpartition(".")[2] not in _PERTURBING


def _names(rows: list[Document]) -> list[str]:
    """Name each neighborhood, with the end of its place if another has the same name."""
    names = [row["use"] for row in rows]
    return [
        f"{name} ({row['place'].rpartition('.')[2]})" if names.count(name) > 1 else name
        for name, row in zip(names, rows, strict=True)
    ]


def _table(slot: str, rows: list[Document]) -> tuple[Table, str]:
    cells = [
        [name, uses(row), row["improving"], _share(row), row["records"], round(row["gain"], 2)]
        for name, row in zip(_names(rows), rows, strict=True)
    ]
    outcomes = ["Improving", "Success rate", "New bests", "Gross gain"]
    if _has_trials(rows):
        return Table(["Operator", "Trials", *outcomes], cells), _TRIALS
    note = f"{_MOVES} {_NESTED}" if slot.count(".") > 1 else _MOVES
    return Table(["Neighborhood", "Moves made", *outcomes], cells), note


def _share(row: Document) -> str:
    share = 100 * row["improving"] / (uses(row) or 1)
    return "< 0.01%" if 0 < share < 0.01 else f"{share:.2f}%"


def _counts(rows: list[Document]) -> tuple[Table, str]:
    cells = [[name, row["made"]] for name, row in zip(_names(rows), rows, strict=True)]
    return Table(["Operator", "Moves made"], cells), _UNJUDGED


def _shares(slots: dict[str, list[Document]]) -> list[Block]:
    """Chart each neighborhood's share of its slot's totals, with a color for each slot."""
    names = [
        f"{slot.rpartition('.')[2]}: {name}" if len(slots) > 1 else name
        for slot, rows in slots.items()
        for name in _names(rows)
    ]
    if not 0 < len(names) <= _MOST_BARS:
        return []
    figure, grid = panels(4, 0.5 + 0.3 * len(names), columns=4, sharey=True)
    first = 0
    for index, rows in enumerate(slots.values()):
        figures = np.array(
            [[uses(x), x["improving"], x["records"], x["gain"]] for x in rows], float
        )
        for axes, values in zip(grid, figures.T, strict=True):
            shares = values / (values.sum() or 1)
            axes.barh(first + np.arange(len(rows)), shares, color=COLORS[index % len(COLORS)])
        first += len(rows)
    for axes, title in zip(grid, ("Uses", "Improving", "New bests", "Gross gain"), strict=True):
        axes.set(xlim=(0, 1), xticks=(0, 0.5, 1))
        axes.set_title(title, fontsize="medium")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    grid[0].set_yticks(range(len(names)), list(map(label, names)))
    grid[0].invert_yaxis()
    caption = "Each neighborhood's share among those that the search chooses between."
    return [Chart("neighborhoods", figure, caption)]
