"""The general translator: numba, for each function that the direct one does not take.

Such a function is compiled with all that it calls, as a unit, which ``native`` makes or loads.
``pipeline`` runs numba with our ``passes``. ``calls``, ``fields`` and ``lists`` teach it about
records, and ``rewriting`` turns what it lacks into what it has.
"""
