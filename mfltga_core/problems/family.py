"""What a problem family declares. It loads no library, so that help stays quick."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Setting:
    """One value in a spec such as `trap:k=5,m=30`: a whole number, unless it says otherwise."""

    name: str
    label: str
    help: str
    example: int | None = None  # where the form starts
    required: bool = False
    choices: tuple[str, ...] = ()  # words, of which the first is the default
    is_share: bool = False


USUAL_CHANGE = 0.1
VARIANT = (
    Setting("variant", "Variant", "A seed that draws a part of the problem again."),
    Setting("change", "Change", "That part, from 0 (identical) to 1 (unrelated).", is_share=True),
)


@dataclass(frozen=True)
class Family:
    name: str
    label: str
    maker: str  # "module:name" of what makes a task from the settings
    settings: tuple[Setting, ...] = ()
    on_graphs: bool = False  # then it has no spec, and its maker takes a graph and an encoding
    loader: str = ""  # "module:name" of what makes a task from a file's `Data`

    def make(self, *given: Any, **settings: Any) -> Any:
        return resolve_name(self.maker)(*given, **settings)

    @property
    def varies(self) -> bool:
        return VARIANT[0] in self.settings

    @property
    def example(self) -> str:
        given = [f"{s.name}={s.example}" for s in self.settings if s.example is not None]
        return f"{self.name}:{','.join(given)}"


def spec_name(family: str, **settings: object) -> str:
    given = (
        f"{k}={v:g}" if isinstance(v, float) else f"{k}={v}"
        for k, v in settings.items()
        if v is not None
    )
    return f"{family}:{','.join(given)}"
