"""Does runs outside the calling process, so that they use all cores and can be killed.

Start with `worker.py`, which does one run, and then read `executors.py`.

- `executors.py` sends runs to processes on this machine, which `process.py` starts.
- `programs.py` ends what a fitness function has started outside those processes.
- `cluster.py` sends them to a Dask cluster instead, and `cluster_worker.py` receives them there.
- `pool.py` shares a few background processes among all the browser tabs of the app.
- `proving.py` uses a process in the same way to prove a graph's optimum within a time limit.
"""
