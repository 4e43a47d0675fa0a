"""What a board shows, and what a user can ask of it. All text is drawn as plain text."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from mfltga_core.figures.drawing import Figure


@dataclass(frozen=True)
class Code:
    """Lines of source, each with a label in the margin. `lit` holds places in `lines`."""

    lines: Sequence[str]
    labels: Sequence[str]
    lit: Sequence[int]


@dataclass(frozen=True)
class Panel:
    """A card with a figure, with code or, where there is neither, the reason."""

    key: str
    title: str
    figure: Figure | Code | str
    note: str = ""
    help: str = ""
    rows: int = 1
    columns: int = 1
    choice: Choice | None = None  # under the figure


@dataclass(frozen=True)
class Grid:
    key: str
    panels: Sequence[Panel]
    columns: str = "1fr 1fr"  # as in CSS
    row_height: str = "280px"


@dataclass(frozen=True)
class Text:
    key: str
    text: str
    style: Literal[
        "sentence", "caption", "heading", "code", "error", "prompt", "finding", "plain", "verdict"
    ] = "sentence"


@dataclass(frozen=True)
class Choice:
    """Choosing an option sends the command `key`, with the option as its text."""

    key: str
    label: str
    options: Mapping[str, str]  # each with its label
    chosen: Sequence[str]
    style: Literal["segments", "tabs", "toggles", "switches", "actions"] = "segments"


@dataclass(frozen=True)
class Number:
    """A whole number to step or type. It sends the command `key`, with the number as its amount."""

    key: str
    label: str
    value: int
    least: int
    most: int | None


@dataclass(frozen=True)
class Table:
    key: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the rest hold numbers
    help: Mapping[str, str] = field(default_factory=dict)  # by column title
    quoted: Sequence[int] = ()  # the columns whose figures are someone else's


@dataclass(frozen=True)
class Row:
    key: str
    blocks: Sequence[Block]
    style: Literal["line", "stack", "banner"] = "line"


Block = Grid | Text | Choice | Number | Table | Row


@dataclass(frozen=True)
class Button:
    action: str
    label: str
    shortcut: str = ""  # as a browser names the key, with "Shift+" before it if need be
    enabled: bool = True


@dataclass(frozen=True)
class Transport:
    """Play sends "play" with the seconds that have passed; the timeline sends "scrub"."""

    buttons: Sequence[Button]
    progress: float  # from 0 to 1
    status: str
    ended: bool
    busy: bool = False  # the board sends "continue" until this is over


@dataclass(frozen=True)
class Scene:
    blocks: Sequence[Block]
    transport: Transport | None = None
    above: Sequence[Block] = ()  # the transport
    pending: bool = False  # the board looks again, twice a second, until this is over


class Command(BaseModel):
    """It comes from a browser, so it is checked. A click on a figure sends the panel's key."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    action: str
    amount: float = Field(0, ge=0, le=1e12)
    text: str = Field("", max_length=2000)
    frames: int = Field(1, ge=1, le=40)  # above the longest batch that transport.js asks for


class Presenter(ABC):
    """Something to watch: it turns commands into scenes and knows nothing of Streamlit."""

    subject = ""  # when this changes, Play stops, zoom is reset and older commands are dropped
    lock: AbstractContextManager[object] = nullcontext()  # for a show that other threads read
    sequel: Callable[[], object] | None = None  # what a command asks of the page around the board

    @abstractmethod
    def scene(self) -> Scene: ...

    @abstractmethod
    def act(self, command: Command) -> None: ...


class Static(Presenter):
    """Blocks that no command changes."""

    def __init__(self, blocks: Sequence[Block], subject: str) -> None:
        self.blocks, self.subject = blocks, subject

    def scene(self) -> Scene:
        return Scene(self.blocks)

    def act(self, command: Command) -> None:
        pass
