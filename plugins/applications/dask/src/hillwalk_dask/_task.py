"""The long task that makes a Dask thread one of our workers."""

from __future__ import annotations

import contextlib
import queue
import threading

from hillwalk import Executor

_POLL = 0.1


def work(name: str, key: str, upward: str) -> None:
    """Serve until the coordinator closes, or its client is gone. The inbox is named ``key``.

    The first message upward is empty, and says that the task has got a thread.
    """
    import distributed

    client = distributed.get_client()
    tasks = distributed.get_worker().state.tasks
    incoming, outgoing = distributed.Queue(key, client), distributed.Queue(upward, client)
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    closed = threading.Event()

    def listen() -> None:
        with contextlib.suppress(Exception):  # whatever failed, the scheduler is out of reach
            while message := incoming.get():
                inbox.put(message)
        closed.set()

    def watch() -> None:
        # Dask cannot stop a task whose client has died, but it marks the task as cancelled.
        while not closed.wait(_POLL) and getattr(tasks.get(key), "state", "") == "executing":
            pass
        closed.set()
        inbox.put(b"")
        with contextlib.suppress(Exception):
            incoming.put(b"")
            incoming.close()
            outgoing.close()

    def send(message: bytes) -> None:
        if not closed.is_set():
            outgoing.put((name, message))

    for thread in (listen, watch):
        threading.Thread(target=thread, daemon=True).start()
    try:
        send(b"")
        Executor.serve(send, inbox, closed)
    finally:
        closed.set()
