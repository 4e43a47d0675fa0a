"""The code beside the crossover: its light follows the masks, and it fits."""

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize("size", [(1440, 900), (390, 844)], ids=["laptop", "phone"])
def test_the_lit_lines_follow_the_crossover_and_every_line_fits(new_tab, size):
    tab = new_tab(size=size).open("/crossover?scenario=related").press("Mask by mask")
    lines, lit = (tab.panel("code").locator(which) for which in ("code", "code[aria-current]"))
    tab.press("Next kept")
    expect(lit).to_contain_text(["one_beats_both", "parents = children", "change = True"])
    tab.press("Run to end")
    expect(lit).to_have_text(["return parents"])
    assert lines.evaluate_all("all => all.every(line => line.scrollWidth <= line.clientWidth)")
    if size == (1440, 900):
        expect(tab.page.locator(".mf-grid")).to_be_in_viewport(ratio=1)
