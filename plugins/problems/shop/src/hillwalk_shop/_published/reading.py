"""The layouts of published shops. Each begins with the counts of jobs and machines.

A flexible shop can have a third number there, the mean number of machines for an operation. Each
job then has its count of operations, and each operation a count and as many pairs of a machine and
a duration. With setups, a matrix over all operations follows for each machine.
The layouts of plain job shops are those of the problem ``jobshop``.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hillwalk import Array, InputError, Numbers
from hillwalk_jobshop import published_jobs
from hillwalk_tables import peek_text

_COMMENT = re.compile(r"^[ \t]*+#.*", re.MULTILINE)
_HEADER = re.compile(r"\s*+(\d{1,9})[ \t]++(\d{1,9})(?:[ \t]++(\d++(?:[.,]\d*+)?))?[ \t]*+$", re.M)
_MOST = 10**6
_LONGEST = 10**9

Operation = dict[int, float]
"""The duration on each machine that can do it."""


class Published(NamedTuple):
    """An instance, with its machines numbered as in the file.

    Attributes
    ----------
    setups
        For each machine, a matrix with a row and a column for each operation, job by job.
    """

    jobs: list[list[Operation]]
    machines: Sequence[int]
    setups: Array | None = None


def looks_published(path: Path) -> bool:
    """Say whether a file is in a published layout, and so no table. Raises InputError."""
    text = peek_text(path)
    return bool(_HEADER.match(_COMMENT.sub("", text)) or published_jobs(text, path))


def read_instance(path: Path, index: int) -> Published:
    """Read the instance at an index, from 1, of a file that `looks_published`."""
    text = _COMMENT.sub("", peek_text(path))
    header = _HEADER.match(text)
    if header and (flexible := _flexible_if_meant(header, path)):
        if index > 1:
            raise InputError(f"has one instance, so problem.index cannot be {index}", path)
        return flexible
    jobs = published_jobs(text, path, index)
    assert jobs is not None
    machines = sorted({machine for job in jobs for machine, _ in job})
    return Published([[dict([step]) for step in job] for job in jobs], machines)


def _flexible_if_meant(header: re.Match[str], path: Path) -> Published | None:
    """Read a flexible shop, or return None if the file is meant as a plain one.

    With two numbers in the header, a file in which each job visits each machine once is plain.
    Any other is flexible if it can be read so. If not, the lengths of its lines tell which of the
    two readers has the message that helps.
    """
    body = header.string[header.end() :]
    jobs = int(header[1])
    machines = int(header[2])
    words = body.split()
    has_plain_size = len(words) == 2 * jobs * machines > 0
    if has_plain_size and _visits_each_machine(words, machines):
        return None
    try:
        return _read_flexible(header, path)
    except InputError:
        widths = [len(line.split()) for line in body.splitlines() if line.strip()]
        plain_lines = sum(width in (machines, 2 * machines) for width in widths)
        is_plain = 2 * plain_lines > len(widths) and not header[3]
        if is_plain or re.search(r"(?im)^\s*times\b", body):
            return None
        raise


def _visits_each_machine(words: list[str], machines: int) -> bool:
    every = set(map(str, range(machines)))
    firsts = range(0, len(words), 2 * machines)
    return all(set(words[first : first + 2 * machines : 2]) == every for first in firsts)


def _read_flexible(header: re.Match[str], path: Path) -> Published:
    text = header.string
    line = 1 + text.count("\n", 0, header.end())
    counts = Numbers(header[0], path)
    job_count = counts.integer("the number of jobs", 1, _MOST)
    machine_count = counts.integer("the number of machines", 1, _MOST)
    numbers = Numbers(text[header.end() :], path, line)
    first_seen: dict[int, int] = {}  # each machine's position among the numbers
    jobs = []
    for job in range(1, job_count + 1):
        steps = numbers.integer(f"the number of operations of job {job}", 1, _MOST)
        names = (f"operation {step} of job {job}" for step in range(1, steps + 1))
        jobs.append([_operation(numbers, name, machine_count, first_seen) for name in names])
    # Most collections count machines from 1, and a few from 0.
    lowest = int(0 not in first_seen)
    if lowest == 0 and machine_count in first_seen:
        raise numbers.error(f"expected a machine from 1 to {machine_count}, got 0", first_seen[0])
    setups = _setups(numbers, machine_count, sum(map(len, jobs)))
    return Published(jobs, range(lowest, lowest + machine_count), setups)


def _operation(numbers: Numbers, name: str, machines: int, first_seen: dict[int, int]) -> Operation:
    durations: Operation = {}
    for _ in range(numbers.integer(f"the number of machines for {name}", 1, _MOST)):
        machine = numbers.integer(f"a machine for {name}", 0, machines)
        first_seen.setdefault(machine, numbers.position - 1)
        duration = numbers.integer(f"a duration of {name}", 0, _LONGEST)
        if durations.setdefault(machine, duration) != duration:
            raise numbers.error(f"{name} has two durations on machine {machine}")
    return durations


def _setups(numbers: Numbers, machines: int, operations: int) -> Array | None:
    if not numbers.remaining:
        return None
    if numbers.remaining != machines * operations**2:
        matrices = f"{machines} setup matrices of {operations} by {operations}"
        message = f"expected no more data or {matrices}, got {numbers.remaining:,} more numbers"
        raise numbers.error(message, numbers.position)
    setups = numbers.integers(numbers.remaining, "a setup time", 0, _LONGEST)
    return setups.reshape(machines, operations, operations)
