"""The last step of reading a table or a network: from what the file holds to a checked graph.

A reader collects what it finds in a `Draft`. Finishing the draft applies the user's options, which
may choose another source (the root of the tree that is sought) or ask for clusters to be formed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.clustering import with_formed_clusters
from mfltga_core.files.readers.excerpts import quoted
from mfltga_core.files.readers.names import number_clusters, with_names
from mfltga_core.files.readers.options import (
    NO_SOURCE_NOTICE,
    OWN_CLUSTERS_NOTICE,
    ChoiceError,
    ReadOptions,
)
from mfltga_core.problems.graphs.checks import AsymmetricError, DisconnectedError
from mfltga_core.problems.graphs.graph import ClusteredGraph


@dataclass
class Draft:
    """What a reader has found in a file. At least one of the three arrays must be set.

    Attributes:
        labels: The name of each vertex's cluster. It is empty if the file has no clusters.
        source: The vertex that the file marks as the source, if any.
        names: The name to display for each vertex.
        ids: Each vertex's identifier, in a format that has those as well as names.
        weights: The square matrix of edge weights, with infinity where there is no edge. Without
            it, the weights are the distances between the points or the degrees.
        points: A row of x and y for each vertex.
        degrees: A row of latitude and longitude for each vertex.
        notices: Sentences that tell the user what the reader assumed.
        no_clusters_message: The error to give if there are no clusters and none are to be formed.
            It says how this kind of file could have named them.
    """

    labels: Sequence[str] = ()
    source: int | None = None
    names: Sequence[str] = ()
    ids: Sequence[str] = ()
    weights: Floats | None = None
    points: Floats | None = None
    degrees: Floats | None = None
    notices: list[str] = field(default_factory=list)
    no_clusters_message: str = ""

    def finish(self, name: str, options: ReadOptions) -> ClusteredGraph:
        """Return the graph under this name, with the source and clusters that the options ask."""
        source = self._choose_source(options.source)
        if not self.labels and options.clusters is None:
            raise ChoiceError(f"{self.no_clusters_message} --clusters K forms them instead.")
        graph = self._build_graph(name, source or 0)

        notices = [NO_SOURCE_NOTICE] if source is None else []
        notices += self.notices
        if not self.labels:
            use_points = graph.coordinates is not None
            graph = with_formed_clusters(graph, options.clusters or 1, use_points=use_points)
        elif options.clusters is not None:
            notices.append(OWN_CLUSTERS_NOTICE)
        graph = replace(graph, notices=(*graph.notices, *notices))

        labels = self.labels or [str(cluster) for cluster in graph.cluster_of]
        return with_names(graph, self.names, labels)

    def _choose_source(self, requested: int | str | None) -> int | None:
        """Return the vertex that the user requested by number or name, or else the file's own."""
        if requested is None:
            return self.source
        # A number that is too large for a vertex may be a name: street maps have such names.
        if isinstance(requested, str) or requested >= len(self.names):
            name = str(requested)
            for names in self.ids, self.names:
                if names.count(name) > 1:
                    raise InputError(
                        f"Several vertices are called {quoted(name)}. Give the source's number."
                    )
                if name in names:
                    return names.index(name)
        if isinstance(requested, str):
            raise ChoiceError(f"The source is {quoted(requested)}, but no vertex has that name.")
        return requested

    def _build_graph(self, name: str, source: int) -> ClusteredGraph:
        """Build the graph. If the file has no clusters, all vertices are put into one."""
        arrays = [array for array in (self.weights, self.degrees, self.points) if array is not None]
        vertex_count = len(arrays[0])
        cluster_of = (
            number_clusters(self.labels) if self.labels else np.zeros(vertex_count, np.int32)
        )

        # Prefer a graph that is defined by its coordinates, if they give the very same weights.
        is_complete = self.weights is None or np.isfinite(self.weights).all()
        for build, coordinates in (
            (ClusteredGraph.from_degrees, self.degrees),
            (ClusteredGraph.from_points, self.points),
        ):
            if coordinates is not None and is_complete:
                graph = build(name, coordinates, cluster_of, source)
                if self.weights is None or np.array_equal(graph.weights, self.weights):
                    return graph

        assert self.weights is not None
        try:
            return ClusteredGraph.from_weights(name, self.weights, cluster_of, source, self.points)
        except (AsymmetricError, DisconnectedError) as error:
            # The error gives two vertices by number, but the user knows them by name.
            first, second = (quoted(self.names[vertex]) for vertex in error.vertices)
            raise InputError(f"{error} They are {first} and {second}.") from error
