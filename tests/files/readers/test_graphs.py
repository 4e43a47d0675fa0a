import io
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core import load_instance
from mfltga_core.base.errors import InputError
from mfltga_core.files.output.instance_formats import WRITERS
from mfltga_core.files.readers.graphs import from_networkx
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
    ours = load_instance(path(), source="c")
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
    assert load_instance(graph, source="a").source == 0
    with pytest.raises(InputError, match="no vertex has that name"):
        load_instance(graph, source="z")


def test_numbered_nodes_keep_their_numbers():
    graph = from_networkx(nx.relabel_nodes(path(), {"a": 2, "b": 0, "c": 1}))
    assert (graph.cluster_of.tolist(), graph.vertex_names) == ([0, 1, 0], ())


def test_directed_graphs_and_multigraphs():
    assert from_networkx(path().to_directed()).digest == from_networkx(path()).digest
    with pytest.raises(InputError, match="directed and asymmetric"):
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


def graphml(graph):
    return "\n".join(nx.generate_graphml(graph))


def test_a_street_map_with_one_way_streets_gets_connected_clusters():
    streets = nx.MultiDiGraph(crs="epsg:4326", source="9007")
    ids = {(i, j): str(9000 + 6 * i + j) for i in range(6) for j in range(6)}
    for (i, j), node in ids.items():
        streets.add_node(node, x=str(179.99 + i / 100 - 360 * (i > 1)), y=str(60 + j / 200))
    for one, other in nx.grid_2d_graph(6, 6).edges:
        streets.add_edge(ids[one], ids[other], length="556.0", osmid="17", lanes="2", time="9")
    streets.add_edge("9001", "9000", length="500.5", osmid="18", lanes="1", time="8")
    graph = parse(graphml(streets), clusters=4)
    assert (graph.source, graph.weights[0, 1], graph.weights[7, 1]) == (7, 500.5, 556)
    assert "both ways" in "".join(graph.notices) and min(map(len, graph.clusters)) > 3
    assert np.ptp(graph.points, axis=0) == pytest.approx([2.78, 2.78], rel=0.01)
    other = parse(graphml(streets), clusters=1, columns="weight=time", source=9035)
    assert (other.weights[0, 1], other.source) == (8, 35)
    with pytest.raises(InputError, match=r"attributes are 'x', 'y'.*--clusters K"):
        parse(graphml(streets))


@given(st.integers(0, 10**6), st.integers(1, 30))
def test_clusters_formed_on_a_sparse_graph_are_connected(seed, count):
    network = nx.connected_watts_strogatz_graph(30, 3, 0.3, seed=seed)
    for turn, edge in enumerate(network.edges):
        network.edges[edge]["weight"] = (seed * turn) % 4
    clusters = load_instance(network, clusters=count).clusters
    assert len(clusters) == count
    assert all(nx.is_connected(network.subgraph(own.tolist())) for own in clusters)


def test_a_drawing_from_yed_with_groups_and_labelled_edges():
    def drawn(label, x=0, y=0):
        box = f'<y:Geometry x="{x}" y="{y}" width="20" height="10"/>'
        text = f"<y:NodeLabel>{label}<y:Model/></y:NodeLabel>"
        return f'<data key="n"><y:Shape>{box}{text}</y:Shape></data>'

    def edge(one, other, label):
        text = f"<y:Line><y:EdgeLabel>{label}</y:EdgeLabel></y:Line>"
        return f'<edge source="{one}" target="{other}"><data key="e">{text}</data></edge>'

    graph = parse(
        '<graphml xmlns:y="yworks"><key id="n" for="node" yfiles.type="nodegraphics"/>'
        '<key id="e" for="edge" yfiles.type="edgegraphics"/><graph edgedefault="directed">'
        f'<node id="g">{drawn("Coast")}<graph><node id="a">{drawn("Port")}</node>'
        f'<node id="b">{drawn("Bay", 50, 30)}</node></graph></node>'
        f'<node id="h">{drawn("Hills")}<graph>'
        f'<node id="c">{drawn("Peak", 90)}</node></graph></node>'
        f"{edge('a', 'b', '2,5')}{edge('c', 'b', 4)}</graph></graphml>",
        source="Bay",
    )
    assert (graph.vertex_names, graph.cluster_names) == (
        ("Port", "Bay", "Peak"),
        ("Coast", "Hills"),
    )
    assert graph.points.tolist() == [[10, -5], [60, -35], [100, -5]]
    assert (graph.weights[1].tolist(), graph.source) == ([2.5, 0, 4], 1)


def test_attributes_as_gephi_and_igraph_name_them():
    network = nx.path_graph(["n0", "n1", "n2"])
    network.graph["source"] = "Bay"
    for place, (node, name) in enumerate(zip(network, ["Port", "Bay", "Peak"], strict=True)):
        network.nodes[node].update({"name": name, "Modularity Class": float(place // 2), "size": 9})
    graph = parse(graphml(network))
    assert (graph.cluster_of.tolist(), graph.source, graph.weights[0, 1]) == ([0, 0, 1], 1, 1)
    assert "no weights" in "".join(graph.notices)
