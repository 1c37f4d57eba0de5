"""One run in a process of its own, on one core, with limits on its time and its memory."""

import multiprocessing
import os
import re
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

MOST_BYTES = 6 * 10**9
FAILED = "failed"
GRACE_SECONDS = 300  # for reading, building and compiling, and for a solver that overruns

_POLLING_SECONDS = 0.1


class Outcome(NamedTuple):
    """What a solver claims, with the peak memory and the time of its whole process."""

    solution: Any = None
    objective: float = 0
    feasible: bool = False
    note: str = ""
    peak_bytes: int = 0
    seconds: float = 0
    search_seconds: float = 0


def peak_bytes(process: int | str | None = "self") -> int:
    """Return a process's peak resident memory, or 0 if it has ended.

    Unlike ``ru_maxrss``, this does not begin at the size of the parent.
    """
    try:
        status = Path(f"/proc/{process}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return 0
    found = re.search(r"VmHWM:\s*(\d+)", status)
    return 1024 * int(found[1]) if found else 0


def run_alone(solve: Callable[[], Outcome], timeout: float) -> Outcome:
    """Call ``solve`` in a new process. If that passes a limit or fails, there is no solution."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(solve, sender))
    start = time.perf_counter()
    process.start()
    sender.close()
    peak = 0
    outcome: Outcome | None = None
    try:
        while outcome is None:
            peak = max(peak, peak_bytes(process.pid))
            if receiver.poll(_POLLING_SECONDS):
                outcome = receiver.recv()
            elif peak > MOST_BYTES:
                outcome = Outcome(note="memory limit")
            elif time.perf_counter() - start > timeout:
                outcome = Outcome(note="timeout")
    except EOFError:
        process.join()  # so that its traceback is printed whole
        outcome = Outcome(note=FAILED)
    finally:
        process.kill()
        process.join()
    seconds = time.perf_counter() - start
    return outcome._replace(peak_bytes=max(peak, outcome.peak_bytes), seconds=seconds)


def require_no_faults(faults: Sequence[bool]) -> None:
    """Fail once all rows are printed, so that a fault does not cost the hours of runs after it."""
    if any(faults):
        raise SystemExit(
            f"{sum(faults)} of {len(faults)} runs failed, or disagree with the checker"
        )


def _serve(solve: Callable[[], Outcome], sender: Connection) -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    outcome = solve()
    sender.send(outcome._replace(peak_bytes=peak_bytes()))
