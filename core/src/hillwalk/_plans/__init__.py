"""Plans out and back in: complete a problem's description, render it, and read a solution."""
