"""Ship the results of `mfltga reproduce`, and write docs/reproduction.md from them."""

from __future__ import annotations

import argparse
import gzip
from pathlib import Path

from mfltga_core.experiments import paper, paper_tables, summary
from mfltga_core.experiments.analysis import Analysis
from mfltga_core.experiments.claims import claims_sheet
from mfltga_core.experiments.results import FILE_NAME, read_results

DOCUMENT = Path(__file__).resolve().parents[1] / "docs" / "reproduction.md"
_MARK = "<!-- benchmarks.publish writes the rest. -->\n"


def document() -> str:
    traps, cluspt = (Analysis(paper.our_results(part)) for part in ("traps", "cluspt"))
    sheets = [
        claims_sheet(traps, cluspt),
        *paper_tables.tables("traps", traps),
        summary.ranking_sheet(cluspt),
        *paper_tables.tables("cluspt", cluspt),
    ]
    parts = [f"\n## {s.title}\n\n{s.markdown()}" + (s.note and f"\n{s.note}\n") for s in sheets]
    return DOCUMENT.read_text("utf-8").partition(_MARK)[0] + _MARK + "".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", help="given to --out")
    for folder in parser.parse_args().folders:
        results = read_results(folder / FILE_NAME)
        part = paper.part_of(results)
        if not part or results.failures or len(results.records) < results.plan.size:
            parser.error(f"{folder} does not hold a whole reproduction.")
        shipped = Path(paper.__file__).with_name("reproduced") / f"{part}.jsonl.gz"
        shipped.write_bytes(gzip.compress(results.as_bytes(), mtime=0))
    DOCUMENT.write_text(document(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
