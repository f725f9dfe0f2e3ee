"""The strict centre: the life table, its growth and its projection matrix."""
