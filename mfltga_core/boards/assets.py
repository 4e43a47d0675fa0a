"""The board's JavaScript modules, style sheet and HTML template, which lie in `web/`.

There is no build step. The app serves that folder as it is, and a page that must stand alone
carries the modules inside it. Start reading the JavaScript at `web/board.js`.
"""

from __future__ import annotations

import base64
import hashlib
import json
from pathlib import Path

WEB_FOLDER = Path(__file__).with_name("web")


def read_asset(name: str) -> str:
    return (WEB_FOLDER / name).read_text("utf-8")


def modules_digest() -> str:
    """Return a short text that changes whenever a module does.

    It goes into the modules' address, so that no browser uses the cached ones of another version.
    """
    sources = "".join(_module_sources().values())
    return hashlib.blake2b(sources.encode(), digest_size=4).hexdigest()


def inline_import_map() -> str:
    """Return an HTML import map that holds every module, as `board/<file name>`.

    Each module becomes a `data:` address. Such an address has no folder, so the modules' relative
    imports are rewritten to the names in the map.
    """
    imports = {}
    for name, source in _module_sources().items():
        relocated = source.replace(' from "./', ' from "board/')
        content = base64.b64encode(relocated.encode()).decode()
        imports[f"board/{name}"] = f"data:text/javascript;charset=utf-8;base64,{content}"
    return json.dumps({"imports": imports})


def _module_sources() -> dict[str, str]:
    return {path.name: path.read_text("utf-8") for path in sorted(WEB_FOLDER.glob("*.js"))}
