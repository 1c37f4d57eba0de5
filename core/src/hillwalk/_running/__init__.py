"""One run, with a module for each of its jobs.

``composed`` makes the parts and gives the result, and ``local`` drives the search in slices.
``start`` builds the first solution and finds the goal. ``checks`` looks for authors' mistakes.
``report`` and ``judge`` choose and score what the result shows, and ``trace`` how the run went.
"""
