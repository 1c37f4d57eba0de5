"""What flipping a variable does to the rows, worked out for many atoms at once."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative
from hillwalk_psat._rows import Rows

LANES = 60
"""The atoms in a group. Its ``planes`` have a word for each variable, with a bit for each atom."""

_ALL = 2**LANES - 1
_PRIME = 67  # each power of two in a word leaves another remainder


class Flips(Record):
    """Lists the rows whose value for an atom a flip would change.

    They are the first ``counts[lane]`` of ``changed[lane]``, and change by ``shifts[lane]``.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.term_rows = np.repeat(np.arange(rows.count), np.diff(rows.term_starts))
        terms = np.repeat(np.arange(len(rows.factors)), np.diff(rows.test_starts))
        variables, mentions = np.unique([rows.tests[:, 0], terms], axis=1)
        self.mentions = mentions.copy()
        self.starts = np.searchsorted(variables, np.arange(rows.variables + 1))
        self.changed = np.zeros((LANES, rows.count), np.int32)
        self.shifts = np.zeros((LANES, rows.count))
        self.counts = np.zeros(LANES, np.int64)
        self.lanes = np.zeros(_PRIME, np.int64)
        self.lanes[[pow(2, lane, _PRIME) for lane in range(LANES)]] = range(LANES)
        # The atoms for which each test leads to true. The last two stand for false and true.
        self.truths = np.append(np.zeros(len(rows.tests) + 1, np.int64), _ALL)

    @compiled(inline=True)
    def _truth(self, term: int, planes: Array) -> int:
        tests = self.rows.tests
        truths = self.truths
        truth = 0
        for index in range(self.rows.test_starts[term], self.rows.test_starts[term + 1]):
            test = nonnegative(index)
            plane = planes[nonnegative(tests[test, 0])]
            truths[test] = truth = truths[tests[test, 1]] & ~plane | truths[tests[test, 2]] & plane
        return int(truth)

    @compiled
    def survey(self, planes: Array, variable: int, wanted: int) -> None:
        """List the changes for the atoms whose bits are set in ``wanted``."""
        for lane in range(LANES):
            self.counts[lane] = 0
        for term in self.mentions[self.starts[variable] : self.starts[variable + 1]]:
            before = self._truth(nonnegative(term), planes)
            planes[variable] ^= _ALL
            differing = (before ^ self._truth(nonnegative(term), planes)) & wanted
            planes[variable] ^= _ALL
            while differing:
                bit = differing & -differing
                factor = self.rows.factors[term]
                self._note(
                    self.lanes[nonnegative(bit) % _PRIME],
                    self.term_rows[term],
                    -factor if before & bit else factor,
                )
                differing ^= bit

    @compiled
    def _note(self, lane: int, row: int, shift: float) -> None:
        lane, count = nonnegative(lane), nonnegative(self.counts[lane])
        if count > 0 and self.changed[lane, count - 1] == row:
            self.shifts[lane, count - 1] += shift
        else:
            self.changed[lane, count] = row
            self.shifts[lane, count] = shift
            self.counts[lane] = count + 1


@compiled
def enter(planes: Array, lane: int, atom: Array) -> None:
    """Write an atom into its group's planes."""
    for variable in range(len(planes)):
        planes[variable] = planes[variable] & ~(1 << lane) | int(atom[variable] > 0.5) << lane
