"""Load the numbers that Binh et al. print in the MF-LTGA paper. None of them is our own.

They are copied into the CSV files in `published/`, whose README gives the source.
`comparison_tables.py` sets them beside our results.

The paper has two kinds of problem. A *trap* is a string of bits in blocks, each of which misleads
a search that changes one bit at a time. *CluSPT*, the clustered shortest-path tree problem, asks
for the cheapest tree on a graph whose vertices are in clusters. An *instance* is one such graph.
"""

from __future__ import annotations

import csv
from importlib.resources import files
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict

# LTGA is the Linkage Tree Genetic Algorithm, and MF-LTGA is the paper's multitask form of it.
# E-MFEA and C-MFEA are earlier multitask algorithms that the paper uses as baselines.
PublishedAlgorithm = Literal["e-mfea", "c-mfea", "ltga", "mfltga"]


class _PublishedRow(BaseModel):
    """One line of a CSV file. The fields are named as its columns are."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    algorithm: PublishedAlgorithm


class PublishedTrap(_PublishedRow):
    """The result of ten runs of one algorithm on one trap (the paper's Table 2)."""

    k: int  # the number of bits in a block
    m: int  # the number of blocks
    population: int
    runs_solved: int
    mean_evaluations: float  # the mean number of solutions scored until the optimum was found


class PublishedCluSPT(_PublishedRow):
    """The tree costs that one algorithm reached on one instance (the paper's Tables 4 to 6)."""

    instance: str
    instance_type: int  # The data set sorts its instances into Types. The paper uses 1, 5 and 6.
    best: float  # the lowest cost that any run reached
    average: float  # the mean of the runs' lowest costs


_RowT = TypeVar("_RowT", bound=_PublishedRow)


def published_traps(algorithm: PublishedAlgorithm) -> list[PublishedTrap]:
    """Return the algorithm's rows in the paper's order. Only LTGA and MF-LTGA have any."""
    return [row for row in _read_rows("traps.csv", PublishedTrap) if row.algorithm == algorithm]


def published_cluspt(algorithm: PublishedAlgorithm) -> list[PublishedCluSPT]:
    """Return the algorithm's rows in the paper's order, without any that the paper leaves blank."""
    return [row for row in _read_rows("cluspt.csv", PublishedCluSPT) if row.algorithm == algorithm]


def _read_rows(file_name: str, row_type: type[_RowT]) -> list[_RowT]:
    file = files("mfltga_core.experiments.paper").joinpath("published", file_name)
    lines = file.read_text("utf-8").splitlines()
    return [row_type.model_validate(row) for row in csv.DictReader(lines)]
