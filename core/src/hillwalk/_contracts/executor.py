"""The contract of the executor hook."""

from __future__ import annotations

import abc
import contextlib
import queue
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from hillwalk import _jobs
from hillwalk._contracts.cooperation import MOST_WORKERS
from hillwalk._contracts.part import Part
from hillwalk._parameters import parameter


class Executor(Part):
    """Starts workers somewhere, and carries bytes to and from them. Each worker calls `serve`."""

    __public__ = "workers start send receive close serve map"

    hook = "executor"

    workers: int | None = parameter(
        None, "The most workers to run at once.", at_least=1, at_most=MOST_WORKERS
    )

    @abc.abstractmethod
    def start(self) -> str | None:
        """Start a worker and return its name, or None if there is no room for one more."""

    @abc.abstractmethod
    def send(self, worker: str, message: bytes) -> None:
        """Put a message into a worker's inbox. Do not wait, or fail if the worker is gone.

        Parameters
        ----------
        worker
            The name that `start` returned.
        message
            The bytes to deliver.
        """

    @abc.abstractmethod
    def receive(self, timeout: float) -> tuple[str, bytes | str] | None:
        """Wait up to ``timeout`` seconds for any worker's message. Return None if none comes.

        Otherwise return the worker's name with the message's bytes, or with a string that says how
        the worker was lost.
        """

    @abc.abstractmethod
    def close(self) -> None:
        """End the workers."""

    @staticmethod
    def serve(
        send: Callable[[bytes], None], inbox: queue.SimpleQueue[bytes], closed: threading.Event
    ) -> None:
        """Do the jobs that arrive. Each worker's process or thread calls this.

        Parameters
        ----------
        send
            Carries a message back to the executor's `receive`.
        inbox
            Where the executor's messages arrive. Empty bytes end the service.
        closed
            Set it along with the empty bytes, to interrupt the job under way.
        """
        _jobs.serve(send, inbox, closed)

    def map(
        self,
        function: Callable[[Any], Any],
        jobs: Sequence[Any],
        needs: Mapping[str, str] | None = None,
    ) -> Iterator[tuple[int, Any]]:
        """Do some jobs on the workers, and yield (index, outcome) as each ends.

        The outcome of a job that fails, or whose worker is lost, is an exception. Closing the
        iterator ends the workers.

        Parameters
        ----------
        function
            A module-level function, to call on each job.
        jobs
            Its arguments. Jobs that the caller appends between outcomes are done too.
        needs
            The version of each package that the jobs need. A worker without them gets no jobs.
        """
        with contextlib.closing(self):
            yield from _jobs.share_out(self, function, jobs, needs or {})
