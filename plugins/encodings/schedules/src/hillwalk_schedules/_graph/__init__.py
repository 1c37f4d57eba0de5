"""Moves on the disjunctive graph, which suit a plain flexible shop."""
