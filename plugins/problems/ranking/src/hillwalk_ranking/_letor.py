"""The SVMlight and LETOR format: ``label qid:Q 1:value 2:value ... # comment`` for each page."""

from __future__ import annotations

import itertools
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, quote, warn

_MOST_FEATURES = 10_000
_MOST_VALUES = 2**27
_PAGE = re.compile(r"(\S++)\s++qid:(\S++)((?:\s++[0-9]{1,5}:[-+.0-9eE]++)*+)\s*+")
_NAME = re.compile(r"docid\s*=\s*(\S+)")


class Query(NamedTuple):
    """A query's pages, with a label and a row of features for each.

    A page that nobody has judged has the label NaN, which is neither above nor below any other.
    """

    name: str
    pages: list[str]
    labels: Array
    features: Array

    def judged(self) -> Query:
        """Give the query with only the pages that have a label."""
        kept = ~np.isnan(self.labels)
        pages = list(itertools.compress(self.pages, kept))
        return Query(self.name, pages, self.labels[kept], self.features[kept])


def is_letor(text: str) -> bool:
    return bool(re.search(r"^[^\S\n]*+\S++[^\S\n]++qid:", text[:100_000], re.MULTILINE))


def read(text: str, path: Path) -> list[Query]:
    """Give the queries in the order of their first pages. A feature that is left out is 0."""
    found: dict[str, list[tuple[str | None, float, Array]]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        data, _, comment = line.strip().partition("#")
        if data:
            query, label, pairs = _read_page(data, path, number)
            named = _NAME.search(comment)
            found.setdefault(query, []).append((named and named[1], label, pairs))
    everything = [pairs for pages in found.values() for _, _, pairs in pages]
    width = int(max((pairs[:, 0].max(initial=0) for pairs in everything), default=0)) + 1
    if not everything or width * len(everything) > _MOST_VALUES:
        raise InputError(f"expected pages, with at most {_MOST_VALUES:,} features in all", path)
    queries = [_query(name, pages, width) for name, pages in found.items()]
    _mark_unjudged(queries, path)
    return queries


def _mark_unjudged(queries: list[Query], path: Path) -> None:
    """LETOR's grades count from 0, and -1 is no grade. In SVMlight's files any number is one."""
    labels = np.concatenate([query.labels for query in queries])
    others = labels[labels != -1]
    if len(others) == len(labels) or (others < 0).any() or (others % 1).any():
        return
    if set(others.tolist()) == {1}:
        advice = "in LETOR's files it means unjudged, and such pages are then best removed"
        warn(f"the only labels are 1 and -1, so -1 is read as not relevant; {advice}", path)
        return
    for query in queries:
        query.labels[query.labels == -1] = np.nan
    count = len(labels) - len(others)
    message = f"{count:,} pages have the label -1, so they are unjudged: none teaches or is scored"
    warn(message, path, calm=True)


def _read_page(data: str, path: Path, line: int) -> tuple[str, float, Array]:
    page = _PAGE.fullmatch(data)
    try:
        pairs = page[3].replace(":", " ").split() if page else []
        numbers = np.array([page[1], *pairs] if page else [], float)
    except ValueError:
        numbers = np.zeros(0)
    if not (page and len(numbers)) or np.isnan(numbers[0]) or (np.abs(numbers) >= 1e100).any():
        wanted = 'a label, a query and numbered features, as in "2 qid:7 1:0.3 2:0.5"'
        hint = "; LETOR's MIN version has numbers in place of NULL" * ("NULL" in data)
        raise InputError(f"expected {wanted}, got {quote(data)}{hint}", path, line)
    if numbers[1::2].max(initial=0) > _MOST_FEATURES:
        raise InputError(f"expected features numbered up to {_MOST_FEATURES:,}", path, line)
    if len(set(numbers[1::2].tolist())) < len(numbers) // 2:
        raise InputError("expected each feature at most once on a line", path, line)
    return page[2], numbers[0], numbers[1:].reshape(-1, 2)


def _query(name: str, pages: list[tuple[str | None, float, Array]], width: int) -> Query:
    features = np.zeros((len(pages), width))
    for row, (_, _, pairs) in zip(features, pages, strict=True):
        row[pairs[:, 0].astype(np.int64)] = pairs[:, 1]
    names = list(dict.fromkeys(page for page, _, _ in pages if page))
    if len(names) < len(pages):
        names = [str(page + 1) for page in range(len(pages))]
    return Query(name, names, np.array([label for _, label, _ in pages]), features)


def generate(queries: int, pages: int, features: int, rng: np.random.Generator) -> str:
    """Make pages whose features are noisy views of a hidden relevance, graded 0, 1 or 2."""
    if min(pages, features) < 1 or queries * pages * features > 10**7:
        raise InputError("expected at least one page and feature, and at most 10,000,000 values")
    loadings = rng.uniform(-0.1, 0.6, features)
    lines = []
    for query in range(queries):
        hidden = rng.normal(size=pages)
        grades = np.digitize(hidden + rng.normal(size=pages), [0.9, 2.2])
        values = hidden[:, None] * loadings + rng.normal(size=(pages, features))
        values = (values - values.min(axis=0)) / np.maximum(np.ptp(values, axis=0), 1e-9)
        for grade, row in zip(grades.tolist(), values.tolist(), strict=True):
            listed = " ".join(f"{index}:{value:.3f}" for index, value in enumerate(row, 1))
            lines.append(f"{grade} qid:{query + 1} {listed}\n")
    return "".join(lines)
