"""The problem ``vrp``: its statement, its readers, its rules and its plans."""
