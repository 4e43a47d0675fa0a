"""A user's own fitness function."""
