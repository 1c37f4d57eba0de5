"""Ways for the workers of one search to share solutions, and threads to run them in."""

from hillwalk import Parts, hookimpl
from hillwalk_cooperation._islands import Islands
from hillwalk_cooperation._merging import Merging
from hillwalk_cooperation._pool import ElitePool
from hillwalk_cooperation._threads import Threads


@hookimpl
def hillwalk_cooperation() -> Parts:
    return {"islands": Islands, "elite-pool": ElitePool, "merging": Merging}


@hookimpl
def hillwalk_executor() -> Parts:
    return {"threads": Threads}
