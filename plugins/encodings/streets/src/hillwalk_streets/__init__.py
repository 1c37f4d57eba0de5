"""Street networks, and the base of arc routing problems, whose routes serve streets."""

from hillwalk_streets._generator import grid
from hillwalk_streets._problem import ArcRouting
from hillwalk_streets._streets import Link, Streets

__all__ = ["ArcRouting", "Link", "Streets", "grid"]
