import csv
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core.base.errors import InputError
from mfltga_core.files.output.instance_clt import clt_text
from mfltga_core.files.readers import instances
from mfltga_core.files.readers.instances import ReadOptions, parse_instance, read_instance
from mfltga_core.problems.graphs.graph import ClusteredGraph

TEXT = """\
Name : other name
TYPE: CLUSTERED_TREE
COMMENT: Städte: fünf
DIMENSION : 5
NUMBER_OF_CLUSTERS: 2
TYPE: CLUSTERED_TREE
NODE_COORD_SECTION
1 0  0
2 1 1
3 -2.5 1.5e+01
4 1 1
5 7 .5
CLUSTER_SECTION:
SOURCE_VERTEX: 3
1 0 2 -1
2 4 1 3 -1
EOF
"""


def parse(text):
    return parse_instance(text.encode(), "five.clt")


def assert_is_the_example(graph):
    assert graph.points.tolist() == [[0, 0], [1, 1], [-2.5, 15], [1, 1], [7, 0.5]]
    assert graph.cluster_of.tolist() == [0, 1, 0, 1, 1]
    assert graph.source == 3


def test_members_count_from_zero_and_distances_are_not_rounded():
    graph = parse(TEXT)
    assert_is_the_example(graph)
    assert graph.weights[0, 1] == pytest.approx(math.sqrt(2))
    assert graph.weights[1, 3] == 0
    assert graph.notices == ()


@pytest.mark.parametrize("file_name", ["a.0.clt", "folder/a.0.txt", r"C:\My files\a.0.clt"])
def test_the_name_is_the_stem_of_the_file(file_name):
    assert parse_instance(TEXT.encode(), file_name).name == "a.0"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_any_encoding_and_line_end(encoding, line_end):
    assert_is_the_example(parse_instance(TEXT.replace("\n", line_end).encode(encoding), "a.clt"))


RETYPED = {
    "lower case": TEXT.lower(),
    "tabs": TEXT.replace(" ", "\t"),
    "blank lines and stray spaces": TEXT.replace("\n", "  \n\n "),
    "no colons": TEXT.replace(":", " "),
    "no EOF": TEXT.removesuffix("\nEOF\n"),
    "wrapped cluster": TEXT.replace("2 4 1 3", "2 4\n1 3"),
    "rows out of order": TEXT.replace("1 0  0\n2 1 1", "2 1 1\n1 0 0"),
    "source in the header": "SOURCE_VERTEX: 3\n" + TEXT.replace("SOURCE_VERTEX: 3\n", ""),
}


@pytest.mark.parametrize("change", RETYPED)
def test_retyping_changes_nothing(change):
    assert_is_the_example(parse(RETYPED[change]))


def test_members_that_cover_one_to_n_count_from_one_and_so_does_the_source():
    graph = parse(TEXT.replace("3\n1 0 2 -1\n2 4 1 3 -1", "4\n1 1 3 -1\n2 5 2 4 -1"))
    assert_is_the_example(graph)
    assert "counting from 1" in graph.notices[0]


