"""One run in a process of its own, on one core, with limits on its time and its memory."""

import multiprocessing
import os
import re
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from benchmarks.roster_checks import Roster

MOST_BYTES = 6 * 10**9
FAILED = "failed"

_POLLING_SECONDS = 0.1


class Outcome(NamedTuple):
    """What a solver claims, with the peak memory and the time of its whole process."""

    roster: Roster | None = None
    objective: float = 0
    feasible: bool = False
    note: str = ""
    peak_bytes: int = 0
    seconds: float = 0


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
    """Call ``solve`` in a new process. If that passes a limit or fails, there is no roster."""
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


def _serve(solve: Callable[[], Outcome], sender: Connection) -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    outcome = solve()
    sender.send(outcome._replace(peak_bytes=peak_bytes()))
