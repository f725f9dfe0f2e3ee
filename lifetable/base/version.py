"""The version, where the report can reach it too."""

__version__ = "1.2.0"
