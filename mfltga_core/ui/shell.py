"""Page settings and navigation."""

from __future__ import annotations

import runpy
import threading
from collections.abc import Callable, Mapping
from importlib.resources import files

import streamlit as st

from mfltga_core.base.locations import app_folder

_shell = threading.local()


def run_app(pages: Mapping[str, str]) -> None:
    """`pages` maps each script's stem to its title. The first is the home page."""
    art = files("mfltga_core.ui") / "art"
    st.set_page_config("MF-LTGA Explorer", str(art / "icon.svg"), layout="wide")
    st.logo(str(art / "logo.svg"), icon_image=str(art / "icon.svg"))
    st.html(f"<style>{(art / 'app.css').read_text('utf-8')}</style>")
    menu = [
        st.Page(page_file(stem), title=title, url_path=stem, default=place == 0)
        for place, (stem, title) in enumerate(pages.items())
    ]
    page = st.navigation(menu, position="top")
    st.session_state["page"], _shell.running = page.url_path, True
    try:
        page.run()
    finally:
        _shell.running = False


def run_page(draw: Callable[[], None]) -> None:
    """After a server start, Streamlit follows a deep link without app.py; so run that first."""
    if getattr(_shell, "running", False):
        draw()
    else:
        runpy.run_path(str(app_folder() / "app.py"), run_name="__main__")


def current_page() -> str:
    return str(st.session_state.get("page"))


def page_file(stem: str) -> str:
    return str(app_folder() / "pages" / f"{stem}.py")
