"""The widgets with which the Explorer's form chooses one task, that is, one problem to solve.

The result is a key: the text that names a problem, such as "kmeans-50" or "trap:k=5,m=30". The menu
has three kinds of entry (docs/problems.md describes the problems):

- A problem with a name of its own, such as a sample, an upload or a user's function. Its entry is
  its key.
- A family of generated problems. Its entry is its name and a colon, such as "trap:", and choosing
  it draws a widget for each of its settings.
- A variant of task 1, which is task 1 with a share of it drawn again at random. Choosing it draws a
  slider for that share.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.family import DEFAULT_CHANGE, VARIANT_SETTINGS, Setting, spec_name
from mfltga_core.problems.register import SPEC_FAMILIES, Variant, base_of, parse_spec, parse_variant
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.workspace import Workspace, task_label

_VARIANT_ENTRY = ":variant"


def pick_task(fields: Fields, workspace: Workspace, index: int, first_task: str | None) -> str:
    """Draw the widgets for the task at `index`, and return the chosen problem's key.

    `first_task` is the key that the form holds for task 1, or None if this is task 1 itself.
    """
    label = f"Task {index + 1}"
    current_keys = workspace.spec.tasks
    current_key = current_keys[index]

    # Find the menu entry that stands for the task of the current run.
    name, current_settings = parse_spec(current_key) or (current_key, {})
    current_entry = f"{name}:" if current_settings else name
    current_variant = parse_variant(current_key)
    if first_task and current_variant and current_variant.base == base_of(current_keys[0]):
        current_entry = _VARIANT_ENTRY

    family_entries = [f"{family_name}:" for family_name in SPEC_FAMILIES]
    entries = [_VARIANT_ENTRY] if first_task else []
    entries += [*file_tasks(), *family_entries, *workspace.own_problems, *instance_files()]
    if current_entry not in entries:
        entries.append(current_entry)
    entry = st.selectbox(
        label,
        entries,
        key=fields.widget_key(label, current_entry),
        format_func=_entry_label,
        help="A problem on bits, or a graph whose clustered shortest-path tree is sought.",
    )
    if entry == _VARIANT_ENTRY and first_task:
        initial_variant = current_variant or Variant(first_task, index, DEFAULT_CHANGE)
        return _pick_variant(fields, label, first_task, initial_variant)
    if entry in family_entries:
        initial_settings = current_settings if entry == current_entry else None
        return _pick_settings(fields, label, entry, initial_settings)
    return str(entry)


def _pick_settings(
    fields: Fields, label: str, entry: str, initial_settings: Mapping[str, Any] | None
) -> str:
    """Draw a family's settings in two columns, and return the key of the problem that they give.

    Without `initial_settings`, the widgets start at the family's example.
    """
    family = SPEC_FAMILIES[entry.removesuffix(":")]
    columns = st.columns(2, gap="small")
    values = {}
    for index, setting in enumerate(family.settings):
        has_widget = setting not in VARIANT_SETTINGS  # Only a link sets those that make a variant.
        if initial_settings is not None:
            value = initial_settings.get(setting.name)
        else:
            value = setting.example if has_widget else None
        if has_widget:
            with columns[index % 2]:
                value = _draw_setting(fields, f"{label} {entry}", setting, value)
        values[setting.name] = value
    return spec_name(family.name, **values)


def _draw_setting(fields: Fields, key_prefix: str, setting: Setting, initial_value: Any) -> Any:
    """Draw one setting, and return its value, or None if it is empty or at its default choice."""
    default_choice = setting.choices[0] if setting.choices else None
    if initial_value is None:
        initial_value = default_choice
    key = fields.widget_key(f"{key_prefix} {setting.name}", initial_value)
    if setting.choices:
        choice = st.selectbox(setting.label, setting.choices, key=key, help=setting.help)
        return None if choice == default_choice else choice
    placeholder = "none" if setting.example is None else None
    return st.number_input(
        setting.label, value=None, step=1, key=key, placeholder=placeholder, help=setting.help
    )


def _pick_variant(fields: Fields, label: str, first_task: str, initial: Variant) -> str:
    """Draw the slider for how much of task 1 is drawn again, and return the variant's key."""
    share = st.slider(
        "From identical to unrelated",
        min_value=0.0,
        max_value=1.0,
        step=0.05,
        key=fields.widget_key(f"{label} change", float(initial.change)),
        help="The share of task 1's blocks, tables, bonds or points that is drawn again.",
    )
    with suppress(InputError):  # The form reports what is wrong with task 1.
        return Variant(base_of(first_task), initial.variant, round(share, 4)).key
    return first_task


def _entry_label(entry: str) -> str:
    if entry == _VARIANT_ENTRY:
        return "A variant of task 1"
    family_name = entry.removesuffix(":")
    if entry.endswith(":") and family_name in SPEC_FAMILIES:
        return SPEC_FAMILIES[family_name].label
    return task_label(entry)
