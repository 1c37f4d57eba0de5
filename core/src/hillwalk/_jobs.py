"""What passes between a coordinator and its workers. It is pickled, and so must be trusted."""

from __future__ import annotations

import collections
import pickle
import queue
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import metadata
from typing import Any, NamedTuple, Protocol

from hillwalk._errors import HillwalkError, HillwalkWarning, InputError, PluginError
from hillwalk._installing import catalog, plugin_advice
from hillwalk._link.kernel import ENABLED, uncompiled
from hillwalk._timer import ABANDONED


class Transport(Protocol):
    """What carries messages to and from workers. Every `Executor` is one."""

    def start(self) -> str | None: ...

    def send(self, worker: str, message: bytes) -> None: ...

    def receive(self, timeout: float) -> tuple[str, bytes | str] | None: ...


class Job(NamedTuple):
    """A call for a worker to make. It stays pickled until the packages in ``needs`` are checked."""

    needs: Mapping[str, str]
    compiled: bool
    call: bytes


class Ended(NamedTuple):
    """A job's last message: what its function returned or raised."""

    outcome: Any


class Lost(NamedTuple):
    """A worker has gone, or is ``unfit`` and did not begin its job."""

    reason: str
    unfit: bool = False


class Line(NamedTuple):
    """A job's connection to the coordinator."""

    post: Callable[[bytes], None]
    inbox: queue.SimpleQueue[bytes]

    def send(self, message: Any) -> None:
        self.post(pickle.dumps(message))

    def receive(self) -> Any:
        """Wait for a message. Raises EOFError once the coordinator has gone."""
        content = self.inbox.get()
        if not content:
            self.inbox.put(content)
        return pickle.loads(content)


def packed(thing: Any) -> bytes:
    try:
        return pickle.dumps(thing)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"workers can only get functions and classes from the top level of a module: {error}"
        ) from None


def assign(
    executor: Transport, worker: str, needs: Mapping[str, str], function: Any, *arguments: Any
) -> None:
    """Have a worker call a function with its `Line` and some arguments."""
    executor.send(worker, pickle.dumps(Job(needs, ENABLED.get(), packed((function, arguments)))))


def next_message(executor: Transport, timeout: float) -> tuple[str, Any] | None:
    if (received := executor.receive(timeout)) is None:
        return None
    worker, content = received
    message = Lost(content) if isinstance(content, str) else pickle.loads(content)
    if isinstance(message, Lost):
        message = message._replace(reason=f"the worker {worker} {message.reason}")
    return worker, message


def serve(
    send: Callable[[bytes], None], inbox: queue.SimpleQueue[bytes], closed: threading.Event
) -> None:
    """In a worker, do each job that arrives, until the coordinator has gone."""
    line = Line(send, inbox)
    token = ABANDONED.set(closed)
    try:
        while True:
            job = line.receive()
            if isinstance(job, Job):  # anything else came too late for the last one
                line.send(_unfit(job.needs) or Ended(_outcome(job, line)))
    except EOFError:
        return
    finally:
        ABANDONED.reset(token)


def _unfit(needs: Mapping[str, str]) -> Lost | None:
    """Say why this worker cannot do a job that needs these versions of packages, if so."""
    for package, wanted in needs.items():
        try:
            if (version := metadata.version(package)) != wanted:
                return Lost(f"has {package} {version}, not {wanted}", unfit=True)
        except metadata.PackageNotFoundError:
            reason = f"lacks {package}"
            if package in catalog():  # this runs on the worker, so the command suits that machine
                reason += f" (install it there {plugin_advice(package)})"
            return Lost(reason, unfit=True)
    return None


def _outcome(job: Job, line: Line) -> Any:
    try:
        function, arguments = pickle.loads(job.call)
        with uncompiled(not job.compiled):
            return function(line, *arguments)
    except HillwalkError as error:
        return error
    except Exception as error:  # its class may not be picklable, so send its text
        return PluginError(f"{type(error).__name__}: {error}")


def _call(line: Line, function: Callable[[Any], Any], job: Any) -> Any:
    return function(job)


def share_out(
    executor: Transport,
    function: Callable[[Any], Any],
    jobs: Sequence[Any],
    needs: Mapping[str, str],
) -> Iterator[tuple[int, Any]]:
    """Hand jobs to idle or new workers, and yield each outcome. See `Executor.map`."""
    pending = collections.deque[int]()
    idle = list[str]()
    taken = 0
    busy: dict[str, int] = {}
    last_loss = "no worker is left"
    while pending or busy or taken < len(jobs):
        pending.extendleft(range(taken, len(jobs)))
        taken = len(jobs)
        while pending and (worker := idle.pop() if idle else executor.start()):
            busy[worker] = pending.pop()
            assign(executor, worker, needs, _call, function, jobs[busy[worker]])
        if not busy:
            yield pending.pop(), PluginError(last_loss)
            continue
        if (received := next_message(executor, 0.5)) is None:
            continue
        worker, message = received
        if isinstance(message, Ended):
            idle.append(worker)
            yield busy.pop(worker), message.outcome
        elif worker in idle:
            idle.remove(worker)
        elif worker in busy:
            last_loss = message.reason
            index = busy.pop(worker)
            if message.unfit:
                warnings.warn(message.reason, HillwalkWarning, stacklevel=2)
                pending.append(index)
            else:
                yield index, PluginError(message.reason)
