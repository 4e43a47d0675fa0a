"""The Lessons page, which teaches the algorithm in short interactive lessons.

A lesson asks a question, goes through some steps, and ends with the answer. The sidebar lists the
lessons, and the page shows one step at a time, on a board (the area with interactive pictures).
The lessons themselves are in `boards/lessons/`. The browser tab's `Course` remembers which lesson
and step are open, and the seed of their random numbers.
"""

import streamlit as st

from mfltga_core.base.limits import MAX_SEED
from mfltga_core.boards.explorer.presenter import DisplayOptions
from mfltga_core.boards.lessons.course import LESSONS, Course
from mfltga_core.ui import session, shell
from mfltga_core.ui.board import board
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.visits import get_or_create


def draw() -> None:
    course = get_or_create("course", Course)
    session.follow_link(course.follow)
    with st.sidebar:
        _draw_sidebar(course)
    st.container(key="lesson-question").subheader(course.lesson.question, anchor=False)
    with st.container(horizontal=True, gap="xsmall", key="lesson-steps"):
        for number, step_class in enumerate(course.lesson.steps, start=1):
            label = f"{number} · {step_class.title}"
            is_current = number == course.bookmark.step
            _draw_go_to_button(course, label, course.bookmark.lesson, number, is_current=is_current)
    with st.container(), session.preparing():
        course.step.scene()  # Asking for the pictures does the step's slow work, under the spinner.
    board(course.step, "lesson", course.link)
    _draw_footer(course)


def _draw_go_to_button(
    course: Course, label: str, lesson_name: str, step: int, *, is_current: bool
) -> None:
    """Draw a button that opens one step of a lesson. Steps count from 1."""
    prefix = "here" if is_current else "turn"  # art/app.css highlights keys that begin with "here".
    st.button(
        label,
        key=f"{prefix}-{label}",
        on_click=course.turn_to,
        args=(lesson_name, step),
        type="tertiary",
    )


def _draw_sidebar(course: Course) -> None:
    """Draw the list of lessons and the field for the seed."""
    with st.container(gap=None, key="lesson-list"):
        for number, (name, lesson) in enumerate(LESSONS.items(), start=1):
            label = f"{number} · {lesson.title}"
            is_current = name == course.bookmark.lesson
            _draw_go_to_button(course, label, name, step=1, is_current=is_current)
    seed_key = Fields("lessons", course).widget_key("seed", course.bookmark.seed)
    seed = st.number_input("Seed", min_value=0, max_value=MAX_SEED, key=seed_key)
    course.reseed(seed)
    st.caption("Every number comes from a live run with this seed. Try another.")


def _draw_footer(course: Course) -> None:
    """Offer the next step. After the last one, offer the answer and the next lesson."""
    bookmark = course.bookmark
    lesson = course.lesson
    if bookmark.step < len(lesson.steps):
        st.button(
            "Next step",
            type="primary",
            on_click=course.turn_to,
            args=(bookmark.lesson, bookmark.step + 1),
        )
        return
    with st.container(horizontal=True):
        # The answer is folded away, because it would give away the last step's prediction.
        st.popover("The lesson's answer").markdown(lesson.answer)
        if st.button("Open in the Explorer", type="primary"):
            _open_in_explorer(course)
        lesson_names = list(LESSONS)
        next_index = lesson_names.index(bookmark.lesson) + 1
        if next_index < len(lesson_names):
            st.button("Next lesson", on_click=course.turn_to, args=(lesson_names[next_index],))


def _open_in_explorer(course: Course) -> None:
    """Switch to the Explorer page, with the current step's run at the point it has reached."""
    setting = course.step.explorer_setup()
    position = course.step.comparison.position
    spec = setting.spec.changed(seed=course.bookmark.seed)
    session.workspace().open(
        spec, position, DisplayOptions(setting.view, setting.tab), setting.extras
    )
    st.switch_page(shell.page_file("explorer"))
