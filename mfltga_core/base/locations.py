"""Where the app's own files are, in an installed wheel and in a checkout, and the user's."""

import os
from pathlib import Path

import platformdirs


def app_folder() -> Path:
    """The folder that holds app.py, pages/, sample_instances/ and .streamlit/config.toml."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "_app"
    return bundled if bundled.is_dir() else package.parent


def samples_folder() -> Path:
    return app_folder() / "sample_instances"


def data_folder() -> Path:
    return Path(os.environ.get("MFLTGA_DATA") or platformdirs.user_data_dir("mfltga", False))
