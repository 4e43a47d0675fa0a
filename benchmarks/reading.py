"""How the time to read a table grows with its rows, apart from the weight matrix."""

from __future__ import annotations

import argparse
import timeit

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.report import verdict
from mfltga_core.files.readers.instances import parse_instance


def seconds(count: int) -> float:
    points = np.random.default_rng(1).uniform(0, 9000, (count, 2))
    rows = [f"Site {n};{x:,.2f};{y:,.2f};z{n % 20}" for n, (x, y) in enumerate(points)]
    content = "\n".join(["Name;X (m);Y (m);Zone", *rows]).encode()
    whole, matrix = (
        min(timeit.repeat(work, number=1, repeat=7))
        for work in (lambda: parse_instance(content, "sites"), lambda: cdist(points, points))
    )
    return whole - matrix


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    ratio = seconds(5000) / seconds(500)
    return verdict([("5,000 points take about ten times 500", f"{ratio:.1f}", ratio <= 13)])


if __name__ == "__main__":
    raise SystemExit(main())
