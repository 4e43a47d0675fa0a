"""What an algorithm declares. It loads no library, so that help stays quick."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mfltga_core.engine.spec import Encoding, RunSpec

_FOR_ALL = ("tasks", "algorithm", "budget", "seed", "encoding", "full_budget")


@dataclass(frozen=True)
class Algorithm:
    name: str
    label: str
    help: str
    search: str  # "module:name" of its `Search`
    line: tuple[str, str]  # its curves' colour and dashes
    parameters: tuple[str, ...] = ()  # those that apply to it, besides the ones for all
    defaults: Mapping[str, object] = field(default_factory=dict)  # where a spec leaves it open
    multitask: bool = True  # otherwise each task gets its own search and share of the budget
    counterpart: str | None = None  # its single-task form; with one, it can lead a comparison
    encoding: Encoding | None = None  # for graphs, unless the run names one
    adapts: bool = True  # whether it can learn its transfer rate
    transfer_unit: str = "mixed pair"  # what its transfer counts

    def takes(self, parameter: str) -> bool:
        return parameter in _FOR_ALL or parameter in self.parameters

    def completed(self, spec: RunSpec) -> RunSpec:
        """With this algorithm's defaults wherever the spec leaves the choice to it."""
        left_open = (None,) if self.adapts else (None, "adaptive")
        own = {k: value for k, value in self.defaults.items() if getattr(spec, k) in left_open}
        return spec.model_copy(update=own)
