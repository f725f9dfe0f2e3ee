"""Exercises, answer checking and practice tables."""
