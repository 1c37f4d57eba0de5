"""The route rules of ``vrp``. In each family, a function makes those that a statement needs."""
