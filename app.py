"""The script that Streamlit runs to serve MF-LTGA Explorer. Start it with the command `mfltga`.

The app shows the Multifactorial Linkage Tree Genetic Algorithm (MF-LTGA) at work; see README.md.
This file only lists the pages. Their code is in `mfltga_core/ui/`.
"""

from mfltga_core.ui.shell import run_app

# Each script in pages/ is listed with its title in the menu. The first is the home page.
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
