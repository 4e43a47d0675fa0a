"""The types through which Python and a board talk to each other.

A board is the area of a web page that holds live figures and their controls. A `Presenter` drives
it: the presenter describes what to show as a `Scene`, the browser answers each click with a
`Command`, and the presenter carries that out and describes the next scene.

    Scene
      above       blocks at the top
      transport   the bar with Play, stepping buttons and a timeline
      blocks      the main content: any of Text, Table, Choice, Number, Row and Grid
                  (a Row holds more blocks, and a Grid holds Panels, the cards with figures)

Every block and panel has a `key`, which is unique among its siblings. The browser matches keys
from one scene to the next, so that it can update an element instead of building it again.

The JavaScript in `web/` reads these dataclasses by their class and field names, so a name must
change in both places or in neither. It draws all text as plain text, never as HTML.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from mfltga_core.figures.drawing import Figure

# This is above the most frames that web/transport.js asks for in one command.
_MAX_FRAMES = 40


@dataclass(frozen=True)
class Code:
    """A listing of source code, which a panel can show in place of a figure."""

    lines: Sequence[str]
    labels: Sequence[str]  # the text in the margin of each line
    lit: Sequence[int]  # the indices of the highlighted lines


@dataclass(frozen=True)
class Panel:
    """A card with a title and one figure.

    A click on a point of the figure sends a command if the point has a string as its Plotly
    `customdata`. The command's action is the panel's key, and its text is that string.
    """

    key: str
    title: str
    figure: Figure | Code | str  # a string says why there is no figure
    note: str = ""  # a short line under the title
    help: str = ""  # the explanation that the "?" button opens
    rows: int = 1  # how many of the grid's rows the panel spans
    columns: int = 1  # how many of the grid's columns it spans
    choice: Choice | None = None  # buttons under the figure


@dataclass(frozen=True)
class Grid:
    """A block that lays out panels in a CSS grid, which they fill row by row."""

    key: str
    panels: Sequence[Panel]
    columns: str = "1fr 1fr"  # CSS's grid-template-columns; the default is two of equal width
    row_height: str = "280px"  # CSS's grid-auto-rows


@dataclass(frozen=True)
class Text:
    """A block with one paragraph. `web/board.css` gives each style its appearance.

    "sentence" is running commentary, with room for two lines. "caption" is small and faint.
    "prompt" tells the user what to press, and "finding" is a shaded box that says what the figures
    show. "verdict" is a conclusion in bold.
    """

    key: str
    text: str
    style: Literal[
        "sentence", "caption", "heading", "code", "error", "prompt", "finding", "plain", "verdict"
    ] = "sentence"


@dataclass(frozen=True)
class Choice:
    """A block with a button for each option.

    A press sends a command whose action is `key` and whose text is the option. The presenter
    decides what is then chosen, so the style affects only the appearance: "segments" are joined
    buttons, "toggles" are separate round ones, "switches" are small toggles, and "actions" are
    ordinary buttons that never look chosen.
    """

    key: str
    label: str
    options: Mapping[str, str]  # each option, and the label on its button
    chosen: Sequence[str]  # the options whose buttons look pressed
    style: Literal["segments", "tabs", "toggles", "switches", "actions"] = "segments"


@dataclass(frozen=True)
class Number:
    """A block with a whole number that the user can type, or step up and down.

    A change sends a command whose action is `key` and whose amount is the new number.
    """

    key: str
    label: str
    value: int
    least: int
    most: int | None  # None if there is no upper limit


@dataclass(frozen=True)
class Table:
    """A block with a table whose cells are already formatted as text."""

    key: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # how many columns at the left hold text; the rest hold numbers
    help: Mapping[str, str] = field(default_factory=dict)  # tooltips, by column title
    quoted: Sequence[int] = ()  # the indices of columns whose numbers others have published


@dataclass(frozen=True)
class Row:
    """A block that groups other blocks.

    They stand side by side ("line"), one above another ("stack"), or side by side on a coloured
    background ("banner").
    """

    key: str
    blocks: Sequence[Block]
    style: Literal["line", "stack", "banner"] = "line"


Block = Grid | Text | Choice | Number | Table | Row


@dataclass(frozen=True)
class Button:
    """A button of the transport. A press sends a command with its `action`."""

    action: str
    label: str
    shortcut: str = ""  # a key as browsers name it, such as "End" or "Shift+ArrowRight"
    enabled: bool = True


@dataclass(frozen=True)
class Transport:
    """The playback bar: Play, some stepping buttons, and a timeline that can be dragged.

    The browser adds Play and the timeline itself. They send the commands "play" and "scrub".
    """

    buttons: Sequence[Button]
    progress: float  # the position on the timeline, from 0 to 1
    status: str  # the text beside the timeline, such as "Mask 3 of 46"
    ended: bool  # nothing is left to play, so Play stops
    busy: bool = False  # a long move is unfinished, so the browser keeps sending "continue"


@dataclass(frozen=True)
class Scene:
    """Everything that a board shows at one moment."""

    blocks: Sequence[Block]  # these are drawn below the transport
    transport: Transport | None = None
    above: Sequence[Block] = ()  # these are drawn above it
    # While work goes on in the background, the browser asks for a new scene twice a second.
    pending: bool = False
    spotlight: str = ""  # the key of the one panel that stands out, during the Explorer's tour


class Command(BaseModel):
    """One request from the user to a presenter. It comes from a browser, so it is validated.

    `action` is the key of the `Choice`, `Number` or `Panel` that was used, or one of these:

    - "play": move on by `amount` seconds of playing time.
    - "scrub": jump to the point `amount` of the timeline, from 0 to 1.
    - "back", "step", "end", "reset", or another `Button`'s action: that button was pressed.
    - "continue": go on with a move that was too long for one answer.

    Play asks for several scenes at once, to save round trips. `frames` says how many, and
    `ui/board.py` divides `amount` among them.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    action: str
    amount: float = Field(default=0, ge=0, le=1e12)
    text: str = Field(default="", max_length=2000)
    frames: int = Field(default=1, ge=1, le=_MAX_FRAMES)


class Presenter(ABC):
    """The state behind one board. It carries out commands and builds scenes, without Streamlit."""

    # This identifies what is being shown, such as one run. When it changes, the browser stops Play
    # and resets the zoom, and commands that were meant for the earlier subject are dropped.
    subject = ""

    # It is held around `act` and `scene`. A presenter that other threads read sets a real lock.
    lock: AbstractContextManager[object] = nullcontext()

    # `act` sets this when a command must change the page around the board, for example by opening
    # another run. The page calls it once, clears it, and is then drawn again.
    page_callback: Callable[[], object] | None = None

    @abstractmethod
    def scene(self) -> Scene:
        """Return what the board should show in the present state."""

    @abstractmethod
    def act(self, command: Command) -> None:
        """Change the state as the command asks."""


class StaticPresenter(Presenter):
    """A presenter that always shows the same blocks, and ignores commands."""

    def __init__(self, blocks: Sequence[Block], subject: str) -> None:
        self.blocks = blocks
        self.subject = subject

    def scene(self) -> Scene:
        return Scene(self.blocks)

    def act(self, command: Command) -> None:
        pass
