"""Random graphs, written as random programs would write them, read back as they were."""

import csv
import io
import random
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from mfltga_core import InputError
from tests.files.examples import parse
from tests.files.readers.test_damage import mutated


def random_table(generator):
    """Its rows, and the weights and labels that they stand for."""
    size = generator.randint(3, 9)
    names = [f"{generator.choice(['Köln', 'a, b', 'x;y', 'NA'])} {n}" for n in range(size)]
    labels = sorted(generator.choices(["NA", "süd", "7"], k=size - 2) + ["EU"] * 2)

    def number():
        return generator.randrange(1, 9999) + generator.choice([0.25, 0.5])

    shape = generator.choice(["points", "edges", "matrix"])
    if shape == "points":
        points = np.array([[number(), -number()] for _ in names])
        header = generator.choice(
            [["name", "x", "y", "cluster"], ["Site", "X (m)", "Y (m)", "Zone ID"]]
        )
        rows = [header, *zip(names, *points.T.tolist(), labels, strict=True)]
        weights = np.linalg.norm(points[:, None] - points, axis=2)
    else:
        graph = nx.compose(nx.path_graph(size), nx.gnp_random_graph(size, 0.4, generator))
        nx.set_edge_attributes(graph, {edge: number() for edge in graph.edges}, "weight")
        weights = nx.to_numpy_array(graph, nonedge=np.inf)
        np.fill_diagonal(weights, 0)
    if shape == "matrix":
        gap = generator.choice(["", "NA", "-"])
        body = [[gap if w == np.inf else w for w in row] for row in weights.tolist()]
        rows = [
            ["", *names, "cluster"],
            *([n, *r, c] for n, r, c in zip(names, body, labels, strict=True)),
        ]
        return rows, weights, labels
    if shape == "edges":
        rows = [generator.choice(EDGE_HEADERS)]
        for a, b in sorted(graph.edges, key=lambda edge: (edge[1] - edge[0], edge)):
            rows.append([names[a], names[b], weights[a, b].item(), labels[a], labels[b]])
    order = generator.sample(range(len(rows[0])), len(rows[0]))
    return [[row[place] for place in order] for row in rows], weights, labels


EDGE_HEADERS = [
    ["from", "to", "weight", "from_cluster", "to_cluster"],
    ["Source", "Target", "Length (km)", "Source Group", "Target Group"],
    ["node1", "node2", "cost", "cluster1", "cluster2"],
]


def as_csv(rows, generator):
    gap, mark = generator.choice(
        [("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ","), ("'", ".")]
    )
    marks = str.maketrans({",": gap, ".": mark})
    text = io.StringIO()
    writer = csv.writer(text, delimiter=generator.choice(",;\t|"), quoting=generator.choice([0, 1]))
    writer.writerows([["Depots, as of May"], []] * generator.randint(0, 1))
    writer.writerows(
        [f"{c:,}".translate(marks) if isinstance(c, float) else c for c in row] for row in rows
    )
    return text.getvalue().encode(generator.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def as_workbook(rows, kind):
    file = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        book.add_sheet("Notes").write(0, 0, "Read me")
        sheet = book.add_sheet("Data")
        for place in np.ndindex(len(rows), len(rows[0])):
            sheet.write(place[0] + 2, place[1] + 1, rows[place[0]][place[1]])
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as book:
            for title, cells in ("Notes", [["Read", "me"]]), ("Data", rows):
                pd.DataFrame(cells).to_excel(book, sheet_name=title, header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize(("kind", "count"), [("csv", 400), ("xlsx", 12), ("xls", 12), ("ods", 12)])
def test_they_read_back(kind, count):
    for seed in range(count):
        rows, weights, labels = random_table(generator := random.Random(seed))
        graph = parse(as_csv(rows, generator) if kind == "csv" else as_workbook(rows, kind))
        assert graph.weights == pytest.approx(weights), seed
        assert [graph.cluster_names[cluster] for cluster in graph.cluster_of] == labels, seed


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("kind", "count"), [("csv", 1000), ("xlsx", 25), ("xls", 25), ("ods", 25)])
def test_damage_gives_an_instance_or_a_plain_message(kind, count):
    generator, outcomes = random.Random(1), set()
    for _ in range(count):
        rows = random_table(generator)[0]
        content = as_csv(rows, generator) if kind == "csv" else as_workbook(rows, kind)
        try:
            outcomes.add(parse(mutated(content, generator), clusters=2).weights.min())
        except InputError as error:
            outcomes.add("\n" not in str(error) and len(str(error)) < 700)
    assert True in outcomes and outcomes <= {0, True}


def test_a_workbook_falls_under_the_limits_and_names_its_rows():
    book = openpyxl.Workbook()
    for row in ["x", "y", "cluster"], [1.234, 0, "a"], [1, 1], [2, "far", "b"]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")

    def content():
        book.save(file := io.BytesIO())
        return file.getvalue()

    with pytest.raises(InputError, match="In the sheet 'Sheet', row 4: y must be"):
        parse(content())
    book.active["B4"] = "2,5"
    assert parse(content()).points.tolist() == [[1.234, 0], [1, 1], [2, 2.5]]
    with zipfile.ZipFile(bomb := io.BytesIO(content()), "a") as archive:
        archive.writestr("xl/padding.xml", "0")
        archive.filelist[-1].file_size = 2 * 10**9
    with pytest.raises(InputError, match="unpacks to more than"):
        parse(bomb.getvalue())
    book.active["XFD1048576"] = 1
    with pytest.raises(InputError, match="too large"):
        parse(content())
