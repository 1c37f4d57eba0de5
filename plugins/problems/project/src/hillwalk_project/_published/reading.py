"""PSPLIB's files, with one mode or several, and Patterson's.

Both number their tasks from 1, and begin and end with a task of no duration.
"""

from __future__ import annotations

import re
from pathlib import Path

from hillwalk import InputError, Numbers, note_unread
from hillwalk_schedules import ALWAYS, Link, Mode, Pool, Statement, Stock, Task

PUBLISHED = "published"
"""The ``source`` of a statement that comes from such a file."""

_FLAGS = re.MULTILINE | re.IGNORECASE
_PSPLIB = re.compile(r"^[ \t]*+(jobs\s++\(incl\. supersource|PRECEDENCE RELATIONS:)", _FLAGS)
_PATTERSON = re.compile(r"\s*+\d++[ \t]++\d++[\d \t]*+$", re.MULTILINE)
_FIRST_NUMBER = re.compile(r"^[ \t]*+[-+]?\d", re.MULTILINE)
_SECTION_END = re.compile(r"^[ \t]*+(\*\*\*|REQUESTS|RESOURCE|PRECEDENCE)", _FLAGS)
_MOST = 10**6
_LARGEST = 10**9


def looks_published(text: str) -> bool:
    return bool(_PATTERSON.match(text) or _PSPLIB.search(text))


def read_published(text: str, path: Path) -> Statement:
    """Read a text that `looks_published`. Raises InputError."""
    return _read_patterson(text, path) if _PATTERSON.match(text) else _read_psplib(text, path)


def _read_patterson(text: str, path: Path) -> Statement:
    """Read the counts, the capacities, and each task's duration, needs and successors."""
    numbers = Numbers(text, path)
    count = numbers.integer("the number of tasks", 1, _MOST)
    pools = numbers.integer("the number of resources", 0, _MOST)
    capacities = numbers.integers(pools, "a capacity", 0, _LARGEST).tolist()
    tasks = []
    links = []
    for task in range(count):
        tasks.append(Task(task + 1, [_mode(numbers, task, pools, 0)]))
        links += _successors(numbers, task, count)
    numbers.finish()
    return _statement(tasks, links, capacities, [])


def _read_psplib(text: str, path: Path) -> Statement:
    count = _setting(text, path, "jobs", 1)
    pools = _setting(text, path, "- renewable", 0)
    stocks = _setting(text, path, "- nonrenewable", 0)
    if doubly := re.search(r"doubly constrained\s*+:\s*+[1-9]", text):
        message = "expected no doubly constrained resource; state it as one of each other kind"
        raise InputError(message, path, _line(text, doubly.start()))

    relations = _section(text, path, "PRECEDENCE RELATIONS")
    mode_counts = []
    links = []
    for task in range(count):
        _expect(relations, "job", task + 1)
        mode_counts.append(relations.integer(f"the number of modes of job {task + 1}", 1, _MOST))
        links += _successors(relations, task, count)
    relations.finish()

    release = _release(text, path)
    requests = _section(text, path, "REQUESTS/DURATIONS")
    tasks = []
    for task, mode_count in enumerate(mode_counts):
        _expect(requests, "job", task + 1)
        modes = []
        for mode in range(1, mode_count + 1):
            _expect(requests, "mode", mode)
            modes.append(_mode(requests, task, pools, stocks, str(mode) * (mode_count > 1)))
        tasks.append(Task(task + 1, modes, release))
    requests.finish()

    limits = _section(text, path, "RESOURCE AVAILABILITIES")
    amounts = limits.integers(pools + stocks, "an availability", 0, _LARGEST).tolist()
    limits.finish()
    return _statement(tasks, links, amounts[:pools], amounts[pools:])


def _release(text: str, path: Path) -> int:
    """Read the project's release date. MMLIB's files have no such section."""
    if "PROJECT INFORMATION" not in text:
        return 0
    numbers = _section(text, path, "PROJECT INFORMATION")
    figures = numbers.integers(6, "a figure of the project", 0, _LARGEST)
    numbers.finish()
    note_unread("the project's due date and its cost of tardiness", path)
    return int(figures[2])


def _line(text: str, position: int) -> int:
    return 1 + text.count("\n", 0, position)


def _setting(text: str, path: Path, label: str, least: int) -> int:
    """Read the count on a line such as ``- renewable : 4 R``."""
    found = re.search(rf"^[ \t]*+{label}\b[^:\n]*+:(.*)", text, _FLAGS)
    if not found:
        raise InputError(f'expected a line such as "{label} : 4" in a PSPLIB file', path)
    numbers = Numbers(found[1], path, _line(text, found.start()))
    return numbers.integer(f'the count for "{label}"', least, _MOST)


def _section(text: str, path: Path, title: str) -> Numbers:
    """Return the numbers of a section, which follow its title and its headings."""
    found = re.search(rf"^[ \t]*+{title.replace(' ', ' ?')}.*", text, _FLAGS)
    if not found:
        message = f'expected the section "{title}", got the end of the file'
        raise InputError(message, path, _line(text, len(text.rstrip())))
    following = _SECTION_END.search(text, found.end())
    end = following.start() if following else len(text)
    first = _FIRST_NUMBER.search(text, found.end(), end)
    start = first.start() if first else end
    return Numbers(text[start:end], path, _line(text, start))


def _expect(numbers: Numbers, noun: str, number: int) -> None:
    what = f"the number of {noun} {number}"
    numbers.require(numbers.array(1, what) == number, what)


def _successors(numbers: Numbers, task: int, count: int) -> list[Link]:
    listed = numbers.integer(f"the number of successors of task {task + 1}", 0, count)
    successors = numbers.integers(listed, f"a successor of task {task + 1}", 1, count)
    numbers.require(successors != task + 1, f"a successor of task {task + 1} other than itself")
    return [Link(task, successor - 1) for successor in dict.fromkeys(successors.tolist())]


def _mode(numbers: Numbers, task: int, pools: int, stocks: int, label: str = "") -> Mode:
    duration = numbers.integer(f"the duration of task {task + 1}", 0, _LARGEST)
    needs = numbers.integers(pools + stocks, f"a need of task {task + 1}", 0, _LARGEST).tolist()
    return Mode(
        duration,
        pools=[(pool, need) for pool, need in enumerate(needs[:pools]) if need],
        stocks=[(stock, need) for stock, need in enumerate(needs[pools:]) if need],
        label=label,
    )


def _statement(
    tasks: list[Task], links: list[Link], capacities: list[int], amounts: list[int]
) -> Statement:
    return Statement(
        tasks=tasks,
        links=links,
        pools=[Pool(f"R{x}", [(capacity, ALWAYS)]) for x, capacity in enumerate(capacities, 1)],
        stocks=[Stock(f"N{x}", [(0, amount)]) for x, amount in enumerate(amounts, 1)],
        source=PUBLISHED,
    )
