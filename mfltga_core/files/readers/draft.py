"""From what a reader has found to an instance, with the clusters and source asked for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.clustering import clustered
from mfltga_core.files.readers.names import number_clusters, with_names
from mfltga_core.files.readers.options import NO_SOURCE, OWN_CLUSTERS, ChoiceError, ReadOptions
from mfltga_core.files.readers.tsplib.sections import quoted
from mfltga_core.problems.graphs.graph import AsymmetricError, ClusteredGraph, DisconnectedError


@dataclass
class Draft:
    labels: Sequence[str]  # of each vertex's cluster; empty if the file has none
    source: int | None = None
    names: Sequence[str] = ()
    ids: Sequence[str] = ()  # where they are not the names
    weights: Floats | None = None  # otherwise the points or degrees give them
    points: Floats | None = None
    degrees: Floats | None = None
    notices: list[str] = field(default_factory=list)
    no_clusters: str = ""  # how the file could have named them

    def instance(self, name: str, options: ReadOptions) -> ClusteredGraph:
        source = self._source(options.source)
        if not self.labels and options.clusters is None:
            raise ChoiceError(f"{self.no_clusters} --clusters K forms them instead.")
        graph = self._graph(name, source or 0)
        notices = [NO_SOURCE] * (source is None) + self.notices
        if not self.labels:
            graph = clustered(graph, options.clusters or 1, graph.coordinates is not None)
        elif options.clusters is not None:
            notices.append(OWN_CLUSTERS)
        graph = replace(graph, notices=(*graph.notices, *notices))
        return with_names(graph, self.names, self.labels or list(map(str, graph.cluster_of)))

    def _source(self, told: int | str | None) -> int | None:
        """A number too large for a vertex may be a name, as a street map's are."""
        if told is None:
            return self.source
        if isinstance(told, str) or told >= len(self.names):
            for names in self.ids, self.names:
                if names.count(str(told)) > 1:
                    raise InputError(
                        f"Several vertices are called {quoted(told)}. Give the source's number."
                    )
                if str(told) in names:
                    return names.index(str(told))
        if isinstance(told, str):
            raise ChoiceError(f"The source is {quoted(told)}, but no vertex has that name.")
        return told

    def _graph(self, name: str, source: int) -> ClusteredGraph:
        size = len(next(a for a in (self.weights, self.degrees, self.points) if a is not None))
        cluster_of = number_clusters(self.labels) if self.labels else np.zeros(size, np.int32)
        complete = self.weights is None or np.isfinite(self.weights).all()
        for make, given in (
            (ClusteredGraph.from_degrees, self.degrees),
            (ClusteredGraph.from_points, self.points),
        ):
            if given is not None and complete:
                graph = make(name, given, cluster_of, source)
                if self.weights is None or np.array_equal(graph.weights, self.weights):
                    return graph
        assert self.weights is not None
        try:
            return ClusteredGraph.from_weights(name, self.weights, cluster_of, source, self.points)
        except (AsymmetricError, DisconnectedError) as error:
            one, other = (quoted(self.names[vertex]) for vertex in error.vertices)
            raise InputError(f"{error} They are {one} and {other}.") from error
