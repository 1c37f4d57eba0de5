"""Schedule rules for the price of power at peak hours, and for staggered starts."""

from hillwalk import Part, hookimpl
from hillwalk_power._peak import PeakPrice
from hillwalk_power._stagger import StaggeredStarts


@hookimpl
def hillwalk_parts() -> list[tuple[str, type[Part]]]:
    return [("peak-price", PeakPrice), ("staggered-starts", StaggeredStarts)]
