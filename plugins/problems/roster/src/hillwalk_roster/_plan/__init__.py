"""A roster in a planner's words: its tables, its breaches and its picture."""
