"""The contract of the executor hook."""

from __future__ import annotations

import abc
import contextlib
import queue
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from hillwalk._contracts.cooperation import MOST_WORKERS
from hillwalk._contracts.part import Part
from hillwalk._parallel import jobs as protocol
from hillwalk._parameters import parameter


class Executor(Part):
    """Starts workers somewhere, and carries bytes to and from them. Each worker calls `serve`."""

    __public__ = "workers start send receive close serve map"

    hook = "executor"

    workers: int | None = parameter(
        None, "The most that work at once.", at_least=1, at_most=MOST_WORKERS
    )

    @abc.abstractmethod
    def start(self) -> str | None:
        """Start a worker and give its name, or None if there is no room for one more."""

    @abc.abstractmethod
    def send(self, worker: str, message: bytes) -> None:
        """Put a message into a worker's inbox, without waiting for it or minding if it is lost."""

    @abc.abstractmethod
    def receive(self, timeout: float) -> tuple[str, bytes | str] | None:
        """Give a worker's name and its next message, or words on how it was lost."""

    @abc.abstractmethod
    def close(self) -> None:
        """End the workers."""

    @staticmethod
    def serve(
        send: Callable[[bytes], None], inbox: queue.SimpleQueue[bytes], closed: threading.Event
    ) -> None:
        """Do the jobs that arrive. To end it, set ``closed`` and put empty bytes in the inbox."""
        protocol.serve(send, inbox, closed)

    def map(
        self,
        function: Callable[[Any], Any],
        jobs: Sequence[Any],
        needs: Mapping[str, str] | None = None,
    ) -> Iterator[tuple[int, Any]]:
        """Call a module-level function on each job, and yield (index, outcome) as each ends.

        The outcome of a job that fails, or whose worker is lost, is an exception. A worker without
        the packages' versions in ``needs`` gets no jobs. Jobs that the caller appends to the list
        between outcomes are done too. Closing the iterator ends the workers.
        """
        with contextlib.closing(self):
            yield from protocol.share_out(self, function, jobs, needs or {})
