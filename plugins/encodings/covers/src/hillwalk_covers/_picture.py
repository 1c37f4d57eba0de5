"""A bar chart of the rows that each chosen column covers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array

_MOST_LABELS = 40
_LONGEST_LABEL = 45


def draw(
    covered: Sequence[Array], labels: Sequence[Any], column_word: str, row_word: str, axes: Any
) -> None:
    """Draw a bar for each chosen column, sorted by the number of rows that it alone covers.

    Parameters
    ----------
    covered
        For each chosen column, how many chosen columns cover each of its rows.
    labels
        The names of the chosen columns, in the same order.
    column_word, row_word
        What the problem calls a column and a row.
    axes
        The matplotlib axes to draw on.
    """
    alone = np.array([np.count_nonzero(each == 1) for each in covered])
    order = np.argsort(-alone, kind="stable")
    lines = range(len(covered))
    axes.barh(lines, [len(covered[x]) for x in order], color="#c4c4c4", label="also by others")
    axes.barh(lines, alone[order], color="#2a6f97", label=f"by this {column_word} alone")
    if len(covered) <= _MOST_LABELS:
        names = [str(label)[-_LONGEST_LABEL:] for label in labels]
        axes.set_yticks(lines, [names[x] for x in order], parse_math=False, size=8)
    axes.set(xlabel=f"{row_word}s covered", ylabel=column_word, ylim=(len(covered), -1))
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend()
