"""Run HiGHS in a thread of its own.

HiGHS keeps a pool of workers for each thread that calls it. The first call fixes the pool's size,
and a later one that asks for another size fails. A new thread has no pool and leaves none behind,
so our solves and those of the user's program never meet. The calling thread also stays free to
hear signals and to watch the time.
"""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

_POLL = 0.02  # a solve that is shorter than this always ends, even if the time was up before it


def run_apart(solver: Any, is_late: Callable[[], bool], give_up: Callable[[], bool] | None) -> Any:
    """Run a solver until it ends or a condition stops it, and give what its ``run`` returns.

    The calling thread asks ``is_late``, and HiGHS's callback asks ``give_up``. The solver is at
    rest when this returns or raises.
    """
    outcome: Future[Any] = Future()
    ended = threading.Event()
    errors: list[BaseException] = []

    def ask(event: Any) -> None:
        try:
            event.interrupt(bool(give_up and give_up()))
        except BaseException as error:  # it must not unwind through HiGHS
            errors.append(error)
            event.interrupt(True)

    def work() -> None:
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            if give_up:
                solver.cbSimplexInterrupt.subscribe(ask)
            outcome.set_result(solver.run())
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            solver.cbSimplexInterrupt.clear()
            ended.set()

    # A condition must see the caller's run, and whether its kernels are compiled.
    thread = threading.Thread(target=contextvars.copy_context().run, args=(work,), name="HiGHS")
    _, own_limit = solver.getOptionValue("time_limit")
    try:
        thread.start()
        while not (ended.wait(_POLL) or is_late()):
            pass
    finally:  # Ctrl-C may strike anywhere above, even before the thread has begun
        if not outcome.cancel():
            # HiGHS reads its time limit at each iteration and while it presolves. Its callback
            # may come only once in a hundred iterations, which can be seconds apart.
            while not ended.is_set():
                solver.setOptionValue("time_limit", 0.0)
                ended.wait(_POLL)
            thread.join()
            solver.setOptionValue("time_limit", own_limit)
    if errors:
        raise errors[0]
    return outcome.result()
