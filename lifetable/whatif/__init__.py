"""Changes to a table, and what follows from them."""
