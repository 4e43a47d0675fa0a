"""MF-LTGA Explorer. Start it with `mfltga`."""

from mfltga_core.ui.shell import run_app

PAGES = {
    "explorer": "Explorer",
    "crossover": "Crossover",
    "lessons": "Lessons",
    "experiments": "Experiments",
    "paper": "Paper",
    "instances": "Instances",
}

# Worker processes import this file again, and must not draw.
if __name__ == "__main__":
    run_app(PAGES)
