"""The coordinator's end of a Dask cluster."""

from __future__ import annotations

import contextlib
import queue
import threading
import uuid
import warnings
from importlib import metadata
from typing import Any

from hillwalk import Executor, HillwalkWarning, InputError, parameter, quote
from hillwalk_dask._task import work

_POLL = 0.25


class Dask(Executor):
    """Run a worker in each thread of a Dask cluster. Messages pass through the scheduler."""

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
        self._tasks: dict[str, tuple[str, Any, Any]] = {}  # the address, the future and the inbox
        self._closed = threading.Event()
        try:
            self._free = self._threads()
        except BaseException:
            self.close()
            raise
        for thread in (self._listen, self._watch):
            threading.Thread(target=thread, daemon=True).start()

    def _threads(self) -> list[tuple[str, str]]:
        """Give a name and an address for each thread that can work, in the order to use them."""
        counts = self._client.nthreads()
        versions = self._client.run(metadata.version, "hillwalk-dask", on_error="return")
        lacking = sorted(each for each in counts if not isinstance(versions.get(each), str))
        complaints = [f"the worker {address} lacks hillwalk-dask" for address in lacking]
        if len(lacking) == len(counts):
            raise InputError(
                "; ".join(complaints) or f"the cluster at {self.address} has no workers"
            )
        for complaint in complaints:
            warnings.warn(complaint, HillwalkWarning, stacklevel=2)
        threads = (
            (thread, each) for each in counts.keys() - lacking for thread in range(counts[each])
        )
        return [
            (address + f" (thread {thread + 1})" * (counts[address] > 1), address)
            for thread, address in sorted(threads, reverse=True)
        ]

    def start(self) -> str | None:
        import distributed

        if not self._free or len(self._tasks) == self.workers:
            return None
        name, address = self._free.pop()
        key = f"{self._prefix}-{len(self._free)}"
        inbox = distributed.Queue(key, self._client)
        future = self._client.submit(work, name, key, self._prefix, key=key, workers=[address])
        self._tasks[name] = address, future, inbox
        return name

    def send(self, worker: str, message: bytes) -> None:
        if task := self._tasks.get(worker):
            with contextlib.suppress(Exception):  # `_watch` will say what is wrong
                task[2].put(message)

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
                for each in (self._upward, *(task[2] for task in list(self._tasks.values()))):
                    each.close()
        with contextlib.suppress(Exception):
            self._client.close(timeout=2)  # which cancels the tasks

    def _listen(self) -> None:
        with contextlib.suppress(Exception):
            while (message := self._upward.get())[0]:
                self._messages.put(tuple(message))

    def _watch(self) -> None:
        while not self._closed.wait(_POLL):
            try:
                alive, fate = self._client.nthreads(), "has left the cluster"
            except Exception:
                alive, fate = {}, "is out of reach, as is the scheduler"
            for name, (address, future, _) in list(self._tasks.items()):
                failed = address in alive and future.status == "error"
                if failed or address not in alive:
                    del self._tasks[name]
                    self._messages.put(
                        (name, f"failed: {future.exception()!r}" if failed else fate)
                    )
