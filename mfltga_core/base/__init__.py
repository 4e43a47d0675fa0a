"""Errors, limits, array types and locations, for every layer."""
