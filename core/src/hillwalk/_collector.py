"""Pausing the garbage collector."""

from __future__ import annotations

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """Disable the cyclic garbage collector for the duration of a ``with`` block.

    Compiling, or reading a large table, creates millions of objects that stay alive. Scanning them
    repeatedly would only waste time.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
