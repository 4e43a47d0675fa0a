"""A small example file in each format that the readers know, and a short way to parse one."""

from mfltga_core.files.readers.instances import ReadOptions, parse_instance

MATRIX = """\
TYPE: NON_EUC_CLUSTERED_TREE
DIMENSION: 4
NUMBER_OF_CLUSTERS: 2
EDGE_WEIGHT_SECTION:
0 1 0 3
1 0 4 5
0 4 0 6
3 5 6 0
CLUSTER_SECTION:
SOURCE_VERTEX: 1
1 0 1 -1
2 2 3 -1
EOF
"""
GTSP = """\
TYPE: GTSP
DIMENSION: 4
GTSP_SETS: 2
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 2.5 0
3 10 1
4 11 2
GTSP_SET_SECTION
1 1 2 -1
2 3 4 -1
"""
TSP = GTSP.partition("GTSP_SET_")[0].replace("GTSP_SETS: 2\n", "").replace("GTSP", "TSP")
CSV = """\
name,x,y,cluster,source
Köln,0,0,west,
Bonn,1.5,-2,west,1
Jena,10,0.25,east,
Gera,11,1,east,
"""
GRAPHML = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="node" attr.name="cluster" attr.type="string"><default>west</default></key>
<key id="s" for="node" attr.name="source" attr.type="boolean"/>
<key id="w" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="undirected">
<node id="Köln"/>
<node id="Bonn"><data key="s">true</data></node>
<node id="Jena"><data key="c">east</data></node>
<edge source="Köln" target="Bonn"><data key="w">0</data></edge>
<edge source="Bonn" target="Jena"><data key="w">2.5</data></edge>
</graph>
</graphml>
"""


def parse(text, **options):
    content = text.encode() if isinstance(text, str) else text
    return parse_instance(content, "example", ReadOptions(**options))
