"""An author's slips: ``clashes`` of names, a ``trial`` of new code, and what to ``blame``."""
