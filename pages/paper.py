"""This script draws the Paper page, which compares published results with ours."""

from mfltga_core.ui.experiments.paper_page import draw
from mfltga_core.ui.shell import run_page

run_page(draw)
