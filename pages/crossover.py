"""This script draws the Crossover page, which shows in detail how one generation is made."""

from mfltga_core.ui.crossover_page import draw
from mfltga_core.ui.shell import run_page

run_page(draw)
