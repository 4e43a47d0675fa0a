"""The Explorer page, on which the user sets up a run and watches it.

Start at `page`, which puts the page together. `form` is the sidebar's form for the tasks and
parameters, and `sharing` is its section for downloading a run and opening a saved one.
"""
