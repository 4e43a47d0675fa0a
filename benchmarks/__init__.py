"""Measurements behind docs/results.md and beyond.md. Run each as `python -m benchmarks.NAME`."""
