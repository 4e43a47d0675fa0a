import re

import pytest

from mfltga_core.base.errors import InputError
from tests.files.examples import CSV, parse

SEMICOLONS = CSV.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CSV,
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "capitals": CSV.replace("name,x,y,cluster,source", "Name,X,Y,CLUSTER,Source"),
    "tabs": CSV.replace(",", "\t"),
    "blank lines and spaces": CSV.replace("\n", "  \n\n,,,,\n").replace(",", " , "),
    "semicolons and decimal commas": SEMICOLONS,
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CSV),
    "reordered": "\n".join(",".join(row.split(",")[::-1]) for row in CSV.splitlines()),
    "title": 'sep=;\nTowns, by "cluster";;;;\n\n' + SEMICOLONS,
    "empty first column": "".join(f"\t{row}\n" for row in CSV.replace(",", "\t").splitlines()),
    "true and false": CSV.replace(",\n", ",FALSE\n").replace(",1\n", ",TRUE\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved(way):
    graph = parse(SAVED[way])
    assert graph.points.tolist() == [[0, 0], [1.5, -2], [10, 0.25], [11, 1]]
    assert (graph.cluster_of.tolist(), graph.source, graph.notices) == ([1, 1, 0, 0], 1, ())
    assert graph.vertex_names == ("Köln", "Bonn", "Jena", "Gera")
    assert graph.cluster_names == ("east", "west")


def test_three_columns_are_enough_and_labels_sort_naturally():
    graph = parse("x,y,cluster\n0,0,c10\n1,1,c2")
    assert (graph.cluster_names, graph.vertex_names, graph.source) == (("c2", "c10"), (), 0)
    assert "first vertex" in graph.notices[0]


@pytest.mark.parametrize("label", ["East", "east.", "\uff45ast"])
def test_labels_that_look_alike_get_a_notice(label):
    graph = parse(CSV.replace("east", label, 1))
    assert len(graph.clusters) == 3
    assert repr(label) in graph.notices[0]


def test_an_accent_is_the_same_however_it_is_composed():
    assert parse("x,y,cluster\n0,0,\xe9\n1,1,e\u0301").cluster_names == ("\xe9",)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cluster", "group", "Line 1: the header row has no column cluster"),
        ("name", "x", "Line 1: there are two columns named x"),
        ("0.25,east", "0.25,", "Line 4: vertex 2 is not in any cluster"),
        ("0.25,east,", "0.25,east,1", "Line 4: line 3 already marks the source"),
        ("0.25,east,", "0.25,east,7", "Line 4: source must be 1"),
        ("0.25", "nan", "Line 4: y must be a finite number"),
        ("1.5", "1,5", "Line 3: the row has more cells"),
        ("1.5", '"1,500"', "Line 3: .* one decimal mark"),
        (CSV, 'x,y,cluster\n"1,500",0,a\n1,1,a', "Line 2: .* decimals or thousands"),
        ("11,1,east,\n", "11", "Line 5: .* cut off"),
        ("0.25,east", '0.25,"east', "Line 4: a quotation mark is not closed"),
        ("Gera,11,1,east,\n", "a,1,1,b,\n" * 5000, "the limit is 5,000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_names_the_line(old, new, message):
    with pytest.raises(InputError, match=message):
        parse(CSV.replace(old, new))
