from playwright.sync_api import expect

from tests.browser.driver import serve

TASKS = """
from mfltga_core import FunctionTask

def fussy(genes):
    return 1 / int(30 - genes.sum())

task = FunctionTask(fussy, 30, maximise=True, name="<b>*mine*</b>")
"""


def test_a_files_task_is_on_the_menu_and_its_failure_keeps_the_history(new_tab, tmp_path):
    (tmp_path / "my_tasks.py").write_text(TASKS)
    with serve("--tasks", tmp_path / "my_tasks.py") as (address, _):
        tab = new_tab(address).open().choose("Task 2", "NK landscape")
        tab.choose("Task 1", "<b>*mine*</b>").press("Run to end")
        message = "The task '<b>*mine*</b>' stopped the run: its fitness raised ZeroDivisionError"
        expect(tab.page.get_by_role("alert")).to_contain_text(message)
        assert "Generation 1 " in tab.press("Reset", "Step").status
        tab.page.goto("about:blank")


def test_a_tsp_file_is_read_once_its_clusters_are_given(tab, tmp_path):
    rows = "\n".join(f"{i + 1} {i * 7 % 13} {i * 5 % 11}" for i in range(12))
    header = "TYPE: TSP\nDIMENSION: 12\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
    (tmp_path / "dozen.tsp").write_text(f"{header}\n{rows}\nEOF\n")
    tab.open().upload("upload-0", tmp_path / "dozen.tsp")
    expect(tab.page.get_by_role("alert")).to_contain_text("clusters")
    tab.fill("Clusters to form", 3).press("Use it")
    expect(tab.page.get_by_role("table")).to_contain_text("1 · dozen")


def test_places_with_unusual_columns_are_corrected_and_played(tab, tmp_path):
    rows = [f"Stop {n};{47 + n * 7 % 13 / 9};{8 + n / 5};{'NS'[n % 2]};{n // 5}" for n in range(20)]
    header = "Haltestelle;GPS Breite (°);GPS Länge (°);Region;Tour"
    (tmp_path / "stops.csv").write_text("\n".join([header, *rows]).replace(".", ","), "utf-8")
    dialog = tab.open().upload("upload-0", tmp_path / "stops.csv").page.get_by_role("dialog")
    expect(dialog.get_by_role("table")).to_contain_text("Stop 5")
    expect(tab.panel("reading")).to_contain_text("20 vertices, 2 clusters")
    tab.choose("Cluster", "Tour", last=True)
    expect(tab.panel("reading")).to_contain_text("20 vertices, 4 clusters")
    tab.press("Use it").button("Play").click()
    expect(tab.page.locator(".mf-status")).to_contain_text("Generation 1")
    expect(tab.page.get_by_role("table")).to_contain_text("1 · stops")
