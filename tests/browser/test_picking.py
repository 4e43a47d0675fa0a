"""Picking points by keyboard, and lighting a gene by hovering over its leaf."""

import re

from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, serve
from tests.browser.test_best_population import SMALL_TRAPS
from tests.browser.test_relatedness import PLAN


def press(tab, *keys):
    for key in keys:
        tab.page.keyboard.press(key)
    return tab.settle()


def test_the_keyboard_picks_a_branch_and_then_gives_the_arrows_back(tab):
    tree = tab.open().panel("tree 0 mt")
    tree.get_by_role("application").focus()
    said = tree.get_by_role("status")
    press(tab, "Enter")
    expect(tree.locator(".mf-cursor")).to_be_visible()
    root = said.inner_text()
    assert "genes, joined at" in root
    press(tab, "ArrowDown", "ArrowLeft", "Enter")
    assert said.inner_text() != root and "Generation 0" in tab.status
    expect(tree.locator(".mf-note")).to_contain_text(" lit")
    press(tab, "+", "+", "+", *["PageDown"] * 5)
    expect(tree.locator(".mf-cursor")).to_be_visible()
    press(tab, "0", "Escape", "ArrowRight")
    expect(tree.locator(".mf-cursor")).to_be_hidden()
    assert "Generation 1 " in tab.status


def test_the_keyboard_loads_a_seed(new_tab, tmp_path):
    with serve(many_seeds=True, MFLTGA_DATA=tmp_path) as (address, _):
        tab = new_tab(address).open(SMALL_TRAPS)
        board = tab.page.locator(".mf-board")
        expect(board).to_have_attribute("data-pending", "false", timeout=PATIENCE_MS)
        seeds = tab.panel("seeds")
        seeds.get_by_role("application").focus()
        press(tab, "Enter", "PageDown", "PageDown")
        expect(seeds.get_by_role("status")).to_contain_text(re.compile(r"MT.*seed 3\b", re.I))
        press(tab, "Enter")
        expect(tab.field("Seed")).to_have_value("3")


def test_the_keyboard_opens_a_cell_of_the_map(tab, tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    tab.open("/experiments", ready="Start").upload("experiment-file", tmp_path / "plan.toml")
    expect(tab.page.locator(".st-key-verdict")).to_contain_text("LTGA", timeout=PATIENCE_MS)
    expect(tab.button("Start")).to_be_visible(timeout=PATIENCE_MS)
    tab.settle().panel("map").get_by_role("application").focus()
    press(tab, "Enter", "ArrowRight", "ArrowUp", "Enter")
    expect(tab.page).to_have_url(re.compile(r"change%3D1&population=60"))


def test_a_hovered_leaf_is_lit_until_the_pointer_leaves_and_a_clicked_one_stays(tab):
    plain = tab.open().pictures
    solution = tab.panel("best 0 mt")

    def hover(leaf):
        before = solution.get_attribute("data-digest")
        tab.page.mouse.move(*tab.point("tree 0 mt", leaf, -0.045), steps=2)
        expect(solution).not_to_have_attribute("data-digest", before)
        return tab.settle().pictures

    def leave(expected):
        tab.page.mouse.move(0, 0)
        expect(solution).to_have_attribute("data-digest", expected["best 0 mt"])
        assert tab.settle().pictures == expected

    lit = hover(10)
    expect(tab.page.locator(".hovertext")).to_contain_text("This gene")
    leave(plain)
    hover(10)
    tab.page.mouse.down()
    tab.page.mouse.up()
    tab.settle()
    leave(lit)
    hover(40)
    leave(lit)
