"""This script draws the Explorer page, which sets up a run and shows it live."""

from mfltga_core.ui.explorer.page import draw
from mfltga_core.ui.shell import run_page

run_page(draw)
