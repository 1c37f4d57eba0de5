"""Pools of call sequences: a test on each line, perhaps after its name and a colon."""

from __future__ import annotations

import itertools
import math
import re
from pathlib import Path

import numpy as np

from hillwalk import InputError, quote

_NAMED = re.compile(r"(.*?\S):(?:\s+|$)(.*)")


def read(text: str, path: Path) -> tuple[list[str] | None, list[list[str]]]:
    """Give the tests' names, unless none has one, and their calls."""
    tests: dict[str, list[str]] = {}
    named = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        found = _NAMED.fullmatch(line)
        name, calls = found.groups() if found else (str(len(tests) + 1), line)
        if name in tests:
            raise InputError(f"the test {quote(name)} appears again", path, number)
        tests[name] = re.findall(r"[^\s,;]+", calls)
        named = named or bool(found)
        if not tests[name]:
            raise InputError(f"expected the calls of the test {quote(name)}", path, number)
    return list(tests) if named else None, list(tests.values())


def runs_of(calls: list[list[str]], length: int) -> tuple[list[tuple[str, ...]], list[set[int]]]:
    """Number the runs of so many consecutive calls, and give those that each test holds."""
    numbers: dict[tuple[str, ...], int] = {}
    held = [
        {
            numbers.setdefault(tuple(own[first : first + length]), len(numbers))
            for first in range(len(own) - length + 1)
        }
        for own in calls
    ]
    return list(numbers), held


def generate(tests: int, rng: np.random.Generator) -> str:
    """Draw paths through layers of alternative functions. A path can skip a layer."""
    if tests > 10**6:
        raise InputError("expected at most 1,000,000 tests")
    widths = rng.integers(2, 7, 2 + round(math.log2(tests)))
    firsts = widths.cumsum() - widths
    liking = [rng.dirichlet(np.ones(width)) for width in widths]
    drawn = [rng.choice(len(chances), tests, p=chances) for chances in liking]
    kept = rng.random((tests, len(widths))) < 0.75
    kept[:, 0] = True
    paths = map(itertools.compress, (np.transpose(drawn) + firsts + 1).tolist(), kept)
    return "".join(" ".join(f"f{call}" for call in path) + "\n" for path in paths)
