"""Ship the results of `mfltga reproduce`, and write docs/reproduction.md from them."""

from __future__ import annotations

import argparse
import gzip
from pathlib import Path

from mfltga_core.experiments.paper import comparison_tables, plans
from mfltga_core.experiments.paper.budgets import compare_budgets
from mfltga_core.experiments.paper.claims import claims_table
from mfltga_core.experiments.results import FILE_NAME, Results, read_results
from mfltga_core.experiments.runner import Experiment
from mfltga_core.experiments.statistics import summary
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.files.catalogue import find_problem, instance_files

DOCUMENT = Path(__file__).resolve().parents[1] / "docs" / "reproduction.md"
_MARK = "<!-- benchmarks.publish writes the rest. -->\n"


def document() -> str:
    traps, cluspt = (Analysis(plans.our_results(part)) for part in ("traps", "cluspt"))
    tables = [
        claims_table(traps, cluspt),
        *comparison_tables.tables_for("traps", traps),
        summary.ranking_table(cluspt),
        *comparison_tables.tables_for("cluspt", cluspt),
    ]
    parts = [f"\n## {s.title}\n\n{s.markdown()}" + (s.note and f"\n{s.note}\n") for s in tables]
    story = f"\n## It depends on the budget\n\n{compare_budgets().summary}\n"
    return DOCUMENT.read_text("utf-8").partition(_MARK)[0] + _MARK + story + "".join(parts)


def _ship(name: str, results: Results) -> None:
    shipped = Path(plans.__file__).with_name("reproduced") / f"{name}.jsonl.gz"
    shipped.write_bytes(gzip.compress(results.as_bytes(), mtime=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", help="given to --out")
    parser.add_argument("--controls", action="store_true", help="run the two controls too")
    arguments = parser.parse_args()
    if arguments.controls:
        if missing := plans.missing_instances_note(instance_files()):
            parser.error(missing)
        for role, plan in plans.control_plans(instance_files()).items():
            _ship(role, Experiment(plan, find_problem).run())
    for folder in arguments.folders:
        results = read_results(folder / FILE_NAME)
        part = plans.part_of(results)
        if not part or results.failures or len(results.records) < results.plan.size:
            parser.error(f"{folder} does not hold a whole reproduction.")
        _ship(part, results)
    DOCUMENT.write_text(document(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
