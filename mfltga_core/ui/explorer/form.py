"""The Explorer's sidebar: two tasks and the parameters."""

from __future__ import annotations

from typing import Any

import streamlit as st

from mfltga_core.algorithms.register import ALGORITHMS, COUNTERPARTS
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.comparison import EXTRAS, extras_for
from mfltga_core.ui import session
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.task_picker import pick_task
from mfltga_core.ui.workspace import Workspace


def run_form(workspace: Workspace) -> InputError | None:
    """Draw the form, and start a new run if it has changed. Returns why that was refused."""
    spec = workspace.spec
    fields = Fields("run form", workspace.explorer.subject)
    tasks = [pick_task(fields, workspace, place, key) for place, key in enumerate(spec.tasks)]
    wanted: dict[str, Any] = {"tasks": tasks}
    left, right = st.columns(2, gap="small")
    with left:
        wanted["population"] = fields.parameter(spec, "population", step=10)
    with right:
        wanted["seed"] = fields.parameter(spec, "seed")
    wanted["budget"] = fields.parameter(spec, "budget", step=100_000)
    extras = st.multiselect(
        "Also compare with",
        extras_for(spec.algorithm),
        format_func=lambda role: EXTRAS[role].label,
        key=fields.key("extras", workspace.comparison.extras),
        placeholder="nothing",
        help="Further curves: the baselines, and two controls. MT gives each task about half a "
        "population, which alone can save evaluations; the controls tell that from transfer.",
    )
    with st.expander("More"):
        wanted["algorithm"] = st.selectbox(
            "Algorithm",
            list(COUNTERPARTS),
            format_func=lambda name: ALGORITHMS[name].label,
            key=fields.key("algorithm", spec.algorithm),
            help="MF-LTGA is the paper's. MF-GOMEA is ours, and needs far fewer evaluations.",
        )
        wanted["encoding"] = fields.parameter(spec, "encoding")
        wanted["transfer"] = _transfer(fields, spec)
        for name in ("mutation", "max_punishment", "shared_tree", "full_budget"):
            wanted[name] = fields.parameter(spec, name)
    try:
        changed: RunSpec = spec.changed(**wanted)
        if changed != spec:
            with session.preparing():
                workspace.change(changed)
            fields.follow(workspace.explorer.subject)
            st.toast("New run, at generation 0", icon=":material/restart_alt:", duration=2)
        if set(extras) != set(workspace.comparison.extras):
            with session.preparing(), workspace.explorer.lock:
                workspace.explorer.player.set_extras(extras)
    except InputError as error:
        return error
    return None


def _transfer(fields: Fields, spec: RunSpec) -> str | None:
    shown = f"{spec.transfer:g}" if isinstance(spec.transfer, float) else spec.transfer
    return st.selectbox(
        "Transfer",
        list(dict.fromkeys(["adaptive", "0", "0.25", "0.5", "1", shown or "1"])),
        index=None,
        key=fields.key("transfer", shown),
        help=RunSpec.model_fields["transfer"].description,
        placeholder="default",
        accept_new_options=True,
    )
