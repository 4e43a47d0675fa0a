"""Exports an experiment's results as a zip that IOHanalyzer and iohinspector open.

Both are analysis tools of IOHprofiler, an outside benchmarking platform. A *series* is one
algorithm's runs on one task. For each, they expect a JSON file that lists the runs and a .dat file
that holds their progress. They call a task a *function*, know it by a number, and call its size the
*dimension*. PBO is IOHprofiler's own suite of pseudo-Boolean problems.

IOHanalyzer merges series that agree in algorithm, number and dimension, so each place of a task in
the plan becomes a function of its own. It takes one direction of optimisation for a whole zip, so
where the tasks differ in that, the minimised ones are negated.

Progress is given against a run's *total*, its evaluations on all its tasks together, because that
is what algorithms are compared by. `statistics/analysis.py` defines a *case* and a *sample*.
"""

from __future__ import annotations

import io
import json
import math
import re
import sys
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.locations import samples_folder
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.results import Outcome, Results
from mfltga_core.experiments.statistics.analysis import Analysis, Sample
from mfltga_core.files.output.result_table import Column, ResultTable

_IOH_VERSION = "0.3.18"  # The files are laid out as this version's loggers write them.
_PBO_NAME = re.compile(r"pbo:f=(?P<number>\d\d?),n=\d+(?:,instance=(?P<instance>\d{1,9}))?")
_FIRST_OWN_NUMBER = 1000  # Other functions are numbered from here, clear of PBO's numbers.
_UNKNOWN_DIMENSION = 0
_CURVE_PRECISION = 1e-6  # A stored curve's values are rounded, by less than this share of each.
# These names of graphs state their number of vertices: a spec, and a published instance (10eil51).
_SIZED_GRAPH_NAME = re.compile(r"\w+:(?:.*,)?n=(\d{1,9})(?:,.*)?|\d+[A-Za-z]+(\d{1,9})(?:\D.*)?")

_README = """\
# Results of MF-LTGA Explorer, for IOHanalyzer and iohinspector

Every function here is {direction}. One whose name ends in "(negated)" is a minimised task, whose
values have had their sign changed. A dimension is a graph's number of vertices, or another task's
number of genes. It is 0 if the results do not record it.

`evaluations` counts a run's evaluations on all its tasks together. A solved run ends where it
reached the optimum, and an unsolved one at its budget. The report's ERT is the expected running
time to the target below. In iohinspector, give the budget as `eval_max`, and load with
`monotonic=False`: its default drops a run's first line if the run before ended at the same value.

"""


@dataclass(frozen=True)
class _IohFunction:
    """One place of a task in the plan, as the zip presents it."""

    name: str
    number: int
    instance: int
    dimension: int
    is_negated: bool
    # PBO's later instances disguise a function: their value is `scale * raw value + shift`.
    scale: float = 1.0
    shift: float = 0.0

    def raw_y(self, value: float, *, is_rounded: bool = False) -> float:
        """Turn one of our values into what the zip holds. A curve's values are rounded."""
        if not math.isfinite(value):  # JSON cannot hold infinity.
            value = math.copysign(sys.float_info.max, value)
        elif (self.scale, self.shift) != (1, 0):
            error = _CURVE_PRECISION * abs(value) / self.scale if is_rounded else 0
            value = round((value - self.shift) / self.scale, 9)
            if abs(value - round(value, 0)) <= error:
                value = round(value, 0)
        return 0.0 - value if self.is_negated else value


