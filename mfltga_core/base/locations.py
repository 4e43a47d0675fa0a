"""Finds the folders that hold the app's own files and the user's data."""

import os
from pathlib import Path

import platformdirs


def app_folder() -> Path:
    """Return the folder that holds app.py, pages/, sample_instances/ and .streamlit/config.toml.

    An installed wheel has them inside the package, and a checkout has them beside it.
    """
    package = Path(__file__).resolve().parents[1]
    bundled = package / "_app"
    return bundled if bundled.is_dir() else package.parent


def samples_folder() -> Path:
    """Return the folder of the example problems that come with the app."""
    return app_folder() / "sample_instances"


def data_folder() -> Path:
    """Return the folder for what the user imports or computes. MFLTGA_DATA overrides it."""
    chosen = os.environ.get("MFLTGA_DATA")
    return Path(chosen or platformdirs.user_data_dir("mfltga", appauthor=False))
