"""Array types and helpers shared by every layer."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Array = NDArray[Any]

GENE = np.int16
PENALTY = 1e100  # a cost from here up marks an infeasible solution, and is no amount to draw or add

_A = TypeVar("_A", bound=Array)


def read_only(array: _A) -> _A:
    """A view that cannot be written through."""
    view = array.view()
    view.flags.writeable = False
    return view


class KeepsReadOnly:
    """Copying and unpickling make arrays writeable, and this undoes that."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = read_only(value) if isinstance(value, np.ndarray) else value