def ioh_zip(analysis: Analysis) -> bytes:
    """Return a zip with a folder for each algorithm on each case, and a README that lists them."""
    maximise = any(facts.maximise for facts in analysis.results.header.facts.values())
    functions = _identify_functions(analysis.results, maximise)
    is_all_pbo = all(function.number < _FIRST_OWN_NUMBER for function in functions.values())
    files = {}
    index_rows = []
    for case, samples in analysis.samples.items():
        function = functions[case.group, case.task]
        setting = analysis.plan.setting_label(case.setting)
        target = _target(samples.values())
        # A task's name stays out of the paths, where IOHanalyzer would take "txt" for a format.
        stem = f"IOHprofiler_f{function.number}"
        data_path = f"data_f{function.number}/{stem}_DIM{function.dimension}.dat"
        for algorithm, sample in samples.items():
            folder = f"{algorithm}-{case.setting + 1}-pair{case.group + 1}-task{case.task + 1}"
            label = ", ".join(filter(None, [ALGORITHMS[algorithm].label, setting]))
            runs, data_text = _describe_runs(sample, function, target)
            description = {
                "version": _IOH_VERSION,
                "suite": "PBO" if is_all_pbo else "unknown_suite",
                "function_id": function.number,
                "function_name": function.name,
                "maximization": maximise,
                "algorithm": {"name": label, "info": folder},
                "attributes": ["evaluations", "raw_y"],
                "scenarios": [{"dimension": function.dimension, "path": data_path, "runs": runs}],
            }
            files[f"{folder}/{stem}.json"] = json.dumps(description)
            files[f"{folder}/{data_path}"] = data_text
            shown_target = "" if target is None else repr(function.raw_y(target))
            identity = [str(function.number), function.name, str(function.dimension), label]
            index_rows.append([*identity, shown_target, str(sample.budget)])
    # IOHanalyzer refuses a zip that holds a .txt or a .csv file beside its data.
    files["README.md"] = _readme(index_rows, maximise)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, text in files.items():
            archive.writestr(zipfile.ZipInfo(path), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _readme(index_rows: list[list[str]], maximise: bool) -> str:
    titles = ["Function", "Name", "Dimension", "Algorithm", "Target", "Budget"]
    index = ResultTable("Series", [Column(title) for title in titles], index_rows)
    return _README.format(direction="maximised" if maximise else "minimised") + index.markdown()


def _identify_functions(results: Results, maximise: bool) -> dict[tuple[int, int], _IohFunction]:
    """Return a function for each group's index and each place within that group.

    It depends on the plan alone, so the zip of an unfinished experiment has the same numbers.
    """
    places = {
        (group, task): facts
        for group in range(len(results.plan.tasks))
        for task, facts in enumerate(results.facts(group))
    }
    name_counts = Counter(facts.name for facts in places.values())
    taken_dimensions: dict[int, set[int]] = defaultdict(set)  # for each of PBO's numbers
    functions = {}
    for own_number, ((group, task), facts) in enumerate(places.items(), start=_FIRST_OWN_NUMBER):
        name = facts.name
        if name_counts[name] > 1:
            name += f" (pair {group + 1}, task {task + 1})"
        number, instance, dimension = own_number, 1, _dimension(facts)
        disguise: tuple[float, float] | None = (1.0, 0.0)
        if pbo := _PBO_NAME.fullmatch(facts.name):
            instance = int(pbo["instance"] or 1)
            disguise = _pbo_scale_and_shift(instance)
            pbo_number = int(pbo["number"])
            if disguise is None:
                name += " (scaled and shifted)"
            elif dimension not in taken_dimensions[pbo_number]:
                number = pbo_number
                taken_dimensions[pbo_number].add(dimension)
        is_negated = facts.maximise != maximise
        if is_negated:
            name += " (negated)"
        scale, shift = disguise or (1.0, 0.0)
        functions[group, task] = _IohFunction(
            name, number, instance, dimension, is_negated, scale, shift
        )
    return functions


def _dimension(facts: TaskFacts) -> int:
    """Return a task's size. Where that was not stored, read it from a graph's name if possible."""
    if facts.size is not None:
        return facts.size
    if sized := _SIZED_GRAPH_NAME.fullmatch(facts.name):
        return int(sized[1] or sized[2])
    base_name = facts.name.partition(":")[0]  # A variant has the size of its original.
    if base_name in {path.stem for path in samples_folder().glob("*.clt")}:
        return int(base_name.rpartition("-")[2])
    return _UNKNOWN_DIMENSION


def _pbo_scale_and_shift(instance: int) -> tuple[float, float] | None:
    """Measure how a PBO instance disguises values. Return None if that needs the absent `ioh`."""
    if instance <= 1:
        return 1.0, 0.0
    try:
        import ioh
    except ImportError:
        return None
    # All functions of an instance share one disguise, and OneMax on one bit gives 0 and 1.
    one_max = ioh.get_problem(1, instance, 1, ioh.ProblemClass.PBO)
    at_zero, at_one = sorted([one_max([0]), one_max([1])])
    return at_one - at_zero, at_zero


def _target(samples: Iterable[Sample]) -> float | None:
    """Return the worst value that solved a case, which rounding may set apart from the optimum."""
    solved = [
        (sample.cost(outcome.best), outcome.best)
        for sample in samples
        for outcome in sample.outcomes
        if outcome.solved_at is not None
    ]
    return max(solved)[1] if solved else None


def _describe_runs(
    sample: Sample, function: _IohFunction, target: float | None
) -> tuple[list[object], str]:
    """Return the JSON file's entry for each run, and the text of the .dat file."""
    runs: list[object] = []
    lines = []
    for outcome, ended_at in zip(sample.outcomes, sample.charged_totals, strict=True):
        if outcome.solved_at is None:
            last_improvement_at, _ = outcome.curve[-1]
            best_found_at = min(max(last_improvement_at, 1), ended_at)
        else:
            best_found_at = ended_at
        best = function.raw_y(outcome.best)
        # iohinspector knows the start of a run by its line for evaluation 1.
        value_at = {1: best} | _earlier_values(sample, outcome, function, target)
        value_at = {total: value for total, value in value_at.items() if total < best_found_at}
        value_at[best_found_at] = best
        value_at[ended_at] = best
        lines.append("evaluations raw_y")
        lines += [f"{total} {value!r}" for total, value in value_at.items()]
        best_point = {"evals": best_found_at, "y": best, "x": list(outcome.genes)}
        runs.append({"instance": function.instance, "evals": ended_at, "best": best_point})
    return runs, "\n".join(lines) + "\n"


def _earlier_values(
    sample: Sample, outcome: Outcome, function: _IohFunction, target: float | None
) -> dict[int, float]:
    """Return, by total, the `raw_y` of a run's improvements before its last.

    These were stored rounded, so each is held short of the run's best value and of the target.
    Otherwise the run could seem to have reached them sooner than it did.
    """
    not_yet_reached = [outcome.best] if target is None else [outcome.best, target]
    limit = function.raw_y(max(not_yet_reached, key=sample.cost))
    is_maximised = sample.facts.maximise or function.is_negated
    worse_of = min if is_maximised else max
    worst = worse_of(-sys.float_info.max, sys.float_info.max)
    short_of_limit = math.nextafter(limit, worst)
    return {
        # Our curves start at 0 evaluations, but IOHprofiler counts from 1.
        max(total, 1): worse_of(function.raw_y(value, is_rounded=True), short_of_limit)
        for total, value in outcome.curve[:-1]
    }
