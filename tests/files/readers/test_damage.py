import random
import re
import tracemalloc

import numpy as np
import pytest

from mfltga_core.base.errors import InputError
from mfltga_core.engine.audit import costs_of
from mfltga_core.problems.task import Task
from tests.files.examples import CSV, GRAPHML, GTSP, MATRIX, TSP, parse
from tests.problems.test_families import CNF, CUT

FILES = {
    "matrix": MATRIX,
    "gtsp": GTSP,
    "tsp": TSP,
    "geo": TSP.replace("EUC_2D", "GEO"),
    "matrix tsp": "DIMENSION: 4\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n9 1 9 9 2 9",
    "csv": CSV,
    "graphml": GRAPHML,
    "cut": CUT,
    "cnf": CNF,
}
NOISE = [b"", b"0", b"-1", b"1e99", b"1e308", b"nan", b"9" * 5000, b"\n", b'"', b"<", b"\xff", b","]


def mutated(content, generator):
    parts = re.findall(rb"<[^>]*>|.|\n" if generator.random() < 0.2 else rb"[\w.]+|\W", content)
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(parts))
        noise = generator.choice([*NOISE, generator.randbytes(2), *generator.choices(parts, k=6)])
        parts[start : start + generator.choice([0, 1, 1, 4])] = [noise]
    return b"".join(parts)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", FILES)
def test_damage_gives_an_instance_or_a_plain_message(kind):
    generator, loaded = random.Random(1), 0
    for _ in range(1500):
        try:
            graph = parse(mutated(FILES[kind].encode(), generator), clusters=2)
        except InputError as error:
            assert "\n" not in str(error)
            assert len(str(error)) < 400
        else:
            loaded += 1
            if isinstance(graph, Task):
                assert np.isfinite(costs_of(graph, [graph.cardinalities - 1])).all()
            else:
                assert np.array_equal(graph.weights, graph.weights.T) and graph.weights.min() == 0
    assert loaded


@pytest.mark.parametrize("kind", ["matrix", "gtsp", "tsp"])
def test_a_billion_vertices_are_refused_before_anything_is_allocated(kind):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="the limit is 5,000"):
            parse(FILES[kind].replace("DIMENSION: 4", "DIMENSION: 1000000000"))
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()
