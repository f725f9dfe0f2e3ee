"""Survival from records of individuals, and the shape of mortality."""
