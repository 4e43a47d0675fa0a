"""The results that Binh et al. print in the MF-LTGA paper. published/README.md has the source."""

from __future__ import annotations

import csv
from importlib.resources import files
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict

PublishedAlgorithm = Literal["e-mfea", "c-mfea", "ltga", "mfltga"]


class _Row(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    algorithm: PublishedAlgorithm


class PublishedTrap(_Row):
    """Ten runs of one algorithm on a trap of m blocks of k bits (Table 2)."""

    k: int
    m: int
    population: int
    runs_solved: int
    mean_evaluations: float  # to the optimum


class PublishedCluSPT(_Row):
    """The tree costs that one algorithm reached on one instance (Tables 4 to 6)."""

    instance: str
    instance_type: int
    best: float
    average: float


_R = TypeVar("_R", bound=_Row)


def published_traps(algorithm: PublishedAlgorithm) -> list[PublishedTrap]:
    """The algorithm's rows in the paper's order. Only LTGA and MF-LTGA have any."""
    return [row for row in _read("traps.csv", PublishedTrap) if row.algorithm == algorithm]


def published_cluspt(algorithm: PublishedAlgorithm) -> list[PublishedCluSPT]:
    """The algorithm's rows in the paper's order, without the instances that it leaves blank."""
    return [row for row in _read("cluspt.csv", PublishedCluSPT) if row.algorithm == algorithm]


def _read(name: str, kind: type[_R]) -> list[_R]:
    text = files("mfltga_core.experiments.paper").joinpath("published", name).read_text("utf-8")
    return [kind.model_validate(row) for row in csv.DictReader(text.splitlines())]
