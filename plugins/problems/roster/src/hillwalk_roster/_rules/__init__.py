"""The rules of a roster, as clauses of a model. Each module has one family of them."""
