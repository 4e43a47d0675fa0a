"""What was stored in version 2 of each format, with MF-GOMEA's second revision.

Running this file stores it again, which is right only while that version is unreleased.
"""

import json
import os
import tempfile
from pathlib import Path

from mfltga_core import FunctionTask, experiment, load_instance, save, start
from mfltga_core.cli import main
from tests.released.cases import BUDGET, SAVED_AT, moments, steps

FOLDER = Path(__file__).with_name("version-2")
STEPS = FunctionTask(steps, 12, 12, optimum=0)
FAMILY = [f"nk:n=30,k=3,seed=1,variant={n},change=0.1" for n in (1, 2, 3)]
PLACES = "Ort;Breite;Länge\nA;50,9;6,9\nB;50,7;7,1\nC;50,9;11,6\nD;51,0;11,0\nE;52,5;13,4\n"
CASES = {
    "variants": (FAMILY, {"algorithm": "mf-gomea"}),
    "glasses": (["glass:side=7", "glass:side=7,variant=1,change=0.1"], {"algorithm": "mf-gomea"}),
    "alone": (["hiff:n=32", "trap:k=4,m=6,shape=cyclic", "kmeans-50"], {"algorithm": "gomea"}),
    "files": (["ring.txt", "clauses.cnf", "places.csv"], {"population": 21}),
    "graphs": (["graph:n=30,clusters=4,variant=1", "slide-18"], {"linkage": "random"}),
}
FILES = {
    "ring.txt": "7 7\n" + "".join(f"{n} {n % 7 + 1} {n}\n" for n in range(1, 8)),
    "clauses.cnf": "p cnf 4 4\n1 -2 0\n2 3 -4 0\n-1 4 0\n-3 0\n",
    "places.csv": PLACES,
}
READING = {"clusters": 2, "columns": {"name": "Ort", "latitude": "Breite", "longitude": "Länge"}}
PLAN = {"algorithms": ["mf-gomea", "gomea"], "runs": 2, "budget": 1500, "workers": 1}


def begin(case, folder):
    def task(name):
        if name not in FILES:
            return name
        (folder / name).write_text(FILES[name], "utf-8")
        return load_instance(folder / name, **(READING if name == "places.csv" else {}))

    names, settings = CASES[case]
    revision = {"revision": 2} if "algorithm" in settings else {}
    return start(*map(task, names), budget=BUDGET, full_budget=True, **settings, **revision)


def store(scratch):
    FOLDER.mkdir(exist_ok=True)
    lines = [f"{json.dumps(case)}: {json.dumps(moments(begin(case, scratch)))}" for case in CASES]
    (FOLDER / "moments.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for case in CASES:
        halfway = begin(case, scratch)
        halfway.seek(SAVED_AT)
        save(halfway, FOLDER / f"{case}.mfltga")
    experiment(FAMILY, [STEPS], out=scratch / "out", **PLAN)
    (FOLDER / "results.jsonl").write_bytes((scratch / "out/results.jsonl").read_bytes())
    os.environ["MFLTGA_DATA"] = str(FOLDER)
    columns = ",".join(map("=".join, READING["columns"].items()))
    main(["import", str(scratch / "places.csv"), "--clusters", "2", "--columns", columns])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        store(Path(scratch))
