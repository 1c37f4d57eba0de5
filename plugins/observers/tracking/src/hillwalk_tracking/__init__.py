"""Measures of how well a search follows a changing instance."""

from hillwalk import Parts, hookimpl
from hillwalk_tracking._observer import Tracking


@hookimpl
def hillwalk_observer() -> Parts:
    return {"tracking": Tracking}
