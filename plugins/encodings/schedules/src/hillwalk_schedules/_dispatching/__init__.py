"""Building a schedule, or the rest of one, by a dispatching rule."""
