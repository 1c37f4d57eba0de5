"""The problem as the modules of its plan see it, so that they need not import it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from hillwalk import Array
from hillwalk_ranking._letor import Query


class RankingView(Protocol):
    """What describing a plan and reading it back needs of `Ranking`."""

    size: int
    labels: Sequence[str | int] | None
    queries: list[Query]
    highest: Any
    preferences: Array
    gains: Array
    rows: Array
    first: Array
    last: Array
    svm_scores: Array

    def item_names(self) -> Sequence[str | int]: ...

    def by_query(self, values: Array) -> list[Array]: ...
