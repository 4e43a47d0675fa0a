"""The first screen says what is going on, and has room for its pictures."""

from playwright.sync_api import expect

from tests.browser.labels import spoilt_labels


def test_it_explains_itself_and_side_by_side_the_trees_are_wide(tab):
    introduction = tab.open().page.locator("[data-key=introduction]")
    for words in "Join 60 places", "MT (multitask)", "ST (single-task)", "An evaluation is":
        expect(introduction).to_contain_text(words)
    expect(tab.panel("tree 0 mt")).to_contain_text("Each leaf is a gene")
    expect(tab.page.locator("[data-key=counters]")).to_contain_text("but no evaluations")

    tab.press("Side by side")
    for key in "tree 0 mt", "tree 0 st", "tree 1 mt", "tree 1 st":
        assert tab.panel(key).locator(".mf-plot").bounding_box()["width"] >= 340
        expect(tab.panel(key)).to_be_in_viewport(ratio=1)
    assert not spoilt_labels(tab)
