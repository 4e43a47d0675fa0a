import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core.base.errors import InputError
from mfltga_core.files.output import instance_writing
from mfltga_core.files.output.instance_formats import WRITERS
from mfltga_core.files.readers.names import clean_name
from mfltga_core.files.stored.saved_graph import task_from_entry, task_to_entry
from mfltga_core.problems.graphs.graph import ClusteredGraph
from tests.files.examples import CSV, GRAPHML, MATRIX, parse

RISKY = ("=1+1", "'=1", "''@a", "-x", "<b>&amp;]]>", "**[a](b)**", 'a;"=1",b', "DIMENSION: 5")


@st.composite
def graphs(draw):
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    size = draw(st.integers(2, 9))
    labels, source = generator.integers(3, size=size), int(generator.integers(size))
    points = generator.normal(size=(size, 2)) * 10.0 ** draw(st.integers(-20, 20))
    if draw(st.booleans()):
        return ClusteredGraph.from_points("g", points, labels, source)
    values = draw(st.sampled_from([[1, 50], [0, 1 / 3], [1e-9, np.inf], [0, 7, np.inf]]))
    weights = generator.choice(np.array(values, dtype=float), (size, size))
    order = labels.argsort()  # a path in this order connects the graph and each cluster
    weights[order[:-1], order[1:]] = weights[order[1:], order[:-1]] = 2.5
    places = points if draw(st.booleans()) else None
    return ClusteredGraph.from_weights("g", np.maximum(weights, weights.T), labels, source, places)


@pytest.mark.parametrize("kind", WRITERS)
@given(graph=graphs())
def test_writing_then_reading_keeps_the_instance(kind, graph):
    both = np.isinf(graph.weights).any() and (graph.weights == 0).sum() > graph.vertex_count
    if (kind == "csv" and not graph.euclidean) or (kind == "clt" and both):
        with pytest.raises(InputError, match="GraphML"):
            WRITERS[kind](graph)
        return
    back = parse(WRITERS[kind](graph))
    assert back.digest == graph.digest
    assert np.array_equal(back.weights, graph.weights)
    assert np.array_equal(back.points, graph.points)
    assert back.vertex_names == back.cluster_names == ()


@pytest.mark.parametrize("kind", ["csv", "graphml"])
@given(name=st.sampled_from(RISKY) | st.text().map(clean_name).filter(bool))
def test_names_stay_text_and_survive(kind, name):
    graph = replace(parse(CSV), vertex_names=(name, *RISKY[:3]), cluster_names=(name, name + "z"))
    back = parse(WRITERS[kind](graph))
    assert back.vertex_names == graph.vertex_names
    assert [back.cluster_names[cluster] for cluster in back.cluster_of] == [
        graph.cluster_names[cluster] for cluster in graph.cluster_of
    ]


@pytest.mark.parametrize("name", [*RISKY, "\t=1", "\r+1"])
def test_no_cell_is_a_formula(name):
    graph = replace(parse(CSV), vertex_names=(name,) * 4, cluster_names=(name, "b"))
    rows = list(csv.DictReader(io.StringIO(WRITERS["csv"](graph).decode("utf-8-sig"))))
    assert {row[key][0] for row in rows for key in ("name", "cluster")}.isdisjoint("=+-@\t\r")


@pytest.mark.parametrize("kind", ["clt", "graphml"])
def test_a_file_too_large_to_read_back_is_not_written(kind, monkeypatch):
    monkeypatch.setattr(instance_writing, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        WRITERS[kind](parse(MATRIX))


def test_a_saved_run_keeps_names_and_checks_their_number():
    graph = parse(GRAPHML)
    entry, arrays = task_to_entry(graph)
    back = task_from_entry(entry, arrays)
    assert (back.digest, back.vertex_names) == (graph.digest, graph.vertex_names)
    assert back.cluster_names == ("east", "west")
    with pytest.raises(InputError, match="damaged"):
        task_from_entry(entry.model_copy(update={"vertex_names": ("one",)}), arrays)
