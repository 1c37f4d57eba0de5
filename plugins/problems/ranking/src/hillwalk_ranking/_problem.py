"""The model's files: preferences as a matrix, or as features to learn them from."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    Numbers,
    as_numbers,
    parameter,
    quote,
    read_text,
)
from hillwalk_ranking import _description, _learning, _letor, _picture, _ranks
from hillwalk_ranking._orders import MOST_PREFERENCES, Orders
from hillwalk_tables import Layout, ReadsTables, format_table, peek_text, read_matrix

_LOLIB = re.compile(r"(?:[^\nA-Za-z]*+[A-Za-z][^\n]*+\n)?\s*+(?=\d++[ \t]*+\n)")
_MEMETIC_SIZES = range(30, 601)
_MEMETIC = {
    "use": "genetic:genetic",
    "scheme": "genetic:ring",
    "population": 100,
    "start_population": 10,
    "restart": 10,
    "construction": "permutation:random",
    "recombination": "permutation:position-based",
    "crossover_rate": 1,
    "mutation_rate": 0,
    "improver": {"use": "descent:descent", "neighborhood": "ranking:best-place"},
}


class Ranking(ReadsTables, Orders):
    """Linear ordering: the ranking that agrees with the greatest sum of preferences.

    It reads a matrix of preferences. From a LETOR file it learns them, and ranks each query.
    """

    example = Path(__file__).with_name("examples") / "league.csv"
    trial_evaluations: ClassVar[int] = 150

    training: str | None = parameter(None, "A LETOR file to learn from.")
    held_out: float = parameter(
        0.25,
        "Without one, the last share of the queries is ranked; the rest teach.",
        above=0,
        below=1,
    )
    slack_cost: float = parameter(0.01, "The SVM's cost per unit of slack.", above=0, at_most=1e6)

    layouts = (
        Layout(
            "preferences",
            "A square matrix of how much each row's item should come before each column's.",
        ),
    )

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if _letor.is_letor(text):
            self._learn(_letor.read(text, path), path)
        elif title := _LOLIB.match(text):
            numbers = Numbers(text[title.end() :], path, 1 + title[0].count("\n"))
            size = numbers.integer("the number of items", 1, int(MOST_PREFERENCES**0.5))
            self.load(numbers.array(size * size, "the preferences").reshape(size, size))
            numbers.finish()
        else:
            names, matrix = read_matrix(self.read_table(path), mirror=False)
            self.load(np.where(np.isinf(matrix), 0, matrix))
            self.labels = names

    def load(self, data: Any) -> None:
        matrix = as_numbers(data, "the preferences", 2)
        if matrix.shape[0] != matrix.shape[1] or not matrix.size:
            raise InputError(f"expected a square matrix of preferences, got shape {matrix.shape}")
        np.fill_diagonal(matrix, 0)
        self.take([matrix])
        self.queries: list[_letor.Query] = []

    def _learn(self, queries: list[_letor.Query], path: Path) -> None:
        if self.training:
            source = self.companion(path, self.training)
            teaching = _letor.read(read_text(source, "latin-1"), source)
        elif len(queries) > 1:
            cut = min(max(round(len(queries) * (1 - self.held_out)), 1), len(queries) - 1)
            teaching, queries = queries[:cut], queries[cut:]
        else:
            raise InputError("has one query, so name a file to learn from: problem.training=FILE")
        if sum(len(query.pages) ** 2 for query in queries) > MOST_PREFERENCES:
            raise InputError(f"has more than the limit of {MOST_PREFERENCES:,} pairs of pages")
        width = queries[0].features.shape[1]
        weights = np.append(_learning.learn(teaching, self.slack_cost), np.zeros(width))[:width]
        self.take([_learning.preferences(query.features, weights) for query in queries])
        self.queries = queries
        self.item = "page"
        self.labels = [f"{query.name}: {page}" for query in queries for page in query.pages]
        self.svm_scores = np.concatenate([query.features @ weights for query in queries])

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        kind: Literal["matrix", "letor"] = "matrix",
        pages: int = 20,
        features: int = 46,
    ) -> str:
        if kind == "letor":
            return _letor.generate(size, pages, features, rng)
        if size * size > MOST_PREFERENCES:
            raise InputError(f"expected at most {int(MOST_PREFERENCES**0.5):,} items")
        matrix = rng.integers(0, 100, (size, size)) * ~np.eye(size, dtype=bool)
        return "".join(" ".join(map(str, row)) + "\n" for row in [[size], *matrix.tolist()])

    def defaults(self) -> dict[str, Any]:
        start = {"use": "components:greedy", "focused": True}
        return super().defaults() | {"construction": start, "neighborhood": "ranking:reinsert"}

    def default_search(self, seconds: float) -> Any:
        breeds = len(self.queries) <= 1 and self.size in _MEMETIC_SIZES and seconds < math.inf
        return _MEMETIC if breeds else {"use": "anneal:anneal"}

    def by_query(self, values: Array) -> list[Array]:
        """Give each query's pages in their order, numbered within the query."""
        order = values[np.argsort(self.first[values], kind="stable")] - self.first
        return np.split(order, np.unique(self.last)[:-1])

    def measures(self, values: Array) -> dict[str, float]:
        """Give the mean count of pairs that a query's ranking has against the labels."""
        if not self.queries:
            return {}
        strict = tied = 0
        for query, order in zip(self.queries, self.by_query(values), strict=True):
            labels = query.labels[order]
            strict += _description.discordant_pairs(query, order)
            tied += np.triu((labels[:, None] == labels) & (order[:, None] > order)).sum()
        count = len(self.queries)
        return {"discordant": float(strict / count), "with_ties": float((strict + tied) / count)}

    def export(self, values: Array) -> Any:
        if not self.queries:
            return super().export(values)
        pairs = zip(self.queries, self.by_query(values), strict=True)
        return {query.name: [query.pages[page] for page in order] for query, order in pairs}

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not self.queries:
            return super().parse(solution, partial)
        if not (
            isinstance(solution, Mapping) and all(isinstance(x, list) for x in solution.values())
        ):
            raise InputError(f"expected each query with a list of its pages, got {quote(solution)}")
        pages = [f"{query}: {page}" for query, own in solution.items() for page in own]
        values = super().parse(pages)
        return values[np.argsort(self.first[values], kind="stable")]

    def item_names(self) -> Sequence[str | int]:
        """Give each item's name, which for a page is without its query."""
        pages = [page for query in self.queries for page in query.pages]
        return pages or self.labels or range(1, self.size + 1)

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self, values)

    def format_solution(self, values: Array, suffix: str) -> str:
        return format_table(_description.ranks_table(self, values))

    def read_solution(self, path: Path) -> Any:
        return self.export(_ranks.read_ranks(self, self.read_table(path)))

    def plot(self, values: Array, axes: Any) -> None:
        if len(self.queries) > 1:
            _picture.draw_labels(self.queries, self.by_query(values), axes)
        else:
            gains = self.gains.reshape(self.size, self.size)
            _picture.draw_preferences(gains, values, self.item_names(), axes)
