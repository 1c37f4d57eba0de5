"""The executor ``processes``, which runs workers on this machine's cores."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any

from hillwalk._contracts.executor import Executor
from hillwalk._errors import InputError

_LOADING = "HILLWALK_WORKER_IS_LOADING"


class Processes(Executor):
    """Run each worker in a local process, which ends when the main process does."""

    def setup(self) -> None:
        self._children: dict[str, _Child] = {}
        self._messages: queue.SimpleQueue[tuple[str, bytes | str]] = queue.SimpleQueue()

    def start(self) -> str | None:
        if _LOADING in os.environ:
            raise InputError(
                "workers import the script that defines their classes, "
                'so it must solve under if __name__ == "__main__"'
            )
        if len(self._children) >= (self.workers or 1):
            return None
        child = _Child(self._messages)
        self._children[child.name] = child
        return child.name

    def send(self, worker: str, message: bytes) -> None:
        if worker in self._children:
            self._children[worker].outbox.put(message)

    def receive(self, timeout: float) -> tuple[str, bytes | str] | None:
        try:
            worker, message = self._messages.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(message, str):
            self._children.pop(worker).end()
        return worker, message

    def close(self) -> None:
        for child in self._children.values():
            child.process.kill()
        while self._children:
            self._children.popitem()[1].end()


class _Child:
    """A worker process, with a reader and a writer thread so that a hung worker blocks nothing."""

    def __init__(self, messages: queue.SimpleQueue[tuple[str, bytes | str]]) -> None:
        script = getattr(sys.modules["__main__"], "__file__", "")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import work; work()", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # only the parent should receive Ctrl-C
        )
        self.name = f"process {self.process.pid}"
        self.outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._write, args=(self.process.stdin,), daemon=True).start()
        threading.Thread(
            target=self._read, args=(self.process.stdout, messages), daemon=True
        ).start()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while message := self.outbox.get():
                _put(pipe, message)

    def _read(self, pipe: IO[bytes], messages: Any) -> None:
        with pipe:
            for message in _frames(pipe):
                messages.put((self.name, message))
        messages.put((self.name, f"died with status {self.process.wait()}"))

    def end(self) -> None:
        self.process.wait()
        self.outbox.put(b"")


def _put(pipe: IO[bytes], message: bytes) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _frames(pipe: IO[bytes]) -> Iterator[bytes]:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)


def work() -> None:
    """Run a worker process: serve jobs until the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    incoming = _frames(os.fdopen(os.dup(0), "rb"))
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a plugin prints must stay out of the pipe
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    inbox.put(first := next(incoming, b""))

    def listen() -> None:
        for message in incoming:
            inbox.put(message)
        os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    if b"__main__" in first and sys.argv[1]:  # the message may refer to the script's classes
        _load_script(sys.argv[1])
    with contextlib.suppress(BrokenPipeError):
        Executor.serve(lambda message: _put(outgoing, message), inbox, threading.Event())
    os._exit(1)


def _load_script(path: str) -> None:
    from multiprocessing.spawn import import_main_path

    os.environ[_LOADING] = "1"
    import_main_path(path)
    del os.environ[_LOADING]
