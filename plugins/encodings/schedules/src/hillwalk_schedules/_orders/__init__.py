"""Moves and crossovers on the order of the tasks, which suit every instance."""
