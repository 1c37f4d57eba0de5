"""From a vector to a schedule, and to its score."""
