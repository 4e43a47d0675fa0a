"""Snapshots to Plotly figures. Each is a plain dict, which `plotly.io.show` draws in a notebook."""
