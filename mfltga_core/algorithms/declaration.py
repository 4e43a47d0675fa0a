"""What an algorithm declares about itself, for the menus, the command line and the charts.

A declaration names the algorithm's code without importing it. So listing the algorithms loads
neither NumPy nor numba, and `--help` stays quick. Parameters are the fields of `RunSpec`, the
description of a run, where each is explained.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mfltga_core.engine.spec import Encoding, RunSpec

_COMMON_PARAMETERS = ("tasks", "algorithm", "budget", "seed", "encoding", "full_budget")


@dataclass(frozen=True)
class Algorithm:
    """The declaration of one algorithm."""

    name: str  # As commands, links and files spell it.
    label: str  # As the screen shows it.
    help: str  # A sentence for the user who is choosing one.
    search: str  # Where its subclass of `Search` is, as "module:class".
    line_style: tuple[str, str]  # The colour and the dash pattern of its curves.
    # The parameters that apply to it, besides those common to all algorithms.
    parameters: tuple[str, ...] = ()
    # Its own values for parameters that a run leaves unset.
    defaults: Mapping[str, object] = field(default_factory=dict)
    # Whether one search solves all the tasks. Otherwise each task gets its own.
    multitask: bool = True
    # The name of its single-task form. With one, the app can show the two side by side.
    counterpart: str | None = None
    # How its genes stand for a tree in a graph problem, unless the run says how.
    encoding: Encoding | None = None
    # Whether it can learn how often to pass genes between tasks, as `transfer="adaptive"` asks.
    can_adapt_transfer: bool = True
    # What the charts call one occasion on which it passes genes between tasks.
    transfer_unit: str = "mixed pair"

    def takes(self, parameter: str) -> bool:
        """Return whether this parameter has any effect on the algorithm."""
        return parameter in _COMMON_PARAMETERS or parameter in self.parameters

    def with_defaults(self, spec: RunSpec) -> RunSpec:
        """Return `spec` with this algorithm's defaults in place of the values that it leaves unset.

        For an algorithm that cannot adapt its transfer, "adaptive" counts as unset.
        """
        unset_values = (None,) if self.can_adapt_transfer else (None, "adaptive")
        needed_defaults = {
            name: default
            for name, default in self.defaults.items()
            if getattr(spec, name) in unset_values
        }
        return spec.model_copy(update=needed_defaults)
