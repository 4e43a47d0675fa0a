import re

from playwright.sync_api import expect

from mfltga_core.files.output.instance_formats import WRITERS
from tests.browser.driver import PATIENCE_MS, serve
from tests.experiments.execution.test_proving import hard

PLAN = """
tasks = [["trap:k=3,m=6", "trap:k=3,m=6,change=0"], ["trap:k=3,m=6", "trap:k=3,m=6,change=1"]]
runs = 4
[parameters]
population = [30, 60]
budget = 20000
"""


def test_the_slider_makes_a_variant_and_the_transfer_tab_measures_it(tab):
    tab.open("/?scenario=dial&tab=transfer")
    tab.page.get_by_role("slider", name="From identical to unrelated").press("End")
    expect(tab.page).to_have_url(re.compile(r"change%3D1&.*scenario=dial"))
    expect(tab.settle().press("Run to end").panel("likeness")).not_to_contain_text("too early")
    tab.choose("Task 1", "kmeans-50")
    expect(tab.page).to_have_url(re.compile("task2=kmeans-50:variant"))


def test_a_cell_of_the_map_opens_in_the_explorer(tab, tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    tab.open("/experiments", ready="Start").upload("experiment-file", tmp_path / "plan.toml")
    expect(tab.page.locator(".st-key-verdict")).to_contain_text("LTGA", timeout=PATIENCE_MS)
    expect(tab.button("Start")).to_be_visible(timeout=PATIENCE_MS)
    tab.settle().page.mouse.click(*tab.point("map", 1, 1), delay=100)
    expect(tab.page).to_have_url(re.compile(r"change%3D1&population=60"))


def test_a_proof_from_the_instances_page(tab, tmp_path):
    (tmp_path / "hard.clt").write_bytes(WRITERS["clt"](hard(40, 18)))
    tab.open("/instances").tab("Upload").page.locator("input[type=file]").set_input_files(
        tmp_path / "hard.clt"
    )
    expect(tab.panel("instance")).to_contain_text("A lower bound is")
    tab.button("Prove the optimum").click()
    expect(tab.panel("instance")).to_contain_text("computed exactly", timeout=PATIENCE_MS)


def test_a_glass_plays_with_its_bands(new_tab, tmp_path):
    with serve(many_seeds=True, MFLTGA_DATA=tmp_path) as (address, _):
        tab = new_tab(address).open("/?scenario=glass")
        bands = tab.panel("convergence").locator(".js-fill:visible")
        expect(bands).to_have_count(2, timeout=PATIENCE_MS)
        tab.button("Play").click()
        expect(tab.panel("best 0 mt").locator(".mf-sketch")).to_be_visible()
        expect(tab.panel("convergence").locator(".mf-sketch")).to_be_visible()
        tab.button("Pause").click()
        expect(bands).to_have_count(2)
        tab.page.goto("about:blank")
