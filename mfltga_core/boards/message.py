"""A scene as the board's JavaScript takes it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import is_dataclass
from importlib.resources import files
from typing import Any

from mfltga_core.boards.scene import Code, Panel, Scene
from mfltga_core.figures.encoding import figure_json
from mfltga_core.figures.palette import INK, PAPER

# By a figure's identity: itself, which keeps that unique, its digest and its JSON.
Memo = dict[int, tuple[object, str, str]]


def describe(scene: Scene, memo: Memo | None = None) -> tuple[dict[str, Any], dict[str, str]]:
    """The scene with a digest in place of each figure, and each digest's figure as JSON.

    The frames of one batch share a memo, since many of their figures stand still.
    """
    figures: dict[str, str] = {}
    known = {} if memo is None else memo

    def plain(value: Any) -> Any:
        if isinstance(value, Panel) and not isinstance(value.figure, Code | str):
            if id(value.figure) not in known:
                text = figure_json(value.figure)
                digest = hashlib.blake2b(text.encode(), digest_size=8).hexdigest()
                known[id(value.figure)] = value.figure, digest, text
            _, digest, figures[digest] = known[id(value.figure)]
            return {**vars(value), "figure": None, "digest": digest, "choice": plain(value.choice)}
        if is_dataclass(value):
            fields = {name: plain(part) for name, part in vars(value).items()}
            return {"kind": type(value).__name__, **fields}
        if isinstance(value, Mapping):
            return list(value.items())  # JavaScript would reorder keys that look like numbers
        return [plain(part) for part in value] if isinstance(value, list | tuple) else value

    return plain(scene), figures


def script(*driver: str) -> str:
    """The board as one JavaScript module, ending with the files that feed it scenes."""
    colours = f'const INK = "{INK}", PAPER = "{PAPER}";'
    parts = ("dom", "sketch", "tree", "panel", "blocks", "transport", "board")
    return "\n".join([colours, *(asset(f"{part}.js") for part in (*parts, *driver))])


def asset(name: str) -> str:
    return files("mfltga_core.boards").joinpath("web", name).read_text("utf-8")
