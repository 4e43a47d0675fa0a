"""The frame around every page: the title, logo, style sheet and navigation menu.

app.py calls `run_app`, which has Streamlit run the chosen page's script from pages/. That script
calls `run_page` with the function that draws the page.
"""

from __future__ import annotations

import runpy
import threading
from collections.abc import Callable, Mapping
from importlib.resources import files

import streamlit as st

from mfltga_core.base.locations import app_folder
from mfltga_core.ui.welcome import welcome_while_compiling

# These pages, named by their paths in the address, open on a live run. The home page's is empty.
_PAGES_THAT_NEED_THE_SEARCH = ("", "crossover", "lessons")

# Streamlit runs each browser tab's script on a thread of its own.
_this_thread = threading.local()


def run_app(pages: Mapping[str, str]) -> None:
    """Draw the frame and the page that the user has chosen.

    `pages` maps the name of each script in pages/, without ".py", to its title. The first is the
    home page.
    """
    art = files("mfltga_core.ui") / "art"
    st.set_page_config("MF-LTGA Explorer", str(art / "icon.svg"), layout="wide")
    st.logo(str(art / "logo.svg"), icon_image=str(art / "icon.svg"))
    st.html(f"<style>{(art / 'app.css').read_text('utf-8')}</style>")
    menu = [
        st.Page(page_file(name), title=title, url_path=name, default=index == 0)
        for index, (name, title) in enumerate(pages.items())
    ]
    page = st.navigation(menu, position="top")
    st.session_state["page"] = page.url_path
    if page.url_path in _PAGES_THAT_NEED_THE_SEARCH:
        welcome_while_compiling()
    _this_thread.is_inside_app = True
    try:
        page.run()
    finally:
        _this_thread.is_inside_app = False


def run_page(draw: Callable[[], None]) -> None:
    """Draw a page inside the frame.

    Just after the server starts, Streamlit answers a link to a page by running that page's script
    without app.py. In that case app.py is run from here, and it runs the page's script again.
    """
    if getattr(_this_thread, "is_inside_app", False):
        draw()
    else:
        runpy.run_path(str(app_folder() / "app.py"), run_name="__main__")


def current_page() -> str:
    """Return the path in the address of the page that is being drawn."""
    return str(st.session_state.get("page"))


def page_file(name: str) -> str:
    """Return the path of a page's script, which is how Streamlit identifies the page."""
    return str(app_folder() / "pages" / f"{name}.py")
