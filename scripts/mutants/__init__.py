"""Mutation testing for search quality: `scripts/faults` runs the tests on deliberate faults."""
