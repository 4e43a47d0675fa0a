"""The algorithms that the paper compares with: C-MFEA, E-MFEA and a plain GA."""
