"""What a problem family declares. It loads no library, so that help stays quick."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Setting:
    """A whole number in a spec such as `trap:k=5,m=30`."""

    name: str
    label: str
    help: str
    example: int | None = None  # where the form starts
    required: bool = False


@dataclass(frozen=True)
class Family:
    name: str
    label: str
    maker: str  # "module:name" of what makes a task from the settings
    settings: tuple[Setting, ...] = ()
    on_graphs: bool = False  # then it has no spec, and its maker takes a graph and an encoding

    def make(self, *given: Any, **settings: Any) -> Any:
        return resolve_name(self.maker)(*given, **settings)

    @property
    def example(self) -> str:
        given = [f"{s.name}={s.example}" for s in self.settings if s.example is not None]
        return f"{self.name}:{','.join(given)}"
