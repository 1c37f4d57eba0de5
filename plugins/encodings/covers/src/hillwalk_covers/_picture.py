"""A bar chart of the rows that each chosen column covers."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Array
from hillwalk_covers._description import Coverage
from hillwalk_pictures import ALERT, MAIN, MUTED, legend, name_ticks, plain

_MOST_BARS = 120  # More bars than this have no names and no gaps, and are one shape.
_INCHES_PER_BAR = 0.17


def draw(coverage: Coverage, column_word: str, row_word: str, axes: Any) -> None:
    """Draw a bar for each chosen column, sorted by the number of rows that it alone covers."""
    order = np.lexsort((-coverage.covered, -coverage.alone))
    _bars(axes, coverage.covered[order], MUTED)
    _bars(axes, coverage.alone[order], MAIN)
    axes.set_xlabel(plain(f"{row_word}s covered"))
    if len(order) <= _MOST_BARS:
        name_ticks(axes.yaxis, [coverage.names[each] for each in order.tolist()])
        axes.set_ylabel(plain(f"chosen {column_word}"))
        axes.figure.set_figheight(np.clip(1.6 + _INCHES_PER_BAR * len(order), 3.2, 9))
    else:
        axes.set_ylabel(plain(f"chosen {column_word}s, by rank"))
    axes.set_xlim(0, 1.03 * coverage.covered.max(initial=1))
    axes.set_ylim(max(len(order), 1) - 0.4, -0.6)
    axes.xaxis.get_major_locator().set_params(integer=True)
    legend(axes, {f"by this {column_word} alone": MAIN, "also by others": MUTED}, "covered")
    if uncovered := coverage.uncovered():
        warning = plain(f"{row_word}s not covered: {uncovered:,}")
        axes.text(0.99, 0.02, warning, color=ALERT, ha="right", transform=axes.transAxes)


def _bars(axes: Any, lengths: Array, color: str) -> None:
    if len(lengths) <= _MOST_BARS:
        axes.barh(range(len(lengths)), lengths, color=color)
    else:
        edges = np.arange(len(lengths) + 1) - 0.5
        axes.fill_betweenx(edges, np.append(lengths, 0), step="post", color=color, linewidth=0)
