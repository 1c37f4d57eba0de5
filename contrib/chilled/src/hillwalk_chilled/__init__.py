"""A route rule that limits how long chilled goods ride."""

from hillwalk import Part, hookimpl
from hillwalk_chilled._rule import ChilledRide


@hookimpl
def hillwalk_parts() -> list[tuple[str, type[Part]]]:
    return [("chilled-ride", ChilledRide)]
