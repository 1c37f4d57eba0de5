"""What each chosen column gives to a cover."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hillwalk import Array

if TYPE_CHECKING:
    from hillwalk_covers._problem import Cover

_MOST_LABELS = 40
_LONGEST_LABEL = 45


def draw(cover: Cover, values: Array, axes: Any) -> None:
    """Draw a bar of rows for each chosen column, with those first that it alone covers."""
    chosen = np.flatnonzero(values).tolist()
    counts = cover.cover_counts(values)
    covered = [counts[cover.matrix.column(column)] for column in chosen]
    alone = np.array([np.count_nonzero(each == 1) for each in covered])
    order = np.argsort(-alone, kind="stable")
    lines = range(len(chosen))
    word = cover.column_word
    axes.barh(lines, [len(covered[x]) for x in order], color="#c4c4c4", label="also by others")
    axes.barh(lines, alone[order], color="#2a6f97", label=f"by this {word} alone")
    if len(chosen) <= _MOST_LABELS:
        names = [str(name)[-_LONGEST_LABEL:] for name in cover.export(values)]
        axes.set_yticks(lines, [names[x] for x in order], parse_math=False, size=8)
    axes.set(xlabel=f"{cover.row_word}s covered", ylabel=word, ylim=(len(chosen), -1))
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend()
