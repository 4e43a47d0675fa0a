"""The form in the Experiments page's sidebar, where the user composes a plan.

A plan says which algorithms to run on which tasks, with which parameters and seeds (see
docs/experiments.md). Its tasks come in groups, and the tasks of a group are solved together. A
group is either a pair, or three or more variants of one task: copies of it, each with a share
drawn again at random. A sweep repeats the whole plan for several values of one parameter.
"""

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
from mfltga_core.experiments.ready import variants_of
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.family import DEFAULT_CHANGE
from mfltga_core.problems.register import SPEC_FAMILIES, base_of
from mfltga_core.ui.workspace import Workspace, task_label

# The menus offer one example of each kind of generated problem, written like "trap:k=5,m=30".
_GENERATED_EXAMPLES = [kind.example for kind in SPEC_FAMILIES.values()]
# These parameters can be swept, and the form suggests these values. docs/python.md explains each.
_SUGGESTED_SWEEPS = {
    "population": "50, 100, 200",
    "max_punishment": "1, 3, 10",
    "transfer": "0, 0.5, 1, adaptive",
    "mutation": "0, 0.01, 0.05",
    "linkage": "learnt, random, true",
    "encoding": "cayley, entry",
    "shared_tree": "false, true",
}
_MAX_GROUPS = 12
_MAX_GROUP_SIZE = 16


def draw_plan_form(workspace: Workspace) -> dict[str, Any]:
    """Draw the form, and return its values as the keyword arguments of a `Plan`, unchecked."""
    plan_fields: dict[str, Any] = {"tasks": _pick_task_groups(workspace)}
    plan_fields["algorithms"] = st.multiselect(
        "Algorithms",
        list(ALGORITHMS),
        default=Plan.model_fields["algorithms"].default,
        format_func=lambda name: ALGORITHMS[name].label,
        help="The first is tested against each of the others.",
        **_persistent("algorithms"),
    )
    left, right = st.columns(2, gap="small")
    with left:
        plan_fields["runs"] = _draw_number(Plan, "runs", "Seeds")
    with right:
        plan_fields["seed"] = _draw_number(Plan, "seed", "First seed")
    parameters: dict[str, Any] = {}
    with left:
        parameters["population"] = _draw_number(RunSpec, "population", "Population")
    with right:
        parameters["budget"] = _draw_number(RunSpec, "budget", "Budget")
    plan_fields["parameters"] = parameters | _pick_sweep()
    return plan_fields


def _pick_sweep() -> dict[str, list[Value]]:
    """Return the swept parameter with its values, or an empty dict if nothing is swept."""
    parameter = st.selectbox(
        "Sweep",
        list(_SUGGESTED_SWEEPS),
        index=None,
        format_func=lambda name: name.replace("_", " ").capitalize(),
        placeholder="nothing",
        help="Repeat everything for several values of one parameter, and plot its influence.",
        **_persistent("sweep"),
    )
    if not parameter:
        return {}
    text = st.text_input(
        "Values",
        _SUGGESTED_SWEEPS[parameter],
        help=parameter_help(parameter),
        **_persistent(f"{parameter} values"),
    )
    typed_values = re.findall(r"[^,;\s]+", text)
    if parameter == "linkage":  # Its value "true" is a word, and must not become a boolean.
        return {parameter: typed_values}
    return {parameter: [_parse_value(typed) for typed in typed_values]}


def _pick_task_groups(workspace: Workspace) -> list[list[str]]:
    """Draw the widgets for the tasks, and return the names of each group's tasks."""
    # The Explorer's current tasks come first, so that they are the first pair by default.
    candidates = [
        *workspace.task_keys,
        *file_tasks(),
        *workspace.own_problems,
        *_GENERATED_EXAMPLES,
        *instance_files(),
    ]
    options = list(dict.fromkeys(candidates))
    group_count = st.number_input(
        "Pairs of tasks",
        min_value=1,
        max_value=_MAX_GROUPS,
        help="The two tasks of a pair are solved together. A plan file takes any number of pairs.",
        **_persistent("pairs"),
    )
    group_size = st.number_input(
        "Tasks solved together",
        min_value=2,
        max_value=_MAX_GROUP_SIZE,
        help="More than two are variants of one task.",
        **_persistent("size"),
    )
    if group_size <= 2:
        return [_pick_tasks("Pair", group, options, menu_count=2) for group in range(group_count)]
    changed_share = st.slider(
        "From identical to unrelated",
        min_value=0.0,
        max_value=1.0,
        value=DEFAULT_CHANGE,
        step=0.05,
        **_persistent("change"),
    )
    groups = []
    for group in range(group_count):
        tasks = _pick_tasks("Family", group, options, menu_count=1)
        if tasks:
            with suppress(InputError):  # Checking the plan reports what is wrong with the task.
                tasks = variants_of(base_of(tasks[0]), group_size, round(changed_share, 4))
        groups.append(tasks)
    return groups


def _pick_tasks(noun: str, group: int, options: list[str], menu_count: int) -> list[str]:
    """Draw one or two task menus under a heading such as "Pair 1", and return what is chosen."""
    heading = f"{noun} {group + 1}"
    tasks = []
    with st.container(gap="xxsmall"):
        for menu in range(menu_count):
            is_first = menu == 0
            task = st.selectbox(
                heading if is_first else f"{heading}, second task",
                options,
                index=min(2 * group + menu, len(options) - 1),
                format_func=task_label,
                help="Pick a task, or type a spec such as trap:k=5,m=30." if is_first else None,
                accept_new_options=True,
                label_visibility="visible" if is_first else "collapsed",
                **_persistent(f"task {group} {menu}"),
            )
            if task:
                tasks.append(str(task))
    return tasks


def _draw_number(model: type[Plan | RunSpec], name: str, label: str) -> int:
    """Draw a whole number whose default and help are those of the model's field `name`."""
    field = model.model_fields[name]
    value = st.number_input(label, value=field.default, help=field.description, **_persistent(name))
    return int(value)


def _persistent(name: str) -> dict[str, Any]:
    """Return the arguments that make a widget keep its value while another page is showing."""
    return {"key": f"plan {name}", "persist_state": "session"}


def _parse_value(text: str) -> Value:
    """Convert text to a number or a boolean if it is one, and otherwise return it unchanged."""
    try:
        value = json.loads(text.lower())
    except ValueError:
        return text
    return value if isinstance(value, int | float) else text
