"""An executor that uses the cores of this machine."""

from __future__ import annotations

import contextlib
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from hillwalk._contracts.services import Executor
from hillwalk._errors import HillwalkError, PluginError
from hillwalk._parameters import parameter


class Processes(Executor):
    """Run jobs in local processes. A process that dies fails its own job, and is replaced."""

    workers: int = parameter(1, "How many processes work at once.", at_least=1, at_most=1024)

    def map(self, function: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        from multiprocessing.connection import wait

        pending = list(enumerate(jobs))[::-1]
        idle: list[_Worker] = []
        busy: dict[Any, tuple[_Worker, int]] = {}
        try:
            while pending or busy:
                while pending and len(busy) < self.workers:
                    worker = idle.pop() if idle else _Worker(function)
                    index, job = pending.pop()
                    busy[worker.pipe] = worker, index
                    worker.pipe.send(job)
                for pipe in wait(list(busy)):
                    worker, index = busy.pop(pipe)
                    outcome = worker.receive()
                    if worker.process.is_alive():
                        idle.append(worker)
                    yield index, outcome
        finally:
            for worker in (*idle, *(worker for worker, _ in busy.values())):
                worker.process.kill()
                worker.process.join()


class _Worker:
    def __init__(self, function: Callable[[Any], Any]) -> None:
        import multiprocessing

        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(function, far_end), daemon=True)
        with _interrupts_ignored():  # the child inherits this: the parent decides when it ends
            self.process.start()
        far_end.close()

    def receive(self) -> Any:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            return PluginError(f"the worker process died with status {self.process.exitcode}")


@contextlib.contextmanager
def _interrupts_ignored() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield


def _serve(function: Callable[[Any], Any], pipe: Any) -> None:
    threading.Thread(target=_follow_parent, daemon=True).start()
    while True:
        try:
            job = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send(function(job))
        except HillwalkError as error:
            pipe.send(error)
        except Exception as error:  # its class may not survive the pipe, so send its words
            pipe.send(PluginError(f"{type(error).__name__}: {error}"))


def _follow_parent() -> None:
    import multiprocessing

    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
