"""What a browser needs to draw a figure: the figure as compact JSON, and the plotly.js library."""

from __future__ import annotations

import base64
import json
from importlib.resources import files
from typing import Any

import numpy as np

from mfltga_core.figures.drawing import Figure

# NumPy's codes for the types that are sent as they are: uint8, int16, int32 and float32. Any other
# type is sent as float64, because plotly.js takes no arrays of 64-bit integers.
_UNCONVERTED_TYPES = {"u1", "i2", "i4", "f4"}


def figure_json(figure: Figure) -> str:
    """Return the figure as JSON, with its NumPy arrays in the binary form that plotly.js reads."""
    return json.dumps(figure, default=_encode_numpy, separators=(",", ":"), allow_nan=False)


def plotly_script() -> str:
    """Return the source of plotly.js from the installed package, so that no network is needed."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")


def _encode_numpy(value: Any) -> Any:
    """Return a NumPy scalar as a number, and an array as its type, shape and base64 bytes."""
    if isinstance(value, np.generic) or not value.size:
        return value.tolist()
    type_code = value.dtype.str[1:]  # The first character is the byte order.
    if type_code not in _UNCONVERTED_TYPES:
        type_code = "f8"
    little_endian = np.ascontiguousarray(value, f"<{type_code}").tobytes()
    shape = ",".join(map(str, value.shape))
    return {"dtype": type_code, "bdata": base64.b64encode(little_endian).decode(), "shape": shape}
