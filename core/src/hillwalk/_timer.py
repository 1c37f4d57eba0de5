"""A run's stopwatch, and the thread that ends its slices."""

from __future__ import annotations

import contextlib
import math
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from hillwalk._link.kernel import WATCHER
from hillwalk._values.clock import EXPIRY, OVERDUE, PAUSE, Clock

_SHORTEST_SLICE = 0.001
_LONGEST_SLICE = 0.02
_GRACE = 0.5  # the seconds that a step under way has to end in, after an interrupt
_HANG_UP = getattr(signal, "SIGHUP", None)  # Windows has none
_SIGNALS = (signal.SIGINT, signal.SIGTERM, *([_HANG_UP] if _HANG_UP else []))

ABANDONED: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)
"""In a worker, an event that is set once the coordinator no longer waits for its runs."""


def time_left() -> float:
    """Return the seconds that the calling run has left, for long work that has no `Clock`.

    It is infinite outside a run, and in one without a time limit. It falls to 0 half a second after
    an interrupt: a short step thus ends as usual, and the run's checkpoint resumes exactly.
    """
    timer = WATCHER.get()
    return timer.left() if isinstance(timer, Timer) else math.inf


class Timer:
    """Measures a run's time apart from its compilation, and raises the clock's flags.

    Kernels release the GIL, so a thread can tell them to pause however long their steps take.
    Python runs a signal's handler only between slices, so the thread also listens for signals.
    """

    def __init__(self, clock: Clock, announce: Callable[[], None]) -> None:
        self.compile_seconds = 0.0
        self.deadline = math.inf
        self.interrupted = False
        self.preparing = True
        self._grace_ends = math.inf
        self._flags = clock.flags
        self._announce = announce
        self._announced = False
        self._outer = WATCHER.get()
        self._abandoned = ABANDONED.get() or threading.Event()
        self._handlers: dict[int, Any] = {}
        self._origin = time.perf_counter()
        self._linking_since: float | None = None

    def seconds(self) -> float:
        """Give the time spent so far, without compilation."""
        return (self._linking_since or time.perf_counter()) - self._origin

    def left(self) -> float:
        """Give the seconds until this run, or one around it, wants all work to end."""
        if time.perf_counter() >= self._grace_ends:
            return 0.0
        outer = self._outer.left() if isinstance(self._outer, Timer) else math.inf
        return max(0.0, min(self.deadline - self.seconds(), outer))

    def add(self, seconds: float) -> None:
        """Count the time that the run spent before its checkpoint."""
        self._origin -= seconds

    def interrupt(self) -> None:
        """End the slice and the run."""
        self.interrupted = True
        self._flags[PAUSE] = 1
        self._hurry()

    def _hurry(self) -> None:
        """Start the grace period of the step under way, and cut the first construction short."""
        self._grace_ends = min(self._grace_ends, time.perf_counter() + _GRACE)
        # A later construction must run its course, or resuming would change the run.
        if self.preparing:
            self._flags[EXPIRY] = 1

    @contextlib.contextmanager
    def linking(self) -> Iterator[None]:
        """Count the time within the block as compilation, outside the budget."""
        if self._linking_since:  # a trial is outside the budget as a whole, and links within
            yield
            return
        self._linking_since = since = time.perf_counter()
        try:  # a run inside another run's problem must not charge that one for compiling
            with self._outer.linking() if self._outer else contextlib.nullcontext():
                yield
        finally:
            elapsed = time.perf_counter() - since
            self.compile_seconds += elapsed
            self._origin += elapsed
            self._linking_since = None

    def compiling(self) -> None:
        """Announce, once, that machine code must be made. An interrupted run does not wait."""
        if self.interrupted:
            raise KeyboardInterrupt
        if not self._announced:
            self._announced = True
            self._announce()
        if self._outer:
            self._outer.compiling()

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Keep time and hear signals within the block."""
        listener, speaker = socket.socketpair()
        thread = threading.Thread(target=self._tick, args=(listener,), daemon=True)
        with contextlib.ExitStack() as stack:
            stack.callback(WATCHER.reset, WATCHER.set(self))
            stack.enter_context(listener)
            thread.start()
            stack.callback(thread.join)
            stack.enter_context(speaker)  # closing it ends the thread
            if threading.current_thread() is threading.main_thread():
                self._listen(stack, speaker)
            yield

    def _listen(self, stack: contextlib.ExitStack, speaker: socket.socket) -> None:
        for number in _SIGNALS:
            if signal.getsignal(number) not in (None, signal.SIG_IGN):
                self._handlers[number] = signal.signal(number, self._on_signal)
                stack.callback(signal.signal, number, self._handlers[number])
        speaker.setblocking(False)
        previous = signal.set_wakeup_fd(speaker.fileno(), warn_on_full_buffer=False)
        stack.callback(signal.set_wakeup_fd, previous)
        if previous != -1:  # an event loop needs it more
            signal.set_wakeup_fd(previous)

    def _on_signal(self, number: int, frame: Any) -> None:
        # With no slice to end, or at a second signal, only an exception gets the run's attention.
        urgent = self._linking_since or self.interrupted or self.preparing
        if (
            number == _HANG_UP and self.interrupted
        ):  # a closing terminal and its shell each send one
            urgent = False
        self.interrupt()
        own = self._handlers.get(number)
        if callable(own) and own is not signal.default_int_handler:
            own(number, frame)  # the caller's program may be shutting down
        if urgent:
            raise KeyboardInterrupt

    def _tick(self, listener: socket.socket) -> None:
        while True:
            now = self.seconds()
            # Short slices early on let a schedule follow even a very short budget.
            wait = min(_LONGEST_SLICE, now / 100, abs(self.deadline - now))
            if self._linking_since and self._announced:  # a tick each ms slows the compiler by 10%
                wait = _LONGEST_SLICE
            listener.settimeout(max(_SHORTEST_SLICE, wait))
            with contextlib.suppress(TimeoutError):
                numbers = listener.recv(64)
                if not numbers:
                    return
                if set(numbers) & set(_SIGNALS):
                    self._hurry()
            if self._abandoned.is_set() or (self._outer and self._outer.interrupted):
                self.interrupt()
            if self.seconds() >= self.deadline:
                self._flags[EXPIRY] = 1
            if self.left() == 0.0:
                self._flags[OVERDUE] = 1
            self._flags[PAUSE] = 1
