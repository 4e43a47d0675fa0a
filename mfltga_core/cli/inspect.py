"""`mfltga inspect`: how an instance file is read, and how good its solutions can be."""

from typing import Annotated, Any

import typer

from mfltga_core.cli.output import number, print_json, print_table, progress_bar, tell
from mfltga_core.cli.reading import load, reads_files
from mfltga_core.files.readers.options import ReadOptions


@reads_files
def inspect(
    reading: ReadOptions,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="An instance file, a sample's name or a spec.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    prove: Annotated[
        bool, typer.Option("--prove", help="Try to prove a CluSPT optimum, and remember it.")
    ] = False,
    seconds: Annotated[
        float, typer.Option(min=0, max=1e7, metavar="S", help="The time limit of --prove.")
    ] = 120,
) -> None:
    """Describe an instance and give its optimum."""
    from mfltga_core.base.errors import InputError
    from mfltga_core.problems.graphs.graph import ClusteredGraph

    problem = load(file, reading)
    if isinstance(problem, ClusteredGraph):
        facts = _graph_facts(problem, seconds if prove else None)
    elif prove:
        raise InputError(f"{problem.name} is not a clustered graph, so --prove does not apply.")
    else:
        facts = {"genes": problem.length, "optimum": problem.optimum, "bound": problem.goal}
    if as_json:
        print_json({"name": problem.name, **facts})
    else:
        rows = [(key.replace("_", " ").capitalize(), number(fact)) for key, fact in facts.items()]
        print_table([("Name", problem.name), *rows])


def _graph_facts(graph: Any, seconds: float | None) -> dict[str, float | None]:
    from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound

    if seconds is not None:
        from mfltga_core.experiments.execution.proving import proved

        with progress_bar("Proving", max(round(seconds), 1)) as show:
            graph = proved(graph, seconds, lambda spent: show(int(spent)))
        if not exact_optimum(graph):
            tell(f"No proof within {seconds:g} seconds, so there is only a lower bound.")
    best = exact_optimum(graph)
    return {
        "vertices": graph.vertex_count,
        "clusters": len(graph.clusters),
        "source": graph.source,
        "optimum": best.cost if best else graph.stated_optimum,
        "lower_bound": lower_bound(graph),
    }
