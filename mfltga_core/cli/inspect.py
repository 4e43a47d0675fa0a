"""`mfltga inspect`: how an instance file is read, and how good its trees can be."""

from typing import Annotated

import typer

from mfltga_core.base.errors import InputError
from mfltga_core.cli.output import number, print_json, print_table
from mfltga_core.cli.reading import load, reads_files
from mfltga_core.files.options import ReadOptions


@reads_files
def inspect(
    reading: ReadOptions,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="An instance file or a sample's name.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Describe a CluSPT instance and give its optimum."""
    from mfltga_core.problems.graphs.graph import ClusteredGraph
    from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound

    graph = load(file, reading)
    if not isinstance(graph, ClusteredGraph):
        raise InputError(f"{graph.name} is not a graph. Give an instance file or a sample's name.")
    best = exact_optimum(graph)
    facts = {
        "vertices": graph.vertex_count,
        "clusters": len(graph.clusters),
        "source": graph.source,
        "optimum": best.cost if best else None,
        "lower_bound": lower_bound(graph),
    }
    if as_json:
        print_json({"name": graph.name, **facts})
    else:
        rows = [(key.replace("_", " ").capitalize(), number(fact)) for key, fact in facts.items()]
        print_table([("Name", graph.name), *rows])
