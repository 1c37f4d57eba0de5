"""The published instances of flexible and plain job shops, and their solutions."""

from hillwalk_shop._published.problem import ReadsPublished, read_published
from hillwalk_shop._published.reading import looks_published

__all__ = ["ReadsPublished", "looks_published", "read_published"]
