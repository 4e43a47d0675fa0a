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
    above, more = st.container(), st.expander("More")
    wanted["algorithm"] = more.selectbox(
        "Algorithm",
        list(COUNTERPARTS),
        format_func=lambda name: ALGORITHMS[name].label,
        key=fields.key("algorithm", spec.algorithm),
        help="\n\n".join(f"**{ALGORITHMS[n].label}.** {ALGORITHMS[n].help}" for n in COUNTERPARTS),
    )
    algorithm = ALGORITHMS[wanted["algorithm"]]
    places = {"population": left, "seed": right, "budget": above}
    if not algorithm.takes("population"):
        places["seed"] = above
    for name in RunSpec.model_fields:
        if name not in wanted and algorithm.takes(name):
            with places.get(name, more):
                wanted[name] = fields.parameter(spec, name)
    extras = above.multiselect(
        "Also compare with",
        extras_for(algorithm.name),
        format_func=lambda role: EXTRAS[role].label,
        key=fields.key("extras", workspace.comparison.extras),
        placeholder="nothing",
        help="Further curves: the baselines, and two controls. MT gives each task about half a "
        "population, which alone can save evaluations; the controls tell that from transfer.",
    )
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
