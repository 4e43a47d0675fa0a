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
    tab.page.locator(".st-key-options-upload-0 button").click()
    tab.fill("Clusters", 3)
    expect(tab.page.get_by_role("table")).to_contain_text("1 · dozen")
