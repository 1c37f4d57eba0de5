"""The coordinator's end of a Dask cluster."""

from __future__ import annotations

import contextlib
import queue
import threading
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from hillwalk import Executor, InputError, parameter, quote
from hillwalk_dask._claims import Claim, Claims

_POLL = 0.25


class Dask(Executor):
    """Run a worker in each free thread of a Dask cluster. Messages pass through the scheduler."""

    address: str = parameter("tcp://127.0.0.1:8786", "The scheduler's address.")
    timeout: float = parameter(10.0, "The seconds to wait for the scheduler.", above=0)

    def setup(self) -> None:
        import distributed

        try:
            if not self.address.strip():  # Dask would start a cluster of its own
                raise ValueError("the address is empty")
            self._client = distributed.Client(
                self.address, timeout=self.timeout, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"no Dask scheduler answers at {quote(self.address)}: {error}"
            ) from None
        self._prefix = f"hillwalk-{uuid.uuid4().hex}"
        self._upward = distributed.Queue(self._prefix, self._client)
        self._messages: queue.SimpleQueue[tuple[str, bytes | str]] = queue.SimpleQueue()
        self._tasks: dict[str, Claim] = {}
        self._jobs: Sequence[Any] | None = None
        self._closed = threading.Event()
        try:
            self._claims = Claims(self._client, self._prefix)
            if not self._claims.total:
                raise InputError(f"the cluster at {self.address} has no workers")
        except BaseException:
            self.close()
            raise
        for thread in (self._listen, self._watch):
            threading.Thread(target=thread, daemon=True).start()

    def map(
        self,
        function: Callable[[Any], Any],
        jobs: Sequence[Any],
        needs: Mapping[str, str] | None = None,
    ) -> Iterator[tuple[int, Any]]:
        self._jobs = jobs
        return super().map(function, jobs, needs)

    def start(self) -> str | None:
        # Jobs can begin on one thread, and take up others as those fall free. A team begins whole.
        claims = self._claims
        has_jobs = self._jobs is not None
        most = self.workers or claims.total
        if self._jobs is not None:
            most = min(most, len(self._jobs))
        if self._tasks:
            claims.fill(most - len(self._tasks))
        else:
            is_whole_team = self.workers and not has_jobs and most <= claims.total
            try:
                claims.wait(most if is_whole_team else 1, most)
            except OSError as error:
                raise InputError(
                    f"the Dask scheduler at {quote(self.address)} no longer answers: {error}"
                ) from None
            claims.keep(most, waiting=has_jobs)
        if (granted := claims.take()) is None:
            return None
        name, claim = granted
        self._tasks[name] = claim
        return name

    def send(self, worker: str, message: bytes) -> None:
        if task := self._tasks.get(worker):
            with contextlib.suppress(Exception):  # `_watch` will say what is wrong
                task.inbox.put(message)

    def receive(self, timeout: float) -> tuple[str, bytes | str] | None:
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return None

    def close(self) -> None:
        self._closed.set()
        with contextlib.suppress(Exception):
            if self._client.status == "running":
                self._upward.put(("", b""))
                for each in (self._upward, *(task.inbox for task in list(self._tasks.values()))):
                    each.close()
                self._claims.keep(0, waiting=False)
        with contextlib.suppress(Exception):
            self._client.close(timeout=2)  # which cancels the tasks

    def _listen(self) -> None:
        with contextlib.suppress(Exception):
            while (message := self._upward.get())[0]:
                name, content = message
                if content:
                    self._messages.put((name, content))
                else:
                    self._claims.begun.add(name)

    def _watch(self) -> None:
        while not self._closed.wait(_POLL):
            try:
                alive = self._client.nthreads()
                fate = "has left the cluster"
            except Exception:
                alive = {}
                fate = "is out of reach, as is the scheduler"
            for name, (address, future, _) in list(self._tasks.items()):
                failed = address in alive and future.status == "error"
                if failed or address not in alive:
                    del self._tasks[name]
                    self._messages.put(
                        (name, f"failed: {future.exception()!r}" if failed else fate)
                    )
