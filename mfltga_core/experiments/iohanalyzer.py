"""Results as IOHprofiler's loggers write them, in a zip that IOHanalyzer opens."""

from __future__ import annotations

import io
import json
import math
import re
import sys
import zipfile

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.statistics.analysis import Analysis, Sample

_PBO = re.compile(r"pbo:f=(\d+),n=\d+(?:,instance=(\d+))?")
_FIRST_OWN_NUMBER = 1000


def ioh_zip(analysis: Analysis) -> bytes:
    """Evaluations are the run's total over its tasks, by which algorithms are compared here too."""
    numbers: dict[str, int] = {}
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for case, samples in analysis.samples.items():
            facts, suite = analysis.facts(case), _PBO.fullmatch(analysis.facts(case).name)
            number = (
                int(suite[1])
                if suite
                else numbers.setdefault(facts.name, _FIRST_OWN_NUMBER + len(numbers))
            )
            size = int(genes[1]) if (genes := re.match(r"(\d+) genes", facts.digest)) else 1
            name = f"f{number}_{re.sub('[^A-Za-z0-9]+', '-', facts.name)[:60]}"
            for algorithm, sample in samples.items():
                folder = f"{algorithm}-{case.setting + 1}-pair{case.group + 1}-task{case.task + 1}"
                path = f"data_{name}/IOHprofiler_f{number}_DIM{size}.dat"
                label = [ALGORITHMS[algorithm].label, analysis.plan.setting_label(case.setting)]
                runs, lines = _runs(sample, int((suite and suite[2]) or 1))
                about = {
                    "version": "0.3.18",
                    "suite": "PBO" if suite else "unknown_suite",
                    "function_id": number,
                    "function_name": facts.name,
                    "maximization": facts.maximise,
                    "algorithm": {"name": ", ".join(filter(None, label)), "info": folder},
                    "attributes": ["evaluations", "raw_y"],
                    "scenarios": [{"dimension": size, "path": path, "runs": runs}],
                }
                archive.writestr(
                    zipfile.ZipInfo(f"{folder}/IOHprofiler_{name}.json"), json.dumps(about)
                )
                archive.writestr(zipfile.ZipInfo(f"{folder}/{path}"), lines, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _runs(sample: Sample, instance: int) -> tuple[list[object], str]:
    runs: list[object] = []
    lines = []
    for outcome in sample.outcomes:
        last = max(outcome.solved_at or outcome.curve[-1][0], 1)
        spent, best = max(outcome.evaluations, last), _finite(outcome.best)
        points = {max(total, 1): _finite(value) for total, value in outcome.curve[:-1]}
        lines += [
            "evaluations raw_y",
            *(f"{t} {v!r}" for t, v in (points | {last: best, spent: best}).items()),
        ]
        found = {"evals": last, "y": best, "x": list(outcome.genes)}
        runs.append({"instance": instance, "evals": spent, "best": found})
    return runs, "\n".join(lines) + "\n"


def _finite(value: float) -> float:
    return value if math.isfinite(value) else math.copysign(sys.float_info.max, value)
