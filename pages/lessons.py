"""This script draws the Lessons page, which teaches the algorithm step by step."""

from mfltga_core.ui.lessons_page import draw
from mfltga_core.ui.shell import run_page

run_page(draw)
