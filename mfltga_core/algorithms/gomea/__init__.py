"""MF-GOMEA, which goes beyond the paper: optimal mixing in a pyramid of populations."""
