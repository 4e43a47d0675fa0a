"""The choices that an instance file leaves to its reader."""

from dataclasses import dataclass
from numbers import Integral

from mfltga_core.base.errors import InputError

NO_SOURCE = "No source is marked, so the first vertex is the source."


@dataclass(frozen=True)
class ReadOptions:
    clusters: int | None = None  # how many to form, for a file that has none
    source: int | None = None  # counts from 0, and overrides the file's
    zero_is_edge: bool = False  # in a NON_EUC_CLUSTERED_TREE matrix
    unrounded: bool = False  # despite a declared EDGE_WEIGHT_TYPE

    def __post_init__(self) -> None:
        _check_whole(self.clusters, "The number of clusters", 1)
        _check_whole(self.source, "The source", 0)

    def unused_clusters(self) -> tuple[str, ...]:
        """The notices for a file that has clusters of its own."""
        if self.clusters is None:
            return ()
        return ("The file has its own clusters, so the number of clusters given was not used.",)


def _check_whole(value: object, meaning: str, least: int) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{meaning} must be a whole number from {least}, not {value!r}.")
