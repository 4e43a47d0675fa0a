import base64
import json

import numpy as np
import plotly.graph_objects as go
import pytest

from mfltga_core import FunctionTask, start
from mfltga_core.figures.encoding import figure_json
from mfltga_core.figures.palette import INK, MUTED, STROKES
from mfltga_core.figures.run.convergence import AxisOptions, Series, convergence_figure
from mfltga_core.figures.run.dendrogram import (
    clicked_genes,
    dendrogram_figure,
    groups_found,
    lay_out_tree,
)
from mfltga_core.figures.run.gaps import gap_scales, mean_gap
from mfltga_core.figures.run.population import population_figure
from mfltga_core.figures.solution.graph import graph_figure, is_new_edge
from mfltga_core.figures.solution.picture import optimum_figure, solution_figure
from mfltga_core.linkage.tree import tree_from_merges
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.trap.task import Trap

TINY = ClusteredGraph.from_points("two", [[0, 0], [0, 0]], [0, 1], 0)


def after_two_generations(*tasks, **settings):
    run = start(*tasks, population=30, full_budget=True, **settings)
    run.step()
    return run.step()


@pytest.mark.parametrize("task", ["trap:k=4,m=5,shuffle=1", "trap:k=1,m=1", "slide-18", TINY])
def test_plotly_accepts_every_figure(task):
    snapshot = after_two_generations(task, "trap:k=30,m=2")
    state = snapshot.tasks[0]
    figures = [
        dendrogram_figure(state.task, state.tree, highlighted=[0]),
        solution_figure(state.task, state.genes, state.earlier_genes, highlighted=[0]),
        optimum_figure(state.task),
        population_figure(state, "#336699"),
        convergence_figure([Series("MT", STROKES["mt"], snapshot)]),
    ]
    for figure in figures:
        assert len(go.Figure(figure).data) == len(json.loads(figure_json(figure))["data"]) > 0


def test_typed_arrays_keep_their_values():
    values = np.array([[1, 2**40], [3, 4]])
    typed = json.loads(figure_json({"z": values}))["z"]
    assert typed["shape"] == "2,2"
    assert np.frombuffer(base64.b64decode(typed["bdata"]), typed["dtype"]).tolist() == [
        1,
        2**40,
        3,
        4,
    ]


def test_a_group_is_found_only_when_it_is_exactly_a_node():
    trap = Trap(k=2, m=3)  # blocks 01, 23 and 45
    tree = tree_from_merges(
        [[0, 1], [3, 4], [2, 7], [5, 8], [6, 9]], np.arange(5) / 5, np.arange(6)
    )
    assert groups_found(trap, tree) == (1, 3)


def test_leaf_order_does_not_depend_on_how_merges_are_written():
    trap, heights = Trap(k=2, m=2), np.array([0.1, 0.2, 0.9])
    for children in [[0, 1], [2, 3], [4, 5]], [[3, 2], [1, 0], [4, 5]]:
        tree = tree_from_merges(children, heights, np.arange(4))
        assert lay_out_tree(trap, tree).leaves.tolist() == [0, 1, 2, 3]


def test_each_click_target_stands_at_its_merge_and_names_its_genes():
    state = after_two_generations("trap:k=4,m=5,shuffle=1").tasks[0]
    tree, targets = state.tree, dendrogram_figure(state.task, state.tree)["data"][-1]
    heights = {
        clicked_genes(d, 20): y for d, y in zip(targets["customdata"], targets["y"], strict=True)
    }
    for merge, height in enumerate(tree.heights):
        assert heights[tuple(sorted(tree.genes(20 + merge)))] == height


def test_a_graphs_tree_is_spread_over_a_steady_axis_that_tells_the_truth():
    run = start("twin-a-60", "twin-b-60", population=100)
    states = [run.snapshot().tasks[0], run.step().tasks[0]]
    figures = [dendrogram_figure(state.task, state.tree) for state in states]
    assert figures[0]["layout"] == figures[1]["layout"]
    for state, figure in zip(states, figures, strict=True):
        axis, distances = figure["layout"]["yaxis"], state.tree.heights
        drawn = lay_out_tree(state.task, state.tree).y[state.task.length :]
        read_off = np.interp(drawn, axis["tickvals"], [float(text) for text in axis["ticktext"]])
        assert read_off == pytest.approx(distances)
        assert np.ptp(drawn) > 2 * np.ptp(distances)
        assert f"joined at {distances[-1]:.2f}" in figure["data"][-1]["hovertext"][0]


@pytest.mark.parametrize(
    ("task", "said"), [("slide-18", "picks one vertex"), ("trap:k=4,m=5", "one bit is 0 or 1")]
)
def test_a_leaf_says_what_its_gene_decides(task, said):
    state = start(task, population=10).snapshot().tasks[0]
    figure = dendrogram_figure(state.task, state.tree, highlighted=[4])
    targets = figure["data"][-1]
    text = targets["hovertext"][targets["customdata"].index(figure["layout"]["meta"]["lit"])]
    assert state.task.gene_name(4) in text and said in text.replace("<br>", " ")


def test_the_graph_picture_draws_the_trees_edges_by_kind():
    graph = ClusteredGraph.from_points("g", [[0, 0], [1, 0], [5, 5]], [0, 0, 1], 0)
    traces = graph_figure(graph, np.array([[0, 1], [1, 2]]))["data"]
    by_colour = {trace["line"]["color"]: trace for trace in traces if trace["mode"] == "lines"}
    assert by_colour[MUTED]["x"][:-1].tolist() == [0, 1]
    assert by_colour[INK]["x"][:-1].tolist() == [1, 5]


def test_an_edge_turned_round_is_not_new():
    assert is_new_edge(np.array([[1, 0], [1, 2]]), np.array([[0, 1], [0, 2]])).tolist() == [
        False,
        True,
    ]


def test_normalising_pools_the_bounds_of_all_runs():
    tasks = "trap:k=4,m=8", "kmeans-50"
    runs = [after_two_generations(*tasks, algorithm=name) for name in ("mfltga", "ltga")]
    for run in runs:
        curve, shares = mean_gap(run, gap_scales(runs, relative=False)), []
        for index, worst_of in enumerate([min, max]):
            worst = worst_of(other.tasks[index].curve.values[0] for other in runs)
            state = run.tasks[index]
            shares.append((state.best - state.task.optimum) / (worst - state.task.optimum))
        assert curve.values[-1] == pytest.approx(np.mean(shares))


def test_a_thinned_picture_says_so():
    state = start("trap:k=5,m=100", population=10).snapshot().tasks[0]
    assert "Thinned" in population_figure(state, "#336699")["layout"]["annotations"][0]["text"]
    notice = dendrogram_figure(state.task, state.tree)["layout"]["annotations"][0]
    assert "400 largest" in notice["text"]


@pytest.mark.parametrize("log", [False, True])
def test_a_huge_early_value_is_left_off_and_the_title_says_so(log):
    task = FunctionTask(lambda genes: 1e15 * genes[:12].sum() + genes.sum(), 60, optimum=0)
    run = start(task, population=30)
    run.finish()
    assert run.snapshot().tasks[0].curve.values[0] >= 1e15
    figure = convergence_figure(
        [Series("MT", STROKES["mt"], run.snapshot())], 0, AxisOptions(log_gap=log)
    )
    assert 10 < max(max(trace["y"]) for trace in figure["data"]) < 60
    assert "off the scale" in figure["layout"]["annotations"][0]["text"]
