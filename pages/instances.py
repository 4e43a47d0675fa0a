"""This script draws the Instances page, which shows and makes graphs to solve."""

from mfltga_core.ui.instances.page import draw
from mfltga_core.ui.shell import run_page

run_page(draw)
