"""Figures as compact JSON for plotly.js."""

from __future__ import annotations

import base64
import json
from importlib.resources import files
from typing import Any

import numpy as np

from mfltga_core.figures.drawing import Figure


def figure_json(figure: Figure) -> str:
    return json.dumps(figure, default=_typed, separators=(",", ":"), allow_nan=False)


def plotly_script() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")


def _typed(value: Any) -> Any:
    if isinstance(value, np.generic) or not value.size:
        return value.tolist()
    # The browser has no 64-bit integer arrays.
    kind = value.dtype.str[1:] if value.dtype.str[1:] in {"u1", "i2", "i4", "f4"} else "f8"
    content = np.ascontiguousarray(value, f"<{kind}").tobytes()
    shape = ",".join(map(str, value.shape))
    return {"dtype": kind, "bdata": base64.b64encode(content).decode(), "shape": shape}
