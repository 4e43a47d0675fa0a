"""The Experiments page: start a plan, watch it, and read its results."""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.plan import Plan, parse_plan
from mfltga_core.experiments.ready import READY
from mfltga_core.experiments.results import parse_results
from mfltga_core.figures import words
from mfltga_core.figures.experiment.report import plan_in_words
from mfltga_core.ui import session
from mfltga_core.ui.experiments.background import BackgroundExperiment, background
from mfltga_core.ui.experiments.form import plan_form
from mfltga_core.ui.experiments.results import results_section, takeaways
from mfltga_core.ui.uploads import take_upload

_INTRODUCTION = (
    "An experiment repeats runs over many seeds, on all cores, and tests whether they differ. "
    "Start the plan on the left, or one of these. The other pages stay usable meanwhile."
)


def draw() -> None:
    here, workspace = background(), session.workspace()
    session.follow_link(here.follow)
    with st.sidebar:
        fields = plan_form(workspace)
        st.caption("Open a plan (.toml) or results (.jsonl)")
        take_upload("experiment-file", "Open a plan or results", partial(_open, here))
    with st.container():
        if here.running:
            _watch(here)
        else:
            with session.refusing():
                _offer(here, Plan.checked(**fields))
    if here.error:
        session.refuse(here.error)
    if here.report is None:
        st.markdown(_INTRODUCTION)
        _ready_plans(here)
    else:
        st.fragment(results_section, run_every=2 if here.running else None)(here)
        takeaways(here)
        if not here.running:
            with st.expander("Ready plans"):
                _ready_plans(here)


def _ready_plans(here: BackgroundExperiment) -> None:
    row = st.container(horizontal=True, key="ready")
    for name, (title, question, plan) in READY.items():
        with row.container(
            border=True, width=330, height="stretch", key=f"card-{name}", gap="xsmall"
        ):
            chosen = st.button(title, type="tertiary", icon=":material/play_arrow:")
            st.markdown(question)
            st.caption(words.count(plan.size, "run"))
        if chosen:
            with session.refusing():
                start(here, plan)
                st.rerun()


def start(here: BackgroundExperiment, plan: Plan, key: str = "") -> None:
    with st.spinner("Reading the tasks and working out their optima…"):
        here.start(plan, session.workspace().problem, key)


def _open(here: BackgroundExperiment, content: bytes, name: str) -> None:
    if b'"mfltga experiment"' in content[:200] or not name.lower().endswith((".toml", ".txt")):
        here.show(parse_results(content, name))
    else:
        start(here, parse_plan(content, name))


def _offer(here: BackgroundExperiment, plan: Plan) -> None:
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    chosen = plan if row.button("Start", type="primary", icon=":material/play_arrow:") else None
    results = here.report.results if here.report else None
    if results and here.key and len(results.records) < results.plan.size:
        about = "Finish the experiment below. Its finished runs are kept."
        chosen = results.plan if row.button("Go on", help=about) else chosen
    if not results or results.plan.model_dump() != plan.model_dump():
        row.caption(session.as_text(plan_in_words(plan)))
    if chosen:
        try:
            start(here, chosen, "" if chosen is plan else here.key)
        except InputError as error:
            session.refuse(error)
        else:
            st.rerun()


def _watch(here: BackgroundExperiment) -> None:
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    row.button("Cancel", on_click=here.cancel, icon=":material/stop:")
    with row.container():
        _progress(here)


@st.fragment(run_every=0.7)
def _progress(here: BackgroundExperiment) -> None:
    if not here.running or here.experiment is None:
        st.rerun()
    done, total = here.experiment.done, here.experiment.header.plan.size
    seconds = here.experiment.seconds_left
    left = "starting the workers" if seconds is None else f"about {words.duration(seconds)} left"
    st.progress(done / total, f"{done:,} of {words.count(total, 'run')} · {left}")
