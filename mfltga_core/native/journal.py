"""A journal holds the costs that a user's function has given since a search's last checkpoint.

A search that was interrupted or saved goes back to its *checkpoint*, the state that it stored as
the generation began, and replays from there. The function may be slow, so the replay reads the
costs from the journal, in the order of the calls.

Each entry is a row of two floats: a fingerprint of the genes, and their cost. A replay can take
another course, for instance under a new budget. The fingerprints then differ, and the rest of the
journal is dropped. `callback.py` uses all this, and `pointers.py` explains pointers and intrinsics.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer
from mfltga_core.native.random import hash_pair

MAX_ENTRIES = 1 << 23  # These take 128 MB. Any further costs in one generation are not recorded.
_FIRST_CAPACITY = 1 << 12
_FINGERPRINT_BITS = (1 << 53) - 1  # A float holds this many bits exactly.

# The columns of an entry.
_FINGERPRINT = 0
_COST = 1
_COLUMNS = 2

# Python and compiled code share an array of integers, `state`, which begins with these counts.
_POSITION = 0  # How far into the journal the search has come since the checkpoint.
_RECORDED = 1  # How many entries the journal holds. During a replay, this exceeds the position.
_CAPACITY = 2  # How many entries there is room for.
JOURNAL_COUNTS = 3


class Journal:
    """The journal of one task in one search.

    Attributes:
        address: An array that holds the address of the entries, which move when they need more
            room. The compiled functions below take a pointer to it, called `journal`.
    """

    def __init__(self, state: Ints) -> None:
        self._state = state
        self._entries = np.empty((_FIRST_CAPACITY, _COLUMNS))
        self._generation: int | None = None
        # The generation that last wrote any entries, and how many it wrote.
        self._last_written: tuple[int | None, int] = (None, 0)
        self.address = np.zeros(1, np.int64)
        self._publish()

    def begin(self, generation: int) -> None:
        """Go to the start, keeping the entries only if they belong to this generation.

        Ctrl-C can undo the first moments of a generation, so the entries of the one before it
        stay usable until they are overwritten.
        """
        if self._state[_RECORDED]:
            self._last_written = (self._generation, int(self._state[_RECORDED]))
        self._state[_RECORDED] = 0
        self._state[_POSITION] = 0
        self._generation = generation
        writer, count = self._last_written
        if writer == generation:
            self._state[_RECORDED] = count
        self._publish()  # Ctrl-C may have cut `grow` short.

    def entries(self) -> Floats:
        """Return a copy of the entries."""
        return self._entries[: self._state[_RECORDED]].copy()

    def load(self, entries: Floats) -> None:
        """Take saved entries, for which `is_journal` holds, as those of the present generation."""
        while len(self._entries) < len(entries):
            self.grow()
        self._entries[: len(entries)] = entries
        self._state[_RECORDED] = len(entries)

    def grow(self) -> None:
        """Double the room for entries."""
        larger = np.empty((2 * len(self._entries), _COLUMNS))
        larger[: len(self._entries)] = self._entries
        self._entries = larger
        self._publish()

    def _publish(self) -> None:
        """Tell compiled code where the entries are, and how many fit."""
        self._published = self._entries  # Whatever the address leads to must stay alive.
        self.address[0] = self._entries.ctypes.data
        self._state[_CAPACITY] = len(self._entries)


def is_journal(entries: Array) -> bool:
    """Say whether an array from a file could be the entries of a journal."""
    if entries.dtype != np.float64 or entries.shape[1:] != (_COLUMNS,):
        return False
    # A function may give an infinite cost, but neither NaN nor minus infinity.
    return len(entries) <= MAX_ENTRIES and bool((entries > -np.inf).all())


@intrinsic
def _follow(_context: Any, journal_type: Any) -> Any:
    """Tell numba how to get a pointer to the entries from a pointer to their address."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        [journal] = arguments
        return builder.load(builder.bitcast(journal, journal.type.as_pointer()))

    return types.CPointer(types.float64)(journal_type), emit


@inlined
def fingerprint_of(genes: Pointer, count: int) -> float:
    """Return a hash of the genes."""
    bits = 0
    for gene in range(count):
        bits ^= hash_pair(gene, genes[gene])
    return float(bits & _FINGERPRINT_BITS)


@inlined
def replay_cost(journal: Pointer, state: Pointer, fingerprint: float) -> float:
    """Return the next cost in the journal, or NaN if there is none for these genes."""
    cost = np.nan
    if state[_POSITION] < state[_RECORDED]:
        entries = _follow(journal)
        start = _COLUMNS * state[_POSITION]
        if entries[start + _FINGERPRINT] == fingerprint:
            cost = entries[start + _COST]
            state[_POSITION] += 1
        else:
            state[_RECORDED] = state[_POSITION]
    return cost


@inlined
def is_full(state: Pointer) -> bool:
    """Say whether the journal has reached its greatest length."""
    return bool(state[_POSITION] >= MAX_ENTRIES)


@inlined
def must_grow(state: Pointer) -> bool:
    """Say whether `Journal.grow` must be called before another cost can be recorded."""
    return bool(state[_POSITION] == state[_CAPACITY] and state[_POSITION] < MAX_ENTRIES)


@inlined
def record_cost(journal: Pointer, state: Pointer, fingerprint: float, cost: float) -> None:
    """Add an entry, if there is room."""
    if state[_POSITION] < state[_CAPACITY]:
        entries = _follow(journal)
        start = _COLUMNS * state[_POSITION]
        entries[start + _FINGERPRINT] = fingerprint
        entries[start + _COST] = cost
        state[_POSITION] += 1
        state[_RECORDED] = state[_POSITION]
