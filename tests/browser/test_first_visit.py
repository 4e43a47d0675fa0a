"""One real visit, which is the only browser test in `make test`."""

from playwright.sync_api import expect


def test_the_app_opens_plays_and_reaches_the_end_of_its_run(tab):
    first_pictures = tab.open().pictures
    assert all(first_pictures.values())
    tab.button("Play").click()
    expect(tab.panel("convergence")).not_to_have_attribute(
        "data-digest", first_pictures["convergence"]
    )
    assert "Finished" in tab.press("Run to end").text
