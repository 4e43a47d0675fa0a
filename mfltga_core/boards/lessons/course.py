"""The list of all lessons, and the reader's place in them.

A lesson is a few *steps*, each of which is one screen with a live run. `lesson.py` defines both.
"""

from __future__ import annotations

from collections.abc import Mapping

from pydantic import Field

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET, MAX_SEED
from mfltga_core.boards import links
from mfltga_core.boards.lessons import cluspt, crossover, linkage, skills, transfer, trap
from mfltga_core.boards.lessons.lesson import Lesson, Step
from mfltga_core.experiments.live.comparison import Goal

# The lessons are in the order of reading. Links name them by these keys.
LESSONS = {
    "trap": trap.LESSON,
    "linkage": linkage.LESSON,
    "crossover": crossover.LESSON,
    "skills": skills.LESSON,
    "transfer": transfer.LESSON,
    "cluspt": cluspt.LESSON,
}


class Bookmark(links.LinkParameters):
    """A place in the lessons. The fields are the parameters of the Lessons page's link."""

    lesson: str = "trap"  # a key of `LESSONS`
    step: int = Field(default=1, ge=1)  # counted from 1
    seed: int = Field(default=1, ge=0, le=MAX_SEED)  # the seed of every step's run
    at: int | None = Field(default=None, ge=0, le=MAX_BUDGET)  # the evaluations that it has spent
    pick: str = ""  # what the reader has chosen or clicked in the step
    guess: str = ""  # the option that the reader has predicted, or "skip"


class Course:
    """One reader's way through the lessons. A step stays as it was left, until the seed changes."""

    def __init__(self) -> None:
        self.bookmark = Bookmark()
        self._visited_steps: dict[type[Step], Step] = {}

    @property
    def lesson(self) -> Lesson:
        return LESSONS[self.bookmark.lesson]

    @property
    def step(self) -> Step:
        """The step on show. It is built, and its run is started, at the first visit."""
        step_class = self.lesson.steps[self.bookmark.step - 1]
        if step_class not in self._visited_steps:
            self._visited_steps[step_class] = step_class(self.bookmark.seed)
        return self._visited_steps[step_class]

    def turn_to(self, lesson: str, step: int = 1) -> None:
        """Go to a step, counted from 1, of the lesson with this key."""
        self.bookmark = Bookmark(lesson=lesson, step=step, seed=self.bookmark.seed)

    def reseed(self, seed: int) -> None:
        """Use this seed. If it is a different one, every step starts afresh."""
        if seed != self.bookmark.seed:
            self.bookmark = self.bookmark.model_copy(update={"seed": seed})
            self._visited_steps.clear()

    def link(self) -> str:
        """Return the query of a link that leads back to exactly what is on show."""
        step = self.step
        position = step.comparison.position if step.is_playable else None
        moment = {"at": position, "pick": step.pick, "guess": step.guess}
        return links.build_query(None, self.bookmark.model_copy(update=moment))

    def follow(self, fields: Mapping[str, str]) -> None:
        """Go where a link's fields say. A bad link raises `InputError` and changes nothing."""
        bookmark = links.read_parameters(Bookmark, fields)
        if bookmark.lesson not in LESSONS:
            known = ", ".join(LESSONS)
            raise InputError(f"There is no lesson called {bookmark.lesson[:40]!r}. Try {known}.")
        step_classes = LESSONS[bookmark.lesson].steps
        if bookmark.step > len(step_classes):
            raise InputError(f"That lesson has only {len(step_classes)} steps.")
        step_class = step_classes[bookmark.step - 1]
        step = step_class(bookmark.seed)
        # The guess comes first, because its trial moves the run and may set the pick.
        if bookmark.guess and not step.predict(bookmark.guess):
            raise InputError(f"That step has no prediction called {bookmark.guess[:40]!r}.")
        if step.is_playable and bookmark.at is not None:
            step.comparison.approach(Goal(bookmark.at))
        if bookmark.pick and not step.choose(bookmark.pick):
            raise InputError(f"That step has nothing called {bookmark.pick[:40]!r} to pick.")
        self.bookmark = bookmark
        self._visited_steps = {step_class: step}
