"""OR-Library's layouts, for n items and m rows.

mknap1 and mknapcb: ``n m optimum``, profits, weights, capacities. mknap2: ``m n``, profits,
capacities, weights, optimum. mdmkp: ``n m``, capacity rows, demand rows, six lists of profits.
A file of several problems begins with their count, or in mknap2 has a title for each.
"""

from __future__ import annotations

import itertools
import re
from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, Numbers, note_unread, warn
from hillwalk_mdmkp._files import Knapsack

_MOST = 10**6
_VARIANTS = 6
_TITLE = re.compile(r"^[ \t]*+problem[ \t]++\S++[ \t]*+\n(?=\s*+(\+\+\+|\d++[ \t]++\d++\s))", re.M)
_DECORATION = re.compile(r"^[ \t]*+\+\+\+.*|//.*", re.MULTILINE)
_LINE = re.compile(r"\S.*")


def has_titles(text: str) -> bool:
    """Say whether a text has lines such as ``problem WEING1.DAT``, as mknap2.txt does."""
    return bool(_TITLE.search(text))


def read_orlibrary(text: str, path: Path, index: int, variant: int) -> Knapsack:
    """Read one problem of a file, in whichever layout it has."""
    problems = _titled(text, path) if has_titles(text) else _untitled(text, path)
    if index > len(problems):
        raise InputError(f"has {len(problems)} problems, so problem.index cannot be {index}", path)
    if len(problems) > 1 and index == 1:
        note_unread(f"all but the first of {len(problems)} problems (see problem.index)", path)
    variants = problems[index - 1]
    if variant > len(variants):
        raise InputError(f"has no demand rows, so problem.variant cannot be {variant}", path)
    return variants[variant - 1]


def _titled(text: str, path: Path) -> list[list[Knapsack]]:
    """Read mknap2.txt itself. What comes before the first title is its bibliography."""
    titles = list(_TITLE.finditer(text))
    ends = [*(title.start() for title in titles[1:]), len(text)]
    problems = []
    line = 1
    counted = 0
    for title, end in zip(titles, ends, strict=True):
        line += text.count("\n", counted, title.end())
        counted = title.end()
        numbers = Numbers(_DECORATION.sub("", text[title.end() : end]), path, line)
        problems.append(_rows_first(numbers))
        numbers.finish()
    return problems


def _untitled(text: str, path: Path) -> list[list[Knapsack]]:
    text = _DECORATION.sub("", text) if "//" in text else text
    numbers = Numbers(text, path)
    heads = [len(line[0].split()) for line in itertools.islice(_LINE.finditer(text), 2)]
    count = 1 if heads[:1] in ([2], [3]) else numbers.integer("the number of problems", 1, _MOST)
    if heads[0] == 2 and _is_mknap2(numbers, text, path):
        reader = _rows_first
    else:
        reader = _with_demands if _has_demands(numbers, count, heads) else _without_demands
    problems = [reader(numbers) for _ in range(count)]
    numbers.finish()
    return problems


def _is_mknap2(numbers: Numbers, text: str, path: Path) -> bool:
    """A problem has as many numbers in mknap2's layout as in mknap1's, so only the lines tell."""
    first, second = _sizes(numbers)
    numbers.position = 0
    if numbers.remaining != 3 + first + second + first * second:
        return False
    line_ends = np.cumsum([len(line[0].split()) for line in _LINE.finditer(text)])
    as_mknap1 = [3, *[first] * (1 + second), second]
    as_mknap2 = [2, second, first, *[second] * first, 1]
    fits_mknap1, fits_mknap2 = (
        bool(np.isin(np.cumsum(lists), line_ends).all()) for lists in (as_mknap1, as_mknap2)
    )
    if fits_mknap1 == fits_mknap2:
        warn(
            "fits two of OR-Library's layouts, and is read as mknap2's: the count of rows, then "
            "of items, with the optimum last; for mknap1's, put the items, the rows and the "
            "optimum on the first line",
            path,
        )
    return fits_mknap2 or not fits_mknap1


def _has_demands(numbers: Numbers, count: int, heads: list[int]) -> bool:
    """Tell by the count of numbers, which holds however the lines wrap, or else by the head."""
    start = numbers.position
    left = numbers.remaining
    items, rows = _sizes(numbers)
    numbers.position = start
    with_demands = count * (2 + 2 * rows * (items + 1) + _VARIANTS * items)
    if left in (with_demands, count * (3 + items + rows * (items + 1))):
        return left == with_demands
    return heads[min(start, len(heads) - 1)] == 2


def _sizes(numbers: Numbers) -> tuple[int, int]:
    items = numbers.integer("the number of items", 1, _MOST)
    return items, numbers.integer("the number of rows", 1, _MOST)


def _rows(numbers: Numbers, rows: int, items: int, what: str) -> tuple[Array, Array]:
    weights = numbers.array(rows * items, f"the weights in the {what}").reshape(rows, items)
    return weights, numbers.array(rows, f"the {what}")


def _without_demands(numbers: Numbers) -> list[Knapsack]:
    items, rows = _sizes(numbers)
    numbers.array(1, "the optimum, or 0")
    profits = numbers.array(items, "the profits")
    return [Knapsack(profits, *_rows(numbers, rows, items, "capacities"), np.ones(rows, np.int64))]


def _rows_first(numbers: Numbers) -> list[Knapsack]:
    rows = numbers.integer("the number of rows", 1, _MOST)
    items = numbers.integer("the number of items", 1, _MOST)
    profits = numbers.array(items, "the profits")
    capacities = numbers.array(rows, "the capacities")
    weights = numbers.array(rows * items, "the weights").reshape(rows, items)
    numbers.array(1, "the optimum, or 0")
    return [Knapsack(profits, weights, capacities, np.ones(rows, np.int64))]


def _with_demands(numbers: Numbers) -> list[Knapsack]:
    items, rows = _sizes(numbers)
    both = _rows(numbers, rows, items, "capacities"), _rows(numbers, rows, items, "demands")
    weights, limits = (np.concatenate(pair) for pair in zip(*both, strict=True))
    senses = np.repeat([1, -1], rows)
    return [
        Knapsack(numbers.array(items, "the profits"), weights[:used], limits[:used], senses[:used])
        for used in [rows + 1, rows + rows // 2, 2 * rows] * 2
    ]
