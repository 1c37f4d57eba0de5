"""Ways for the workers of one search to share solutions."""

from hillwalk import Parts, hookimpl
from hillwalk_cooperation._islands import Islands
from hillwalk_cooperation._pool import ElitePool


@hookimpl
def hillwalk_cooperation() -> Parts:
    return {"islands": Islands, "elite-pool": ElitePool}
