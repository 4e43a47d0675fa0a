"""The Lessons page: the list beside one step at a time."""

import streamlit as st

from mfltga_core.base.limits import MAX_SEED
from mfltga_core.boards.explorer.presenter import Look
from mfltga_core.boards.lessons.course import LESSONS, Course
from mfltga_core.ui import session, shell
from mfltga_core.ui.board import board
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.visits import kept

_TITLES = {key: f"{n} · {lesson.title}" for n, (key, lesson) in enumerate(LESSONS.items(), 1)}


def draw() -> None:
    course = kept("course", Course)
    session.follow_link(course.follow)
    with st.sidebar:
        _contents(course)
    st.container(key="lesson-question").subheader(course.lesson.question, anchor=False)
    with st.container(horizontal=True, gap="xsmall", key="lesson-steps"):
        for number, kind in enumerate(course.lesson.steps, start=1):
            label = f"{number} · {kind.title}"
            _turn_button(course, label, course.place.lesson, number, number == course.place.step)
    with st.container(), session.preparing():
        course.step.scene()  # a step's slow work is done here, under the spinner
    board(course.step, "lesson", course.link)
    _onward(course)


def _turn_button(course: Course, label: str, lesson: str, step: int, current: bool) -> None:
    key = f"{'here' if current else 'turn'}-{label}"
    st.button(label, key, on_click=course.turn_to, args=(lesson, step), type="tertiary")


def _contents(course: Course) -> None:
    with st.container(gap=None, key="lesson-list"):
        for key, title in _TITLES.items():
            _turn_button(course, title, key, 1, key == course.place.lesson)
    key = Fields("lessons", course).key("seed", course.place.seed)
    course.reseed(st.number_input("Seed", 0, MAX_SEED, key=key))
    st.caption("Every number comes from a live run with this seed. Try another.")


def _onward(course: Course) -> None:
    place, lesson = course.place, course.lesson
    if place.step < len(lesson.steps):
        st.button(
            "Next step",
            type="primary",
            on_click=course.turn_to,
            args=(place.lesson, place.step + 1),
        )
        return
    st.markdown(f"**The answer.** {lesson.answer}")
    with st.container(horizontal=True):
        if st.button("Open in the Explorer", type="primary"):
            setting, at = course.step.for_explorer(), course.step.comparison.position
            spec = setting.spec.changed(seed=place.seed)
            session.workspace().open(spec, at, Look(setting.view, setting.tab), setting.extras)
            st.switch_page(shell.page_file("explorer"))
        for following in list(LESSONS)[list(LESSONS).index(place.lesson) + 1 :][:1]:
            st.button("Next lesson", on_click=course.turn_to, args=(following,))
