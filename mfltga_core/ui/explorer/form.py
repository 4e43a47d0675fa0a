"""The form in the Explorer's sidebar, where the user chooses the tasks and the parameters.

A task is one problem to solve. The tasks and the parameters together are a run's spec (`RunSpec`).
There is no submit button: whenever the form differs from the current run's spec, a new run starts.

The Explorer always compares solving the tasks together (multitask, MT) with solving each alone.
"Extras" are further runs that the user adds to that comparison. A scenario is a ready-made spec
and extras that illustrate one question; see `experiments/scenarios.py`.
"""

from __future__ import annotations

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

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

_SCENARIO_MENU = "scenario menu"


def draw_run_form(workspace: Workspace) -> InputError | None:
    """Draw the form, and start a new run if the user has changed it.

    Return the error if the form's values were refused, and otherwise None.
    """
    scenario_area = st.container()
    _open_chosen_scenario(workspace)
    spec = workspace.spec
    # The explorer's `subject` is an id that is new for each run.
    fields = Fields("run form", workspace.explorer.subject)

    # The areas are laid out from top to bottom here, and filled in another order below.
    task_area = st.container()
    left_column, right_column = st.columns(2, gap="small")
    full_width_area = st.container()
    more_area = st.expander("More")

    _draw_uploads(fields, workspace, len(spec.tasks))  # before the task menus, which it may set
    with task_area:
        tasks = _pick_tasks(fields, workspace, len(spec.tasks))
    algorithm = ALGORITHMS[_pick_algorithm(more_area, fields, spec)]
    form_values: dict[str, Any] = {"tasks": tasks, "algorithm": algorithm.name}
    area_of_parameter = {
        "population": left_column,
        "seed": right_column if algorithm.takes("population") else full_width_area,
    }
    for name in RunSpec.model_fields:
        if name not in form_values and algorithm.takes(name):
            with area_of_parameter.get(name, more_area):
                form_values[name] = fields.draw_parameter(spec, name)
    extras = _pick_extras(full_width_area, fields, workspace, algorithm.name)

    try:
        _apply_changes(fields, workspace, spec, form_values, extras)
    except InputError as error:
        return error
    finally:
        with scenario_area:  # Drawn last, since after a change the run may match no scenario.
            _draw_scenario_menu(workspace)
    return None


def _open_chosen_scenario(workspace: Workspace) -> None:
    """Open the scenario that the menu names, unless that is the current one.

    The menu has no callback, because Streamlit would also call it for an outdated request.
    """
    menu = Fields(_SCENARIO_MENU, workspace.scenario)
    chosen = st.session_state[menu.widget_key("scenario", workspace.scenario)]
    if chosen and chosen != workspace.scenario:
        with session.preparing():
            workspace.open_scenario(chosen)
            menu.remember_source(chosen)  # The menu stays, and so keeps the keyboard's focus.


def _draw_uploads(fields: Fields, workspace: Workspace, task_count: int) -> None:
    """Draw an upload box for each task. An uploaded problem is selected in that task's menu."""
    with st.expander("Upload a task"):
        for index in range(task_count):
            st.caption(f"Task {index + 1}")
            if problem := upload_instance(f"upload-{index}", f"Upload task {index + 1}"):
                fields.set_value(f"Task {index + 1}", workspace.add_problem(problem))


def _pick_tasks(fields: Fields, workspace: Workspace, task_count: int) -> list[str]:
    """Draw a menu for each task, and return the keys of the chosen problems."""
    first_task = pick_task(fields, workspace, 0, first_task=None)
    others = [pick_task(fields, workspace, index, first_task) for index in range(1, task_count)]
    return [first_task, *others]


def _pick_algorithm(area: DeltaGenerator, fields: Fields, spec: RunSpec) -> str:
    """Offer the multitask algorithms that have a single-task counterpart to be compared with."""
    descriptions = [
        f"**{ALGORITHMS[name].label}.** {ALGORITHMS[name].help}" for name in COUNTERPARTS
    ]
    return area.selectbox(
        "Algorithm",
        list(COUNTERPARTS),
        format_func=lambda name: ALGORITHMS[name].label,
        key=fields.widget_key("algorithm", spec.algorithm),
        help="\n\n".join(descriptions),
    )


def _pick_extras(
    area: DeltaGenerator, fields: Fields, workspace: Workspace, algorithm: str
) -> list[str]:
    return area.multiselect(
        "Also compare with",
        extras_for(algorithm),
        format_func=lambda role: EXTRAS[role].label,
        key=fields.widget_key("extras", workspace.comparison.extras),
        placeholder="nothing",
        help="Further curves: the two controls of the Why tab, MT with a random or the true "
        "linkage tree, the paper's baselines, and the (1+1) EA. That one only mutates a single "
        "solution, and so shows whether learning a linkage tree pays on these tasks.",
    )


def _apply_changes(
    fields: Fields,
    workspace: Workspace,
    spec: RunSpec,
    form_values: dict[str, Any],
    extras: list[str],
) -> None:
    """Bring the workspace into line with the form. Only a change of spec starts a new run."""
    new_spec = spec.changed(**form_values)
    if new_spec != spec:
        with session.preparing():
            workspace.restart_with(new_spec)
            # A new request may interrupt the script as the spinner closes, so this comes first.
            fields.remember_source(workspace.explorer.subject)
        st.toast("New run", icon=":material/restart_alt:", duration=2)
    if set(extras) != set(workspace.comparison.extras):
        with session.preparing(), workspace.explorer.lock:
            workspace.explorer.player.set_extras(extras)


def _draw_scenario_menu(workspace: Workspace) -> None:
    """Show which scenario the current run matches, if any, and let the user choose another."""
    key = Fields(_SCENARIO_MENU, workspace.scenario).widget_key("scenario", workspace.scenario)
    st.session_state[key] = workspace.scenario  # Emptying the menu does not leave the scenario.
    st.selectbox(
        "Scenario",
        list(SCENARIOS),
        index=None,
        format_func=lambda name: SCENARIOS[name].title,
        key=key,
        placeholder="Your own settings",
        help="A question, with settings that you may then change.",
    )
