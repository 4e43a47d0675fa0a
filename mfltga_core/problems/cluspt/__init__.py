"""The Clustered Shortest-Path Tree problem."""

from mfltga_core.problems.family import Family

FAMILY = Family("cluspt", "CluSPT", f"{__name__}.encodings:encoded", on_graphs=True)
