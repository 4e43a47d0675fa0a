"""MF-LTGA itself. It knows tasks only through their interface."""
