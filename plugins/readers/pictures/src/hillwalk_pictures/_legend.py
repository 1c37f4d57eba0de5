"""A legend beside the plot, for any number of entries."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from hillwalk_pictures._text import plain

_MOST_ROWS = 26
_SHORT = 10  # Labels of up to this many characters leave room for a second column.
_ROW_INCHES = 0.165
_MARGIN_INCHES = 1.2


class _Row(NamedTuple):
    label: str
    sample: Any = None
    is_title: bool = False


def legend(axes: Any, entries: Mapping[Any, Any], title: str = "") -> None:
    """Put a legend to the right of a plot. One that is too long ends with "and N more".

    A further call on the same axes puts its entries above the earlier ones.

    Parameters
    ----------
    axes
        The matplotlib axes. Their figure grows if it is too low for the legend.
    entries
        The color or the artist that each label stands for.
    title
        What the entries are, such as ``"vehicle"``.
    """
    if not entries:
        return
    rows = [_Row(title, is_title=True)] if title else []
    rows += [_Row(str(label), sample) for label, sample in entries.items()]
    rows += getattr(axes.get_legend(), "hillwalk_rows", [])
    is_narrow = all(len(row.label) <= _SHORT for row in rows[: 2 * _MOST_ROWS])
    columns = 2 if is_narrow and _MOST_ROWS < len(rows) <= 2 * _MOST_ROWS else 1
    shown = rows
    if len(rows) > columns * _MOST_ROWS:
        more = sum(not row.is_title for row in rows[_MOST_ROWS - 1 :])
        shown = [*rows[: _MOST_ROWS - 1], _Row(f"and {more:,} more")]
    box = axes.legend(
        [_handle(row.sample) for row in shown],
        [plain(row.label) for row in shown],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        ncols=columns,
        fontsize=8,
        frameon=False,
        borderpad=0,
        labelspacing=0.35,
        columnspacing=1,
        handlelength=1.4,
        handletextpad=0.5,
    )
    box.hillwalk_rows = rows
    for row, text in zip(shown, box.get_texts(), strict=True):
        if row.is_title:
            text.set_fontstyle("italic")
    figure = axes.get_figure(root=True)
    needed = _MARGIN_INCHES + _ROW_INCHES * math.ceil(len(shown) / columns)
    figure.set_figheight(max(figure.get_figheight(), needed))


def _handle(sample: Any) -> Any:
    from matplotlib.colors import is_color_like
    from matplotlib.patches import Patch

    if sample is None:
        return Patch(visible=False)
    return Patch(facecolor=sample) if is_color_like(sample) else sample
