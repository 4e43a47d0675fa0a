"""The Experiments page's sidebar: a plan."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any

import streamlit as st

from mfltga_core.algorithms.register import ALGORITHMS, parameter_help
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.plan import Plan, Value
from mfltga_core.experiments.ready import family
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.family import USUAL_CHANGE
from mfltga_core.problems.register import SPEC_FAMILIES, base_of
from mfltga_core.ui.workspace import Workspace, task_label

_SPECS = [each.example for each in SPEC_FAMILIES.values()]
_SWEEPS = {
    "population": "50, 100, 200",
    "max_punishment": "1, 3, 10",
    "transfer": "0, 0.5, 1, adaptive",
    "mutation": "0, 0.01, 0.05",
    "linkage": "learnt, random, true",
    "encoding": "cayley, entry",
    "shared_tree": "false, true",
}
_MOST_PAIRS = 12


def plan_form(workspace: Workspace) -> dict[str, Any]:
    """The fields of a plan, as yet unchecked."""
    fields: dict[str, Any] = {"tasks": _pairs(workspace)}
    fields["algorithms"] = st.multiselect(
        "Algorithms",
        list(ALGORITHMS),
        default=Plan.model_fields["algorithms"].default,
        format_func=lambda name: ALGORITHMS[name].label,
        help="The first is tested against each of the others.",
        **_kept("algorithms"),
    )
    left, right = st.columns(2, gap="small")
    with left:
        fields["runs"] = _number(Plan, "runs", "Seeds")
    with right:
        fields["seed"] = _number(Plan, "seed", "First seed")
    parameters: dict[str, Any] = {}
    with left:
        parameters["population"] = _number(RunSpec, "population", "Population")
    with right:
        parameters["budget"] = _number(RunSpec, "budget", "Budget")
    swept = st.selectbox(
        "Sweep",
        list(_SWEEPS),
        index=None,
        format_func=lambda name: name.replace("_", " ").capitalize(),
        placeholder="nothing",
        help="Repeat everything for several values of one parameter, and plot its influence.",
        **_kept("sweep"),
    )
    if swept:
        about = parameter_help(swept)
        typed = st.text_input("Values", _SWEEPS[swept], help=about, **_kept(swept + " values"))
        parameters[swept] = [
            word if swept == "linkage" else _value(word) for word in re.findall(r"[^,;\s]+", typed)
        ]
    return fields | {"parameters": parameters}


def _pairs(workspace: Workspace) -> list[list[str]]:
    first = workspace.tasks
    names = list(dict.fromkeys([*first, *file_tasks(), *workspace.own, *_SPECS, *instance_files()]))
    about = "The two tasks of a pair are solved together. A plan file takes any number of pairs."
    count = st.number_input("Pairs of tasks", 1, _MOST_PAIRS, help=about, **_kept("pairs"))
    size = st.number_input(
        "Tasks solved together",
        2,
        16,
        help="More than two are variants of one task.",
        **_kept("size"),
    )
    if size > 2:
        change = st.slider(
            "From identical to unrelated", 0.0, 1.0, USUAL_CHANGE, 0.05, **_kept("change")
        )
    pairs = []
    for pair in range(count):
        with st.container(gap="xxsmall"):
            chosen = [
                st.selectbox(
                    f"{'Family' if size > 2 else 'Pair'} {pair + 1}"
                    + (", second task" if place else ""),
                    names,
                    min(2 * pair + place, len(names) - 1),
                    task_label,
                    help=None if place else "Pick a task, or type a spec such as trap:k=5,m=30.",
                    accept_new_options=True,
                    label_visibility="collapsed" if place else "visible",
                    **_kept(f"task {pair} {place}"),
                )
                for place in range(1 if size > 2 else 2)
            ]
        pairs.append([str(name) for name in chosen if name])
        if size > 2 and pairs[-1]:
            with suppress(InputError):  # the plan reports what is wrong with the task
                pairs[-1] = family(base_of(pairs[-1][0]), size, round(change, 4))
    return pairs


def _number(model: type[Plan | RunSpec], name: str, label: str) -> int:
    field = model.model_fields[name]
    return int(st.number_input(label, value=field.default, help=field.description, **_kept(name)))


def _kept(name: str) -> dict[str, Any]:
    return {"key": f"plan {name}", "persist_state": "session"}


def _value(word: str) -> Value:
    try:
        value = json.loads(word.lower())
    except ValueError:
        return word
    return value if isinstance(value, int | float) else word
