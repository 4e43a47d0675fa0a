import re

import pytest
from playwright.sync_api import expect

from mfltga_core.experiments.scenarios import SCENARIOS
from mfltga_core.ui.workspace import FIRST_RUN
from tests.browser.driver import PATIENCE_MS, serve, wait_until


@pytest.fixture(scope="module")
def seeded(browser, tmp_path_factory):
    with serve(many_seeds=True, MFLTGA_DATA=tmp_path_factory.mktemp("data")) as (address, _):
        yield address


def verdict(tab):
    return tab.page.locator(".mf-verdict")


def traces(tab, key):
    return tab.panel(key).locator(".mf-plot").evaluate("plot => plot._fullData.map(t => t.meta)")


def test_it_opens_on_a_verdict_with_bands_and_a_click_loads_a_seed(new_tab, seeded):
    tab = new_tab(seeded).open()
    expect(verdict(tab)).to_contain_text("Over 20 seeds MT typically needs", timeout=PATIENCE_MS)
    said = verdict(tab).inner_text()
    assert traces(tab.settle(), "convergence").count("band") == 2
    tab.panel("seeds").locator(".point").nth(6).click(force=True)
    expect(tab.field("Seed")).not_to_have_value(str(FIRST_RUN.seed))
    seed = tab.settle().field("Seed").input_value()
    expect(tab.page).to_have_url(re.compile(f"seed={seed}&.*scenario=related"))
    assert verdict(tab).inner_text() == said
    tab.tab("Why")
    expect(tab.page.locator("[data-key=cause]")).to_contain_text(
        "because of transfer", timeout=PATIENCE_MS
    )


def test_in_a_low_window_the_strips_title_stays_under_its_ticks(new_tab, seeded):
    tab = new_tab(seeded, size=(1280, 720)).open("/?scenario=twins")
    expect(verdict(tab)).to_contain_text("Over 20 seeds", timeout=PATIENCE_MS)
    strip = tab.settle().panel("seeds")
    tick, title = (strip.locator(part).first.bounding_box() for part in (".xtick text", ".xtitle"))
    assert title["y"] >= tick["y"] + tick["height"] - 1


def test_a_scenario_fills_the_form_and_a_change_leaves_it(new_tab, seeded):
    tab = new_tab(seeded).open("/?scenario=generous")
    expect(tab.field("Population")).to_have_value("200")
    tab.choose("Scenario", SCENARIOS["tree"].title)
    expect(verdict(tab)).to_contain_text("beats MT with a random tree", timeout=PATIENCE_MS)
    expect(tab.field("Population")).to_have_value("100")
    tab.fill("Population", 90)
    expect(tab.page.locator("body")).not_to_contain_text(SCENARIOS["tree"].question)
    expect(tab.page).not_to_have_url(re.compile("scenario"))


def test_a_second_quick_change_does_not_bring_the_scenario_back(new_tab, proxy):
    """The second request is sent while the menu in the browser still shows the scenario."""
    tab = new_tab(proxy.address, offline=False).open("/?scenario=twins")
    with proxy.holding_answers():
        tab.field("Population").fill("90")
        tab.field("Population").press("Enter")
        wait_until(lambda: b"New run" in proxy.held)
        tab.field("Seed").fill("7")
        tab.field("Seed").press("Enter")
        wait_until(lambda: b"seed=7" in proxy.held or b"scenario=twins" in proxy.held)
    expect(tab.settle().page).to_have_url(re.compile("population=90.*seed=7"))
    expect(tab.field("Population")).to_have_value("90")


def test_a_costly_pair_asks_first_and_can_be_stopped(new_tab, seeded):
    tab = new_tab(seeded).open("/?task1=slide-18&task2=grid-50&budget=900000000&full_budget=true")
    expect(verdict(tab)).to_contain_text("may take long")
    tab.button("Run 20 seeds").click()
    expect(verdict(tab)).to_contain_text("Running 20 seeds")
    tab.button("Stop").click()
    expect(verdict(tab)).to_contain_text("Stopped")
    expect(tab.page.locator(".mf-board")).to_have_attribute("data-pending", "false")


def test_an_enlarged_panel_fills_the_board_and_keeps_playing(tab):
    tab.open()
    panel = tab.panel("best 1 mt")
    panel.get_by_role("button", name="Enlarge").click()
    assert panel.bounding_box()["width"] == tab.page.locator(".mf-board").bounding_box()["width"]
    before = panel.get_attribute("data-digest")
    tab.page.keyboard.press("Space")
    expect(panel).not_to_have_attribute("data-digest", before)
    expect(tab.panel("convergence")).to_be_hidden()
    tab.page.keyboard.press("Escape")
    expect(tab.panel("convergence")).to_be_visible()


def test_a_large_tree_folds_and_zooming_by_keys_unfolds_it(tab):
    plot = tab.open("/?task1=large-500").panel("tree 0 mt").locator(".mf-plot")

    def seen():
        return plot.evaluate(
            """plot => ({
                range: plot._fullLayout.xaxis.range,
                wedges: plot.data.some(t => t.uid?.endsWith('wedges') && t.x.length),
                labels: plot.data.some(t => t.mode === 'text' && t.x.length),
            })"""
        )

    whole = seen()
    assert whole["wedges"] and not whole["labels"]
    plot.focus()
    for _ in range(5):
        tab.page.keyboard.press("+")
    close = seen()
    assert close["labels"] and not close["wedges"]
    tab.page.keyboard.press("ArrowRight")
    assert seen()["range"][0] > close["range"][0] and "Generation 0" in tab.settle().status
    tab.page.keyboard.press("0")
    assert seen() == whole
    box = plot.bounding_box()
    tab.page.mouse.move(box["x"] + 200, box["y"] + 90)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 260, box["y"] + 90, steps=5)
    tab.page.mouse.up()
    assert 0 < tab.settle().page.evaluate("r => r[1] - r[0]", seen()["range"]) < 150


def test_side_by_side_is_above_the_fold(tab):
    tab.open("/?scenario=related&show=both")
    for key in [
        f"{what} {n} {role}" for what in ("tree", "best") for n in "01" for role in ("mt", "st")
    ]:
        box = tab.panel(key).bounding_box()
        assert box["y"] + box["height"] < 900
