"""Get threads of a cluster that other work may be using.

Dask cannot reserve a thread. So a claim is a task in a worker's queue, and it is granted when that
task begins. Only the scheduler is asked anything, since a busy worker may not answer.
"""

from __future__ import annotations

import collections
import contextlib
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from hillwalk import HillwalkWarning, InputError, checked

_POLL = 0.02
_PATIENCE = 30.0  # the seconds until a run that has too few threads gives up
_BRIEF = 1.0  # a wait that is not worth a word
_SLOW_START = 8.0  # how long a thread that seems free may take to load Hillwalk


class Claim(NamedTuple):
    """A task for one thread of the worker at ``address``, and the queue of its messages."""

    address: str
    future: Any
    inbox: Any


class Claims:
    """The claims that no work has been given to yet, by the names of their threads.

    Attributes
    ----------
    begun
        The names of the threads whose tasks have begun. The executor's listener adds them.
    """

    def __init__(self, client: Any, prefix: str) -> None:
        import dask.config

        setting = dask.config.get("hillwalk.patience", _PATIENCE)
        self._patience = checked("Dask's setting hillwalk.patience", float, setting, above=0)
        self._client = client
        self._prefix = prefix
        self.begun: set[str] = set()
        self._claims: dict[str, Claim] = {}
        self._faults: list[str] = []
        self._counts: dict[str, int] = client.nthreads()
        self.total = sum(self._counts.values())
        # Free threads come first, and among those one of each worker before a second of any.
        free = self._free_threads()
        threads = sorted(
            (thread >= free[address], thread, address)
            for address, count in self._counts.items()
            for thread in range(count)
        )
        self._unclaimed = collections.deque((address, thread) for _, thread, address in threads)

    def fill(self, count: int) -> None:
        """Claim further threads, until there are ``count`` claims or no thread is left."""
        import distributed

        self._drop_failed()
        while self._unclaimed and len(self._claims) < count:
            address, thread = self._unclaimed.popleft()
            name = address + f" (thread {thread + 1})" * (self._counts[address] > 1)
            key = f"{self._prefix}-{len(self._unclaimed)}"
            inbox = distributed.Queue(key, self._client)
            task = _portable_work(), name, key, self._prefix
            future = self._client.submit(*task, key=key, workers=[address])
            self._claims[name] = Claim(address, future, inbox)

    def wait(self, least: int, most: int) -> None:
        """Wait until the free threads are granted, up to ``most``, and for ``least`` in any case.

        Raises InputError if that takes too long, or if no worker is fit.
        """
        since = time.monotonic()
        announced = False
        self.fill(most)
        while (granted := len(self._granted())) < min(most, len(self._claims)):
            waited = time.monotonic() - since
            if waited > _BRIEF:
                self._drop_departed()
                free = sum(self._free_threads().values())
                is_starting = granted < free and waited < min(_SLOW_START, self._patience)
                if granted >= least and not is_starting:
                    break
                if waited > self._patience:
                    raise InputError(
                        f"gave up after {self._patience:g} s: {self._shortage(least)}. Try later, "
                        "or set DASK_HILLWALK__PATIENCE to the seconds to wait"
                    )
                if not announced and (free < least or not is_starting):
                    announced = True
                    _warn(f"{self._shortage(least)}; waiting up to {self._patience:g} s")
            time.sleep(_POLL if waited < _BRIEF else 5 * _POLL)
            # After a while, whichever threads fall free first will do.
            self.fill(self.total if waited > _BRIEF else most)
        self._report(most)

    def take(self) -> tuple[str, Claim] | None:
        """Hand over a granted claim, if there is one."""
        if self._faults:
            self._report_faults()
        name = next(iter(self._granted()), None)
        return None if name is None else (name, self._claims.pop(name))

    def keep(self, count: int, *, waiting: bool) -> None:
        """Withdraw all but ``count`` claims. Those not yet granted stay only with ``waiting``."""
        granted = self._granted()
        others = [name for name in self._claims if waiting and name not in granted]
        for name in self._claims.keys() - set((granted + others)[:count]):
            self._withdraw(name)
        if not waiting:
            self._unclaimed.clear()

    def _granted(self) -> list[str]:
        return [name for name in self._claims if name in self.begun]

    def _free_threads(self) -> dict[str, int]:
        """Count each worker's threads that the scheduler has no other client's task for."""
        tasks = self._client.processing()
        return {
            address: max(0, count - sum(self._prefix not in str(key) for key in tasks[address]))
            if address in tasks
            else 0
            for address, count in self._counts.items()
        }

    def _shortage(self, least: int) -> str:
        free = len(self._granted())
        return (
            f"other work keeps {len(self._claims) - free} of the cluster's {self.total} threads "
            f"busy, and the run needs {least} free"
        )

    def _report(self, most: int) -> None:
        if self._faults and not self._claims:
            raise InputError("; ".join(dict.fromkeys(self._faults)))
        self._report_faults()
        granted = len(self._granted())
        if granted < min(most, len(self._claims)):
            _warn(
                f"other work keeps {len(self._claims) - granted} of the cluster's {self.total} "
                f"threads busy; the run begins with {granted}"
            )

    def _report_faults(self) -> None:
        faults = self._faults
        self._faults = []
        for fault in dict.fromkeys(faults):
            _warn(fault)

    def _drop_failed(self) -> None:
        for name, claim in list(self._claims.items()):
            if claim.future.status == "error":
                error = claim.future.exception()
                is_lacking = isinstance(error, ImportError) and error.name == "hillwalk_dask"
                fault = "lacks hillwalk-dask" if is_lacking else f"failed: {error!r}"
                self._faults.append(f"the worker {claim.address} {fault}")
                self._withdraw(name)

    def _drop_departed(self) -> None:
        present = self._client.nthreads()
        for name, claim in list(self._claims.items()):
            if claim.address not in present:
                self._faults.append(f"the worker {claim.address} has left the cluster")
                self._withdraw(name)

    def _withdraw(self, name: str) -> None:
        claim = self._claims.pop(name)
        with contextlib.suppress(Exception):  # without a scheduler there is nothing to withdraw
            claim.future.cancel()
            claim.inbox.close()


def _portable_work() -> Callable[[str, str, str], None]:
    """Give the task in a form that a worker without this package can unpickle, and then refuse."""

    def hillwalk_work(name: str, key: str, upward: str) -> None:  # being local, it travels by value
        from hillwalk_dask._task import work

        work(name, key, upward)

    return hillwalk_work


def _warn(message: str) -> None:
    warnings.warn(message, HillwalkWarning, stacklevel=2)
