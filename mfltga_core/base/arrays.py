"""Names for the types of NumPy array that the project uses, and ways to keep arrays read-only."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Array = NDArray[Any]

# The type of a gene, which is one of the small whole numbers that make up a candidate solution.
GENE = np.int16
# A cost of this size or more marks an infeasible solution. It is not a real amount, so it must not
# be drawn on a chart or added to anything.
PENALTY = 1e100

_AnyArray = TypeVar("_AnyArray", bound=Array)


def read_only(array: _AnyArray) -> _AnyArray:
    """Return a view of the array that cannot be written through."""
    view = array.view()
    view.flags.writeable = False
    return view


class KeepsReadOnly:
    """A base class whose array attributes are read-only after it is copied or unpickled.

    NumPy would otherwise make them writeable.
    """

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = read_only(value) if isinstance(value, np.ndarray) else value
