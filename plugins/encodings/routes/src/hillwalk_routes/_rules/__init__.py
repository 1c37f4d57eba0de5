"""Route rules: their contract, those that every network has, and the accounts that plans keep."""
