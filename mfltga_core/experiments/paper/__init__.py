"""Repeat the experiments of the MF-LTGA paper, and set our results beside the published ones.

The paper is Binh et al., *A Multifactorial Optimization Paradigm for Linkage Tree Genetic
Algorithm*. Its section 5 has two experiments. One is on trap functions, and the other is on
CluSPT, the clustered shortest-path tree problem. `docs/reproduction.md` shows what came out.
Start with `plans.py`.

- `plans.py` describes the experiments, and loads our stored results from `reproduced/`.
- `published_tables.py` loads the numbers that the paper prints, from `published/`.
- `comparison_tables.py` builds tables that have those numbers and ours side by side.
- `budgets.py` shows how the outcome on CluSPT depends on the number of evaluations allowed.
- `claims.py` checks each of the paper's claims against the results.
"""
