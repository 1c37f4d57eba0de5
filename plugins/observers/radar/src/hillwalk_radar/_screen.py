"""What the radar sees: the current solution, and two lists of local optima."""

from __future__ import annotations

import math

from hillwalk import Array, Problem, Record, Score

Anchor = tuple[Score, int, Array]
"""A local optimum's score, the look at which the search was there, and its values."""


class Screen(Record):
    """What the radar has observed: the current solution, and two lists of local optima.

    A *look* is one observation of the search. A look counts as a local optimum if it is better than
    the one before and no worse than the one after. A stored local optimum is an *anchor*: a tuple
    of its score, the number of its look, and its values.

    Parameters
    ----------
    problem
        The problem, which measures the distances.
    most_best, most_recent
        The maximum lengths of ``best`` and ``recent``.

    Attributes
    ----------
    look
        The number of the latest look, from 0.
    score, values
        The current solution.
    best
        The best local optima, best first. Halim and Lau call this Radar A.
    recent
        The latest distinct local optima, latest first. This is their Radar B.
    found_at, entered_at
        The looks at which an optimum was last added to ``recent``, and to ``best``.
    """

    __public__ = "look score values best recent found_at entered_at __init__ distances"

    def __init__(self, problem: Problem, most_best: int, most_recent: int) -> None:
        self.problem = problem
        self.most_best = most_best
        self.most_recent = most_recent
        self.look = -1
        self.values = problem.blank()
        self.clear()

    def clear(self) -> None:
        self.best: list[Anchor] = []
        self.recent: list[Anchor] = []
        self.score = Score(math.inf, 0.0)
        self.is_falling = False
        self.found_at = self.entered_at = max(self.look, 0)

    def see(self, values: Array, score: Score) -> None:
        self.look += 1
        if self.is_falling and score >= self.score:
            self._anchor((self.score, self.look - 1, self.values))
        self.is_falling = score < self.score
        self.values = values.copy()
        self.score = score

    def distances(self, anchors: list[Anchor]) -> list[float]:
        """Return the distance from the current solution to each of ``anchors``."""
        return [float(self.problem.distance(self.values, values)) for _, _, values in anchors]

    def _anchor(self, new: Anchor) -> None:
        if self._lacks(self.recent, new):
            self.recent = [new, *self.recent[: self.most_recent - 1]]
            self.found_at = self.look
        has_room = len(self.best) < self.most_best or new[0] < self.best[-1][0]
        if has_room and self._lacks(self.best, new):
            self.best = sorted([*self.best, new], key=lambda each: each[0])[: self.most_best]
            self.entered_at = self.look

    def _lacks(self, anchors: list[Anchor], new: Anchor) -> bool:
        alike = (each for each in anchors if math.isclose(each[0].cost, new[0].cost))
        return all(self.problem.distance(new[2], values) > 0 for _, _, values in alike)
