"""The route rules of ``vrp``. Each family has a function that makes those that a statement needs."""
