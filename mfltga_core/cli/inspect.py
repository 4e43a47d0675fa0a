"""`mfltga inspect` shows how an instance file is read, and how good its solutions can be.

An instance is one problem. It is either a task on bits, or the graph of a clustered shortest-path
tree problem (CluSPT). "The exact optimum" in docs/algorithm.md explains the lower bound, and what
it is to prove an optimum.
"""

from typing import Annotated, Any

import typer

from mfltga_core.cli.output import (
    format_number,
    print_json,
    print_message,
    print_table,
    progress_bar,
)
from mfltga_core.cli.reading import load_task, with_reading_options
from mfltga_core.files.readers.options import ReadOptions


@with_reading_options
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

    problem = load_task(file, reading)
    if isinstance(problem, ClusteredGraph):
        facts = _graph_facts(problem, proof_seconds=seconds if prove else None)
    elif prove:
        raise InputError(f"{problem.name} is not a clustered graph, so --prove does not apply.")
    else:
        facts = {"genes": problem.length, "optimum": problem.optimum, "bound": problem.goal}
    if as_json:
        print_json({"name": problem.name, **facts})
    else:
        rows = [
            (key.replace("_", " ").capitalize(), format_number(fact)) for key, fact in facts.items()
        ]
        print_table([("Name", problem.name), *rows])


def _graph_facts(graph: Any, proof_seconds: float | None) -> dict[str, float | None]:
    """Describe a clustered graph. First try for `proof_seconds` to prove its optimum."""
    from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound

    if proof_seconds is not None:
        from mfltga_core.experiments.execution.proving import prove_optimum

        with progress_bar("Proving", max(round(proof_seconds), 1)) as show_progress:
            graph = prove_optimum(graph, proof_seconds, lambda spent: show_progress(int(spent)))
        if not exact_optimum(graph):
            print_message(
                f"No proof within {proof_seconds:g} seconds, so there is only a lower bound."
            )
    best = exact_optimum(graph)
    return {
        "vertices": graph.vertex_count,
        "clusters": len(graph.clusters),
        "source": graph.source,
        "optimum": best.cost if best else graph.stated_optimum,
        "lower_bound": lower_bound(graph),
    }
