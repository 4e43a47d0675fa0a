"""Choosing one task: a generated problem with its settings, an instance, or a variant of task 1."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.family import USUAL_CHANGE, VARIANT, Setting, spec_name
from mfltga_core.problems.register import SPEC_FAMILIES, Variant, base_of, parse_spec, parse_variant
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.workspace import Workspace, task_label

_A_VARIANT = ":variant"


def pick_task(fields: Fields, workspace: Workspace, place: int, first: str | None) -> str:
    """The chosen task's key. `first` is task 1 as the form now has it."""
    label, tasks = f"Task {place + 1}", workspace.spec.tasks
    kind, values = parse_spec(tasks[place]) or (tasks[place], {})
    kind += ":" * bool(values)
    varied = parse_variant(tasks[place])
    if first and varied and varied.base == base_of(tasks[0]):
        kind = _A_VARIANT
    families = [f"{name}:" for name in SPEC_FAMILIES]
    options = [
        *[_A_VARIANT] * bool(first),
        *file_tasks(),
        *families,
        *workspace.own,
        *instance_files(),
    ]
    chosen = st.selectbox(
        label,
        options if kind in options else [*options, kind],
        key=fields.key(label, kind),
        format_func=_menu_name,
        help="A problem on bits, or a graph whose clustered shortest-path tree is sought.",
    )
    if chosen == _A_VARIANT and first:
        return _variant(fields, label, first, varied or Variant(first, place, USUAL_CHANGE))
    if chosen not in families:
        return str(chosen)
    family, columns = SPEC_FAMILIES[chosen[:-1]], st.columns(2, gap="small")
    settings = {}
    for column, about in enumerate(family.settings):
        if about in VARIANT:  # only a link sets these
            settings[about.name] = values.get(about.name) if chosen == kind else None
        else:
            with columns[column % 2]:
                given = values.get(about.name) if chosen == kind else about.example
                settings[about.name] = _field(fields, f"{label} {chosen}", about, given)
    return spec_name(family.name, **settings)


def _field(fields: Fields, owner: str, about: Setting, value: Any) -> Any:
    usual = about.choices[0] if about.choices else None
    key = fields.key(f"{owner} {about.name}", usual if value is None else value)
    if about.choices:
        word = st.selectbox(about.label, about.choices, key=key, help=about.help)
        return None if word == usual else word
    empty = "no" if about.example is None else None
    return st.number_input(
        about.label, value=None, step=1, key=key, placeholder=empty, help=about.help
    )


def _variant(fields: Fields, label: str, first: str, present: Variant) -> str:
    change = st.slider(
        "From identical to unrelated",
        0.0,
        1.0,
        step=0.05,
        key=fields.key(f"{label} change", float(present.change)),
        help="The share of task 1's blocks, tables, bonds or points that is drawn again.",
    )
    with suppress(InputError):  # the form reports what is wrong with task 1
        return Variant(base_of(first), present.variant, round(change, 4)).key
    return first


def _menu_name(key: str) -> str:
    if key == _A_VARIANT:
        return "A variant of task 1"
    return (
        SPEC_FAMILIES[key[:-1]].label
        if key[-1:] == ":" and key[:-1] in SPEC_FAMILIES
        else task_label(key)
    )