def test_a_missing_source_is_the_first_vertex_with_a_notice():
    graph = parse(TEXT.replace("SOURCE_VERTEX: 3\n", ""))
    assert graph.source == 0
    assert "SOURCE_VERTEX" in graph.notices[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 0 2 -1", "1 0 -1", "Vertex 2 is not in any cluster"),
        ("1 0 2 -1", "1 0 2 4 -1", "Line 16: vertex 4 is listed in cluster 1 and again"),
        ("1 0 2 -1", "1 0 2 5 -1", "Line 15: there is no vertex 5"),
        ("1 0 2 -1", "1 0 2 -7 -1", "Line 15: there is no vertex -7"),
        ("1 0 2 -1", "1 -1", "Line 15: cluster 1 has no vertices"),
        ("1 0 2 -1", "2 0 2 -1", "Line 16: there is already a cluster labelled 2"),
        ("3 -1", "3", "Line 16: cluster 2 does not end with -1"),
        ("VERTEX: 3", "VERTEX: 5", "Line 14: the source is 5, but vertices run from 0 to 4"),
        ("VERTEX: 3", "VERTEX: x", "Line 14: SOURCE_VERTEX must be a whole number"),
        ("CLUSTERS: 2", "CLUSTERS: 3", "NUMBER_OF_CLUSTERS is 3, but the file lists 2"),
        ("DIMENSION : 5", "DIMENSION : 6", "DIMENSION is 6, but the coordinate rows"),
        ("DIMENSION : 5", "DIMENSION : 4", "Line 12: DIMENSION is 4, but there are more"),
        ("DIMENSION : 5", "DIMENSION : 999999999", "the limit is 5,000"),
        ("DIMENSION : 5", "DIMENSION : 5\nDIMENSION: 6", "Line 5: DIMENSION is '6' here"),
        ("DIMENSION : 5", "", "no DIMENSION"),
        ("5 7 .5", "5 7 nan", "Line 12: a coordinate must be a finite number"),
        ("5 7 .5", "5 7 1e999", "Line 12: a coordinate must be a finite number"),
        ("5 7 .5", "5 7 0,5", "such as 12.5, not '0,5'"),
        ("5 7 .5", "5 7 .5 1", "Line 12: expected a row number, x and y"),
        ("5 7 .5", "4 7 .5", "Line 12: there is already a coordinate row numbered 4"),
        ("5 7 .5", "five 7 .5", "Line 12: expected numbers"),
        ("NODE_COORD", "EDGE_WEIGHT", "Line 10: the weight '-2.5' is negative"),
        ("NODE_COORD", "EDGE_WEIGHT_TYPE: XRAY1\nNODE_COORD", "'XRAY1' is not supported"),
        (TEXT, "TYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1", "number of clusters"),
        (TEXT, "Dear reader,", "Its columns are 'Dear reader'"),
        (TEXT, " \n", "empty"),
        (TEXT, "GIF\3\4\0\0", "not a text file"),
    ],
    ids=lambda text: text[:24],
)
def test_a_refusal_names_the_file_and_the_cause(old, new, message):
    with pytest.raises(InputError, match=rf"five\.clt.*{re.escape(message)}"):
        parse(TEXT.replace(old, new))


def test_a_file_cut_off_anywhere_is_refused():
    for length in range(TEXT.index("\nEOF")):
        with pytest.raises(InputError):
            parse(TEXT[:length])


@given(st.integers(0, len(TEXT)), st.integers(0, 6), st.binary(max_size=4))
def test_damage_gives_an_instance_or_a_plain_message(start, length, noise):
    content = TEXT.encode()
    try:
        graph = parse_instance(content[:start] + noise + content[start + length :], "five.clt")
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert graph.weights.shape == (5, 5)
        assert np.isfinite(graph.weights).all()


def test_the_size_limit_holds_for_files_and_uploads(tmp_path, monkeypatch):
    path = tmp_path / "five.clt"
    path.write_bytes(TEXT.encode())
    monkeypatch.setattr(instances, "MAX_FILE_BYTES", path.stat().st_size)
    assert_is_the_example(read_instance(path))
    path.write_bytes(TEXT.encode() + b"\n")
    with pytest.raises(InputError, match="larger than the limit"):
        read_instance(path)
    with pytest.raises(InputError, match="larger than the limit"):
        parse(TEXT + "\n")


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_instance(tmp_path)
    with pytest.raises(InputError, match=r"Cannot read .*absent\.clt"):
        read_instance(tmp_path / "absent.clt")


coordinates = st.floats(-1e90, 1e90)


@given(st.lists(st.tuples(coordinates, coordinates, st.integers(0, 3)), min_size=2), st.text())
def test_written_text_reads_back_exactly(rows, name):
    table = np.array(rows)
    graph = ClusteredGraph.from_points(name, table[:, :2], table[:, 2], len(rows) - 1)
    assert parse(clt_text(graph)).digest == graph.digest


def test_published_instances_load_with_their_listed_sizes(benchmark_data):
    with (benchmark_data / "optima.csv").open(newline="") as table:
        listed = {row["file"]: row for row in csv.DictReader(table)}
    paths = [path for path in benchmark_data.glob("*/*") if path.parent.name != "refuse"]
    assert len(paths) >= len(listed) >= 52
    for path in paths:
        graph = read_instance(path, ReadOptions(clusters=4 if path.suffix == ".tsp" else None))
        if row := listed.pop(path.relative_to(benchmark_data).as_posix(), None):
            assert graph.vertex_count == int(row["vertices"])
            assert len(graph.clusters) == int(row["clusters"])
        if path.parent.name == "euclidean":
            assert graph.notices == ()
    assert not listed


@pytest.mark.parametrize(
    ("name", "cause"),
    [("asymmetric.gtsp", "is asymmetric"), ("steiner-5i30-17.txt", "not in any cluster")],
)
def test_published_look_alikes_are_refused(benchmark_data, name, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(benchmark_data / "refuse" / name)
