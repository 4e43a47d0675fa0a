from playwright.sync_api import expect


def test_the_tour_is_taken_by_keyboard_and_leaves_the_run_where_it_was(tab):
    tab.open().press("Step")
    status, pictures = tab.status, tab.pictures
    lit = tab.page.locator(".mf-spotlight")
    tab.button("Tour").focus()
    tab.page.keyboard.press("Enter")
    expect(lit).to_have_attribute("data-key", "best 0 mt")
    for key, panel in [
        ("Enter", "convergence"),
        ("ArrowRight", "tree 0 mt"),
        ("ArrowLeft", "convergence"),
    ]:
        tab.page.keyboard.press(key)
        expect(lit).to_have_attribute("data-key", panel)
    for _ in range(4):
        tab.page.keyboard.press("ArrowRight")
    expect(lit).to_have_attribute("data-key", "overview")
    tab.page.keyboard.press("Escape")
    expect(tab.button("Tour")).to_be_focused()
    assert (tab.settle().status, tab.pictures) == (status, pictures)
