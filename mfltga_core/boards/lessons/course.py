"""The six lessons, and a reader's place in them."""

from __future__ import annotations

from collections.abc import Mapping

from pydantic import Field

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET, MAX_SEED
from mfltga_core.boards import links
from mfltga_core.boards.lessons import cluspt, crossover, linkage, skills, transfer, trap
from mfltga_core.boards.lessons.lesson import Lesson, Step
from mfltga_core.experiments.live.comparison import Goal

LESSONS = {
    "trap": trap.LESSON,
    "linkage": linkage.LESSON,
    "crossover": crossover.LESSON,
    "skills": skills.LESSON,
    "transfer": transfer.LESSON,
    "cluspt": cluspt.LESSON,
}


class Bookmark(links.Place):
    lesson: str = "trap"
    step: int = Field(default=1, ge=1)
    seed: int = Field(default=1, ge=0, le=MAX_SEED)
    at: int | None = Field(default=None, ge=0, le=MAX_BUDGET)
    pick: str = ""


class Course:
    """Each step stays as it was left, until the seed changes."""

    def __init__(self) -> None:
        self.place = Bookmark()
        self._steps: dict[type[Step], Step] = {}

    @property
    def lesson(self) -> Lesson:
        return LESSONS[self.place.lesson]

    @property
    def step(self) -> Step:
        kind = self.lesson.steps[self.place.step - 1]
        if kind not in self._steps:
            self._steps[kind] = kind(self.place.seed)
        return self._steps[kind]

    def turn_to(self, lesson: str, step: int = 1) -> None:
        self.place = Bookmark(lesson=lesson, step=step, seed=self.place.seed)

    def reseed(self, seed: int) -> None:
        if seed != self.place.seed:
            self.place = self.place.model_copy(update={"seed": seed})
            self._steps.clear()

    def link(self) -> str:
        step = self.step
        now = {"at": step.comparison.position if step.playable else None, "pick": step.pick}
        return links.query(None, self.place.model_copy(update=now))

    def follow(self, fields: Mapping[str, str]) -> None:
        """Go where a link says. If it is refused, nothing changes."""
        place = links.read_place(Bookmark, fields)
        if place.lesson not in LESSONS:
            known = ", ".join(LESSONS)
            raise InputError(f"There is no lesson called {place.lesson[:40]!r}. Try {known}.")
        steps = LESSONS[place.lesson].steps
        if place.step > len(steps):
            raise InputError(f"That lesson has only {len(steps)} steps.")
        step = steps[place.step - 1](place.seed)
        if step.playable and place.at is not None:
            step.comparison.approach(Goal(place.at))
        if place.pick and not step.choose(place.pick):
            raise InputError(f"That step has nothing called {place.pick[:40]!r} to pick.")
        self.place, self._steps = place, {type(step): step}
