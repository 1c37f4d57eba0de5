"""Run HiGHS in a thread of its own.

HiGHS keeps a pool of workers for each thread that calls it. The first call fixes the pool's size,
and a later call that asks for another size fails. A new thread has no pool and leaves none behind,
so these solves never conflict with those of the user's program. The calling thread also stays free
to handle signals and to watch the time.
"""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

# The seconds between checks of the time. A shorter solve always runs to its end, even if the time
# was up before it began.
_POLL = 0.02


def run_in_thread(
    solver: Any, is_late: Callable[[], bool], give_up: Callable[[], bool] | None
) -> Any:
    """Run a solver in a new thread until it ends or is stopped, and return its ``run``'s result.

    Either condition stops it. The calling thread polls ``is_late``, and HiGHS's callback calls
    ``give_up``. The solver is no longer running when this function returns or raises.
    """
    outcome: Future[Any] = Future()
    ended = threading.Event()
    errors: list[BaseException] = []

    def check_give_up(event: Any) -> None:
        try:
            event.interrupt(bool(give_up and give_up()))
        except BaseException as error:  # an exception must not unwind through HiGHS
            errors.append(error)
            event.interrupt(True)

    def work() -> None:
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            if give_up:
                solver.cbSimplexInterrupt.subscribe(check_give_up)
            outcome.set_result(solver.run())
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            solver.cbSimplexInterrupt.clear()
            ended.set()

    # `give_up` needs the caller's context variables: the current run, and whether its kernels are
    # compiled.
    thread = threading.Thread(target=contextvars.copy_context().run, args=(work,), name="HiGHS")
    _, own_limit = solver.getOptionValue("time_limit")
    try:
        thread.start()
        while not (ended.wait(_POLL) or is_late()):
            pass
    finally:  # Ctrl-C may interrupt anywhere above, even before the thread has begun
        if not outcome.cancel():
            # Stop HiGHS through its time limit, which it reads at each iteration and during
            # presolve. Its callback may come only once in a hundred iterations, seconds apart.
            while not ended.is_set():
                solver.setOptionValue("time_limit", 0.0)
                ended.wait(_POLL)
            thread.join()
            solver.setOptionValue("time_limit", own_limit)
    if errors:
        raise errors[0]
    return outcome.result()
