"""The Explorer's sidebar: two tasks and the parameters."""

from __future__ import annotations

from typing import Any

import streamlit as st

from mfltga_core.algorithms.register import ALGORITHMS, COUNTERPARTS
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.roles import EXTRAS, extras_for
from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.ui import session
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.instance_upload import upload_instance
from mfltga_core.ui.task_picker import pick_task
from mfltga_core.ui.workspace import Workspace


def run_form(workspace: Workspace) -> InputError | None:
    """Draw the form, and start a new run if it has changed. Returns why that was refused."""
    top = st.container()
    if name := st.session_state.pop("scenario wanted", None):
        with session.preparing():
            workspace.open_scenario(name)
    spec = workspace.spec
    fields = Fields("run form", workspace.explorer.subject)
    menus, (left, right), above = st.container(), st.columns(2, gap="small"), st.container()
    more = st.expander("More")
    with st.expander("Upload a task"):  # drawn before the menus, because it may set them
        for place in range(len(spec.tasks)):
            st.caption(f"Task {place + 1}")
            if graph := upload_instance(f"upload-{place}", f"Upload task {place + 1}"):
                fields.set(f"Task {place + 1}", workspace.keep(graph))
    with menus:
        tasks = [pick_task(fields, workspace, 0, None)]
        tasks += [pick_task(fields, workspace, n, tasks[0]) for n in range(1, len(spec.tasks))]
    wanted: dict[str, Any] = {"tasks": tasks}
    wanted["algorithm"] = more.selectbox(
        "Algorithm",
        list(COUNTERPARTS),
        format_func=lambda name: ALGORITHMS[name].label,
        key=fields.key("algorithm", spec.algorithm),
        help="\n\n".join(f"**{ALGORITHMS[n].label}.** {ALGORITHMS[n].help}" for n in COUNTERPARTS),
    )
    algorithm = ALGORITHMS[wanted["algorithm"]]
    places = {"population": left, "seed": right}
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
        help="Further curves: the two controls of the Why tab, MT with a random or the true "
        "linkage tree, and the paper's baselines.",
    )
    try:
        changed: RunSpec = spec.changed(**wanted)
        if changed != spec:
            with session.preparing():
                workspace.change(changed)
            fields.follow(workspace.explorer.subject)
            st.toast("New run", icon=":material/restart_alt:", duration=2)
        if set(extras) != set(workspace.comparison.extras):
            with session.preparing(), workspace.explorer.lock:
                workspace.explorer.player.set_extras(extras)
    except InputError as error:
        return error
    finally:
        with top:  # drawn last, since any change may have left the scenario
            _scenario_menu(workspace)
    return None


def _scenario_menu(workspace: Workspace) -> None:
    st.session_state["scenario"] = workspace.scenario
    st.selectbox(
        "Scenario",
        list(SCENARIOS),
        index=None,
        format_func=lambda name: SCENARIOS[name].title,
        key="scenario",
        placeholder="Your own settings",
        help="A question, with settings that you may then change.",
        on_change=lambda: st.session_state.update({"scenario wanted": st.session_state.scenario}),
    )
