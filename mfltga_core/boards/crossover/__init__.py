"""The Crossover page: one generation of the current run under a microscope."""
