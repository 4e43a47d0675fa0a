from playwright.sync_api import expect

from tests.browser.driver import serve
from tests.toys.install import with_toys


def test_a_new_family_and_algorithm_work_in_a_link_and_in_the_form(new_tab, tmp_path):
    with serve(**with_toys(tmp_path)) as (address, _):
        tab = new_tab(address).open("/?task1=onemax:n=9&task2=onemax:n=7&algorithm=mf-guess")
        assert "reached every optimum" in tab.press("Run to end").text
        assert "MT: MF-Guess" in tab.text and tab.field("Bits to set").input_value() == "9"
        assert "no close-up" in tab.go("Crossover").text

        tab = new_tab(address).open("/?task1=slide-18&task2=slide-18").unfold("More")
        expect(tab.field("Max punishment")).to_be_visible()
        tab.choose("Task 1", "OneMax").choose("Algorithm", "MF-Guess")
        expect(tab.field("Max punishment")).to_have_count(0)
        assert "task1=onemax:n%3D12" in tab.page.url and "algorithm=mf-guess" in tab.page.url
