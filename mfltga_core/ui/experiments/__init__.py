"""The Experiments and Paper pages."""
