"""Exports an experiment's results as a zip that IOHanalyzer opens.

IOHanalyzer is the plotting tool of IOHprofiler, an outside benchmarking platform. For each
algorithm on each task, it expects a JSON file that lists the runs and a .dat file that holds their
progress. It calls a task a *function*, knows it by a number, and calls its count of genes the
*dimension*. PBO is its own suite of pseudo-Boolean problems, whose tasks keep their numbers here.

Progress is given against a run's evaluations on all its tasks together, because that is what this
project compares algorithms by. `statistics/analysis.py` defines a *case* and a *sample*.
"""

from __future__ import annotations

import io
import json
import math
import re
import sys
import zipfile
from typing import NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.statistics.analysis import Analysis, Sample

_IOH_VERSION = "0.3.18"  # The files are laid out as this version's loggers write them.
_PBO_NAME = re.compile(r"pbo:f=(?P<number>\d+),n=\d+(?:,instance=(?P<instance>\d+))?")
_FIRST_OWN_NUMBER = 1000  # Other tasks are numbered from here, clear of PBO's numbers.


class _IohFunction(NamedTuple):
    """A task as IOHanalyzer identifies it."""

    suite: str
    number: int
    instance: int
    dimension: int


def ioh_zip(analysis: Analysis) -> bytes:
    """Return a zip with one folder for each algorithm on each case."""
    own_numbers: dict[str, int] = {}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for case, samples in analysis.samples.items():
            facts = analysis.facts(case)
            function = _identify(facts, own_numbers)
            safe_name = re.sub("[^A-Za-z0-9]+", "-", facts.name)[:60]
            stem = f"f{function.number}_{safe_name}"
            data_path = f"data_{stem}/IOHprofiler_f{function.number}_DIM{function.dimension}.dat"
            for algorithm, sample in samples.items():
                folder = f"{algorithm}-{case.setting + 1}-pair{case.group + 1}-task{case.task + 1}"
                labels = [ALGORITHMS[algorithm].label, analysis.plan.setting_label(case.setting)]
                runs, data_text = _describe_runs(sample, function.instance)
                description = {
                    "version": _IOH_VERSION,
                    "suite": function.suite,
                    "function_id": function.number,
                    "function_name": facts.name,
                    "maximization": facts.maximise,
                    "algorithm": {"name": ", ".join(filter(None, labels)), "info": folder},
                    "attributes": ["evaluations", "raw_y"],
                    "scenarios": [
                        {"dimension": function.dimension, "path": data_path, "runs": runs}
                    ],
                }
                json_entry = zipfile.ZipInfo(f"{folder}/IOHprofiler_{stem}.json")
                archive.writestr(json_entry, json.dumps(description))
                data_entry = zipfile.ZipInfo(f"{folder}/{data_path}")
                archive.writestr(data_entry, data_text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _identify(facts: TaskFacts, own_numbers: dict[str, int]) -> _IohFunction:
    """Identify a task. One that is not PBO's gets a number by its name, kept in `own_numbers`."""
    gene_count = re.match(r"(\d+) genes", facts.digest)
    dimension = int(gene_count[1]) if gene_count else 1
    if pbo := _PBO_NAME.fullmatch(facts.name):
        return _IohFunction("PBO", int(pbo["number"]), int(pbo["instance"] or 1), dimension)
    number = own_numbers.setdefault(facts.name, _FIRST_OWN_NUMBER + len(own_numbers))
    return _IohFunction("unknown_suite", number, instance=1, dimension=dimension)


def _describe_runs(sample: Sample, instance: int) -> tuple[list[object], str]:
    """Return the JSON file's entry for each run, and the text of the .dat file."""
    runs: list[object] = []
    lines = []
    for outcome in sample.outcomes:
        best = _clip_to_finite(outcome.best)
        # Our curves start at 0 evaluations, but IOHprofiler counts from 1.
        last_improvement_at = outcome.curve[-1][0]
        best_found_at = max(outcome.solved_at or last_improvement_at, 1)
        ended_at = max(outcome.evaluations, best_found_at)
        value_at = {max(total, 1): _clip_to_finite(value) for total, value in outcome.curve[:-1]}
        value_at[best_found_at] = best
        value_at[ended_at] = best
        lines.append("evaluations raw_y")
        lines += [f"{total} {value!r}" for total, value in value_at.items()]
        best_point = {"evals": best_found_at, "y": best, "x": list(outcome.genes)}
        runs.append({"instance": instance, "evals": ended_at, "best": best_point})
    return runs, "\n".join(lines) + "\n"


def _clip_to_finite(value: float) -> float:
    """Replace infinity, which JSON cannot hold, by the largest float of the same sign."""
    return value if math.isfinite(value) else math.copysign(sys.float_info.max, value)
