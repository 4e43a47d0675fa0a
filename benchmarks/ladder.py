"""How soon the opening scenario's population curves can be read, and when they are complete."""

from __future__ import annotations

import argparse
import time

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.experiments.execution.pool import BackgroundPool
from mfltga_core.experiments.live.ladder import Ladder
from mfltga_core.experiments.scenarios import DEFAULT_SCENARIO, SCENARIOS
from mfltga_core.files.catalogue import find_problem

SPEC = SCENARIOS[DEFAULT_SCENARIO].spec
WORKERS = 2
READABLE_SEEDS = 3  # The curves count as readable once every point has this many seeds.
SECONDS_BETWEEN_SCENES = 0.5  # A waiting page asks this often.


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    # The pool is new, so the times include starting its processes, and no run is already done.
    ladder = Ladder(BackgroundPool(WORKERS), SPEC, [find_problem(name) for name in SPEC.tasks])
    began = time.monotonic()
    ladder.start(SPEC.population)
    seconds_by_stage: dict[str, float] = {}
    while ladder.state == "running":
        time.sleep(SECONDS_BETWEEN_SCENES)
        ladder.watch()
        seed_count = ladder.curves[0].seeds if ladder.curves else 0
        stages = {
            "First drawn": seed_count > 0,
            "Readable": seed_count >= READABLE_SEEDS,
            "Curves complete": ladder.finding is not None,
            "Verdict complete": ladder.state == "done",
        }
        for stage, is_reached in stages.items():
            if is_reached:
                seconds_by_stage.setdefault(stage, time.monotonic() - began)
    if ladder.state != "done" or ladder.finding is None:
        raise SystemExit(ladder.error)

    print_header("Expected cost at population", *map(str, ladder.populations))
    for curve in ladder.curves:
        print_row(curve.name, *(f"{side.expected_cost:,.0f}" for side in curve.sides.values()))
    print(f"\n{ladder.finding.sentence}")
    print_header(*(f"{stage}, s" for stage in seconds_by_stage))
    print_row(*(f"{seconds:.1f}" for seconds in seconds_by_stage.values()))
    readable = seconds_by_stage["Readable"]
    complete = seconds_by_stage["Verdict complete"]
    return verdict(
        [
            (f"Curves of {READABLE_SEEDS} seeds within 20 s", f"{readable:.1f}", readable <= 20),
            ("Curves and verdict complete within 90 s", f"{complete:.1f}", complete <= 90),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
