import io
import math

import networkx as nx
import pytest

from mfltga_core.base.errors import InputError
from mfltga_core.files.graphs import from_networkx
from mfltga_core.files.writers import WRITERS
from tests.files.examples import GRAPHML, parse


def path(kind=nx.Graph):
    graph = kind()
    for place, node in enumerate("abc"):
        graph.add_node(node, cluster=place // 2, pos=(place, 0))
    graph.add_weighted_edges_from([("a", "b", 0), ("b", "c", 2.5)])
    return graph


def test_graphml_with_defaults_and_a_marked_source():
    graph = parse(GRAPHML)
    assert graph.weights.tolist() == [[0, 0, math.inf], [0, 0, 2.5], [math.inf, 2.5, 0]]
    assert (graph.cluster_of.tolist(), graph.source, graph.points) == ([1, 1, 0], 1, None)
    assert graph.vertex_names == ("Köln", "Bonn", "Jena")


def test_a_declared_code_page_is_followed():
    text = GRAPHML.replace("UTF-8", "windows-1250").replace("Jena", "Łódź")
    assert parse(text.encode("cp1250")).vertex_names[2] == "Łódź"


def test_networkx_reads_our_graphml_and_we_read_its():
    ours = from_networkx(path(), source="c")
    theirs = nx.read_graphml(io.BytesIO(WRITERS["graphml"](ours)))
    for back in (from_networkx(theirs), parse("\n".join(nx.generate_graphml(theirs)))):
        assert (back.digest, back.vertex_names) == (ours.digest, ("a", "b", "c"))
        assert back.points.tolist() == [[0, 0], [1, 0], [2, 0]]


def test_where_the_source_comes_from():
    graph = path()
    assert "first vertex" in from_networkx(graph).notices[0]
    graph.nodes["b"]["source"] = True
    assert from_networkx(graph).source == 1
    graph.graph["source"] = "c"
    assert from_networkx(graph).source == 2
    assert from_networkx(graph, source="a").source == 0
    with pytest.raises(InputError, match="no such node"):
        from_networkx(graph, source="z")


def test_numbered_nodes_keep_their_numbers():
    graph = from_networkx(nx.relabel_nodes(path(), {"a": 2, "b": 0, "c": 1}))
    assert (graph.cluster_of.tolist(), graph.vertex_names) == ([0, 1, 0], ())


def test_directed_graphs_and_multigraphs():
    assert from_networkx(path().to_directed()).digest == from_networkx(path()).digest
    with pytest.raises(InputError, match="asymmetric: nodes 'a' and 'b'"):
        from_networkx(path(nx.DiGraph))
    multigraph = path(nx.MultiGraph)
    multigraph.add_edge("c", "b", weight=7)
    graph = from_networkx(multigraph)
    assert graph.weights[1, 2] == 2.5
    assert "lightest" in graph.notices[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<graphml ", '<!DOCTYPE g [<!ENTITY a "b">]><graphml ', "Line 2: a DOCTYPE"),
        ("<default>west</default>", "", "Node 'Köln' is not in any cluster"),
        ('<data key="w">2.5</data>', "", "'Bonn' to 'Jena' has no attribute 'weight'"),
        ("2.5", "-1", "has the weight '-1'"),
        ("2.5", "INF", "has the weight 'INF'"),
        ('target="Jena"', 'target="Ulm"', "not in the graph"),
        ('target="Jena"', 'target="Bonn"', "The graph is not connected"),
        ('target="Bonn"', 'target="Jena"', "A cluster is not connected"),
        ('id="Jena"', 'id="Bonn"', "Line 9: there is already a node"),
        ("</graph>", "</graph><graph/>", "Line 12: a second or nested graph"),
        ("</graphml>", "", "cut off"),
        ("graphml", "svg", "not GraphML"),
    ],
)
def test_a_refusal_names_the_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        parse(GRAPHML.replace(old, new))
