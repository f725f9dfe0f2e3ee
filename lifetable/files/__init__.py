"""Forgiving input (cells → columns → tables), and everything that is written out."""
