"""Catching a plugin author's mistakes: the trial of new code, and names that clash."""
