"""This script draws the Experiments page, which repeats runs over many seeds."""

from mfltga_core.ui.experiments.page import draw
from mfltga_core.ui.shell import run_page

run_page(draw)
