"""Catching an author's slips: ``clashes`` of names, a ``trial`` of new code, and whom to ``blame``."""
