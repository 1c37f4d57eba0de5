"""Evolution strategies."""

from hillwalk import Parts, hookimpl
from hillwalk_strategy._search import Strategy


@hookimpl
def hillwalk_search() -> Parts:
    return {"strategy": Strategy}
