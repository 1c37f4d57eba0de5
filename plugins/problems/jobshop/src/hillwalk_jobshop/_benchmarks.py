"""The layouts of the published instances. Each begins with the counts of jobs and machines.

JSPLIB and OR-Library: for each job, pairs of a machine from 0 and a duration. Taillard: a matrix
of the durations, then one of the machines from 1, under the headings Times and Machines.
OR-Library's jobshop1.txt and Taillard's files hold several instances.
"""

from __future__ import annotations

import itertools
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, Numbers, note_unread, warn
from hillwalk_jobshop._shop import MOST_OPERATIONS, Shop

_COMMENT = re.compile(r"^[ \t]*+(#|\+\+\+).*", re.MULTILINE)
_COUNTS = re.compile(r"\s*+\d++[ \t]++\d++\s")
# In jobshop1.txt, a name and a line of description come before the counts.
_NAMED = re.compile(
    r"^[ \t]*+instance[ \t]++(\S++)[ \t]*+\n(?:\s*+.*+\n)??(?=\s*+\d++[ \t]++\d++[ \t]*+\n)", re.M
)
_TAILLARD = re.compile(
    r"^[ \t]*+(?:[a-z].*+\n\s*+)?(?P<counts>\d++(?:[ \t]++\d++)++)[ \t]*+\n"
    r"\s*+(?P<heading>(?:processing )?times)[ \t:]*+$",
    re.MULTILINE | re.IGNORECASE,
)
_MACHINES = re.compile(r"^[ \t]*+machines[ \t:]*+$", re.MULTILINE | re.IGNORECASE)
_MOST_LISTED = 100


class _Part(NamedTuple):
    """The text of one instance after its title, and the line on which that text begins."""

    title: re.Match[str]
    text: str
    line: int


def is_benchmark(text: str) -> bool:
    text = _COMMENT.sub("", text)
    return bool(_COUNTS.match(text) or _NAMED.search(text) or _taillard_titles(text))


def read_benchmark(text: str, path: Path, index: int) -> Shop:
    """Read the instance at an index, from 1."""
    text = _COMMENT.sub("", text)
    if titles := _taillard_titles(text):
        if text[: titles[0].start()].strip():
            note_unread("the text before the first instance", path)
        return _read_taillard(_choose(text, titles, index, path), path)
    if titles := list(_NAMED.finditer(text)):
        part = _choose(text, titles, index, path)
        return _read_plain(part.text, path, part.line)
    if index > 1:
        raise InputError(f"has one instance, so problem.index cannot be {index}", path)
    return _read_plain(text, path, 1)


def published_jobs(text: str, path: Path, index: int = 1) -> list[list[tuple[int, float]]] | None:
    """Read a job shop in a published layout, or return None if the text is in none.

    Each job is a list of pairs of a machine, numbered as in the file, and a duration.
    Raises InputError.

    Parameters
    ----------
    text, path
        The file's text, and the file for messages.
    index
        Which instance of a file that holds several, from 1.
    """
    if not is_benchmark(text):
        return None
    shop = read_benchmark(text, path, index)
    machines = np.array(list(map(int, shop.machine_names)))[shop.machine]
    steps = list(zip(machines.tolist(), shop.duration.tolist(), strict=True))
    return [steps[first:end] for first, end in itertools.pairwise(shop.firsts)]


def _taillard_titles(text: str) -> list[re.Match[str]]:
    return list(_TAILLARD.finditer(text)) if "times" in text.lower() else []


def _choose(text: str, titles: list[re.Match[str]], index: int, path: Path) -> _Part:
    count = len(titles)
    if index > count:
        raise InputError(f"has {count} instances, so problem.index cannot be {index}", path)
    if count > 1 and index == 1:
        choices = f"1 to {count}"
        if titles[0].re is _NAMED:
            named = enumerate(titles[:_MOST_LISTED], 1)
            choices = ", ".join(f"{number} for {title[1][:20]}" for number, title in named)
        note_unread(f"all but the first of {count} instances (problem.index is {choices})", path)
    title = titles[index - 1]
    end = titles[index].start() if index < count else len(text)
    return _Part(title, text[title.end() : end], 1 + text.count("\n", 0, title.end()))


def _sizes(numbers: Numbers) -> tuple[int, int]:
    jobs = numbers.integer("the number of jobs", 1, MOST_OPERATIONS)
    return jobs, numbers.integer("the number of machines", 1, MOST_OPERATIONS // jobs)


def _read_taillard(part: _Part, path: Path) -> Shop:
    """The counts may be followed by two seeds and two bounds, which only describe the instance."""
    if part.title["heading"].lower() != "times":
        message = "is in Taillard's layout for a flow shop or an open shop, not for a job shop"
        raise InputError(message, path, part.line)
    line = part.line - part.title.string.count("\n", part.title.end("counts"), part.title.end())
    jobs, machines = _sizes(Numbers(part.title["counts"], path, line))
    heading = _MACHINES.search(part.text)
    if not heading:
        raise InputError('expected a line "Machines" after the times', path, part.line)
    times = Numbers(part.text[: heading.start()], path, part.line)
    durations = times.array(jobs * machines, "the times")
    times.require(durations >= 0, "a duration that is not negative")
    times.finish()
    line = part.line + part.text.count("\n", 0, heading.end())
    numbers = Numbers(part.text[heading.end() :], path, line)
    routes = numbers.integers(jobs * machines, "a machine", 1, machines)
    numbers.finish()
    return _shop(jobs, routes, durations)


def _read_plain(text: str, path: Path, line: int) -> Shop:
    """Read pairs, or Taillard's two matrices without their headings."""
    numbers = Numbers(text, path, line)
    jobs, machines = _sizes(numbers)
    values = numbers.array(2 * jobs * machines, "a machine and a duration for each step")
    durations, routes = values.reshape(2, -1)
    is_machine = np.arange(len(values)) % 2 == 0
    fits_pairs = ((values >= 0) & (values < machines) & (values % 1 == 0)) | ~is_machine
    fits_matrices = (np.sort(routes.reshape(jobs, -1)) == np.arange(1, machines + 1)).all()
    numbers.require(fits_pairs | fits_matrices, f"a machine from 0 to {machines - 1}")
    numbers.require(values >= 0, "a duration that is not negative")
    numbers.finish()
    widths = {len(row[0].split()) for row in re.finditer(r"\S.*", text.lstrip().partition("\n")[2])}
    if not fits_pairs.all():
        if widths != {machines}:
            warn("is read as Taillard's matrices of times and machines, as pairs do not fit", path)
        return _shop(jobs, routes, durations)
    if fits_matrices and widths != {2 * machines}:
        warn(
            "is read as pairs of a machine and a duration, but also fits Taillard's layout; give "
            'each job one line, or put the lines "Times" and "Machines" above the two matrices',
            path,
        )
    return _shop(jobs, values[::2], values[1::2])


def _shop(jobs: int, routes: Array, durations: Array) -> Shop:
    names = [str(job + 1) for job in range(jobs) for _ in range(len(routes) // jobs)]
    return Shop(names, [str(int(machine)) for machine in routes], durations)
