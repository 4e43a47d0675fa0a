"""The Experiments page, where the user starts an experiment, watches it and reads its results.

An experiment carries out a plan, which lists tasks, algorithms, parameters and seeds (see
docs/experiments.md). The plan comes from the sidebar's form, from a file, or from the ready-made
ones. Throughout, `background` is the browser tab's experiment, which runs on another thread.
"""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.plan import Plan, parse_plan
from mfltga_core.experiments.ready import READY_PLANS
from mfltga_core.experiments.results import parse_results
from mfltga_core.figures import words
from mfltga_core.figures.experiment.report import plan_in_words
from mfltga_core.ui import session
from mfltga_core.ui.experiments.background import BackgroundExperiment, current_experiment
from mfltga_core.ui.experiments.form import draw_plan_form
from mfltga_core.ui.experiments.results import draw_downloads, draw_results, draw_run_picker
from mfltga_core.ui.uploads import take_upload

_INTRODUCTION = (
    "An experiment repeats runs over many seeds, on all cores, and tests whether they differ. "
    "Start the plan on the left, or one of these. The other pages stay usable meanwhile."
)
# While an experiment runs, these parts of the page redraw themselves. Each is a Streamlit
# fragment: a function that can run again without the rest of the page.
_RESULTS_REFRESH_SECONDS = 2
_PROGRESS_REFRESH_SECONDS = 0.7
# A results file names its format near the start of its first line.
_RESULTS_MARKER = b'"mfltga experiment"'
_MARKER_SEARCH_BYTES = 200


def draw() -> None:
    background = current_experiment()
    workspace = session.workspace()
    session.follow_link(background.follow)
    with st.sidebar:
        plan_fields = draw_plan_form(workspace)
        st.caption("Open a plan (.toml) or results (.jsonl)")
        take_upload("experiment-file", "Open a plan or results", partial(_open_file, background))
    with st.container():
        if background.is_running:
            _draw_cancel_and_progress(background)
        else:
            with session.showing_errors():
                _draw_start_buttons(background, Plan.checked(**plan_fields))
    if background.error:
        session.show_error(background.error)
    if background.report is None:
        st.markdown(_INTRODUCTION)
        _draw_ready_plans(background)
        return
    refresh_seconds = _RESULTS_REFRESH_SECONDS if background.is_running else None
    st.fragment(draw_results, run_every=refresh_seconds)(background)
    draw_downloads(background)
    draw_run_picker(background)
    if not background.is_running:
        with st.expander("Ready plans"):
            _draw_ready_plans(background)


def _draw_ready_plans(background: BackgroundExperiment) -> None:
    """Draw a card for each ready-made plan. A click on a card starts its plan."""
    row = st.container(horizontal=True, key="ready")
    for name, (title, question, plan) in READY_PLANS.items():
        with row.container(
            border=True, width=330, height="stretch", key=f"card-{name}", gap="xsmall"
        ):
            is_clicked = st.button(title, type="tertiary", icon=":material/play_arrow:")
            st.markdown(question)
            st.caption(words.count(plan.size, "run"))
        if is_clicked:
            with session.showing_errors():
                start_experiment(background, plan)
                st.rerun()


def start_experiment(background: BackgroundExperiment, plan: Plan, folder_name: str = "") -> None:
    """Start a plan, which may use this tab's uploads. Name a folder to add to its results."""
    with st.spinner("Reading the tasks and working out their optima…"):
        background.start(plan, session.workspace().problem, folder_name)


def _open_file(background: BackgroundExperiment, content: bytes, file_name: str) -> None:
    """Show an uploaded results file, or start an uploaded plan."""
    has_results_marker = _RESULTS_MARKER in content[:_MARKER_SEARCH_BYTES]
    has_plan_suffix = file_name.lower().endswith((".toml", ".txt"))
    if has_results_marker or not has_plan_suffix:
        background.show(parse_results(content, file_name))
    else:
        start_experiment(background, parse_plan(content, file_name))


def _draw_start_buttons(background: BackgroundExperiment, form_plan: Plan) -> None:
    """Offer to start the form's plan, and to finish the experiment on show if it is incomplete."""
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    plan_to_start = None
    folder_name = ""
    if row.button("Start", type="primary", icon=":material/play_arrow:"):
        plan_to_start = form_plan
    results = background.report.results if background.report else None
    if results and background.folder_name and len(results.records) < results.plan.size:
        help_text = "Finish the experiment below. Its finished runs are kept."
        if row.button("Go on", help=help_text):
            plan_to_start = results.plan
            folder_name = background.folder_name
    # If the results below are of the same plan, they describe it already.
    if not results or results.plan.model_dump() != form_plan.model_dump():
        row.caption(session.escape_markdown(plan_in_words(form_plan)))
    if plan_to_start:
        try:
            start_experiment(background, plan_to_start, folder_name)
        except InputError as error:
            session.show_error(error)
        else:
            st.rerun()


def _draw_cancel_and_progress(background: BackgroundExperiment) -> None:
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    row.button("Cancel", on_click=background.cancel, icon=":material/stop:")
    with row.container():
        _draw_progress_bar(background)


@st.fragment(run_every=_PROGRESS_REFRESH_SECONDS)
def _draw_progress_bar(background: BackgroundExperiment) -> None:
    if not background.is_running or background.experiment is None:
        st.rerun()  # The experiment has ended, so the whole page is drawn again.
    done = background.experiment.done
    total = background.experiment.header.plan.size
    seconds = background.experiment.seconds_left
    status = "starting the workers" if seconds is None else f"about {words.duration(seconds)} left"
    st.progress(done / total, f"{done:,} of {words.count(total, 'run')} · {status}")
