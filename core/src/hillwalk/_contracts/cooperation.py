"""The contract of the cooperation hook."""

from __future__ import annotations

from typing import NamedTuple

from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.operators import Operator
from hillwalk._errors import InputError
from hillwalk._parameters import parameter
from hillwalk._values.score import Array, Score

MOST_WORKERS = 1024


class Offer(NamedTuple):
    """A solution and its score, on their way between workers."""

    values: Array
    score: Score


class Cooperation(Operator):
    """Let each worker search on its own, with its own random numbers.

    A subclass passes solutions between the workers. It runs in the coordinating process, where it
    has ``problem`` and ``rng``. At each exchange a worker offers a solution, and waits for the
    answer.
    """

    __public__ = """
        workers interval common_start executor in_step can_compare join hear answer territory
        conclude
    """

    hook = "cooperation"
    optional = {"exchange": "answer", "conclusion": "conclude"}  # noqa: RUF012

    in_step: bool = False
    """Whether each exchange waits for the offers of all workers, even under a time limit."""

    workers: int | None = parameter(
        None,
        "How many workers search at once; by default 1, or all of a cluster's.",
        at_least=1,
        at_most=MOST_WORKERS,
    )
    interval: int | None = parameter(
        None, "The iterations between exchanges; by default a fiftieth of the budget.", at_least=1
    )
    common_start: bool = parameter(
        False, "Whether all workers begin from the best of their first solutions."
    )
    executor: str | None = parameter(
        None,
        "The name of the executor that runs the workers if there is no cluster; by default "
        "processes.",
        tune=False,
    )

    def check(self) -> None:
        shares = self.common_start or not self.lacking("exchange")
        if shares and not self.can_compare():
            raise InputError(
                "workers cannot compare their scores under noise, change or several objectives; "
                'use "independent", without common_start'
            )

    def can_compare(self) -> bool:
        """Say whether the problem gives a solution one score, which is the same in every worker."""
        problem = self.problem
        return not (problem.noisy or isinstance(problem, MultiObjective) or problem.next_change())

    def join(self, count: int) -> None:
        """Prepare for ``count`` workers, which are numbered from 0."""

    def hear(self, worker: int, offer: Offer) -> None:
        """Take a worker's offer.

        Parameters
        ----------
        worker
            The worker's number.
        offer
            The solution that it offers to the others.
        """

    def answer(self, worker: int) -> Offer | None:
        """Return the solution to send to ``worker`` after its offer, or None to send none."""
        return None

    def territory(self, worker: int) -> Array | None:
        """Return the part of its answer that ``worker`` alone may change, or None for no limit."""
        return None

    def conclude(self) -> Offer | None:
        """Return a further candidate for the result, once it has heard each worker's last offer."""
        return None
