from urllib.parse import urlsplit

from playwright.sync_api import expect

from mfltga_core.boards.lessons.course import LESSONS
from tests.browser.driver import PATIENCE_MS

# What a reader does in each step: press a button, or click a point that a panel offers.
WALK = {
    "trap": ["bit", "3", "30", "Run to end"],
    "linkage": ["strings", "Step", "tree"],
    "crossover": ["tree", "Step", "0"],
    "skills": ["genome", "ranks", "Step"],
    "transfer": ["Run to end", "Run to end", "Run to end", "Unrelated tasks"],
    "cluspt": ["optimum", "With one shortcut", "Step"],
}
_THIRD_POINT = """plot => {
    const trace = plot._fullData.find(trace => typeof trace.customdata?.[2] === 'string');
    return [trace.x[2], trace.y[2]];
}"""


def do(tab, deed):
    if deed == "bit":
        tab.page.locator(".mf-toggles button").first.click()
    elif tab.panel(deed).count():
        point = tab.panel(deed).locator(".mf-plot").evaluate(_THIRD_POINT)
        tab.page.mouse.click(*tab.point(deed, *point), delay=100)
    else:
        tab.button(deed).click()
    tab.settle()


def test_every_lesson_can_be_walked_and_opens_in_the_explorer(tab):
    tab.open("/lessons")
    finding = tab.page.locator(".mf-finding")
    for key, lesson in LESSONS.items():
        expect(tab.page.get_by_role("heading", name=lesson.question)).to_be_visible()
        for step, deed in zip(lesson.steps, WALK[key], strict=True):
            before = finding.inner_text()
            do(tab, deed)
            expect(finding).not_to_have_text(before, timeout=PATIENCE_MS)
            if step is not lesson.steps[-1]:
                tab.press("Next step")
        expect(tab.page.locator(".mf-board[data-pending=true]")).to_have_count(
            0, timeout=PATIENCE_MS
        )
        left = finding.inner_text()
        tab.press("Open in the Explorer")
        expect(tab.panel("convergence")).to_be_visible()
        expect(tab.field("Population")).to_have_value(str(step.setup.spec.population))
        tab.go("Lessons")
        expect(finding).to_have_text(left)
        if key != "cluspt":
            tab.press("Next lesson")


def test_a_link_shows_the_same_moment_and_the_explorer_is_left_alone(tab, new_tab):
    explorer = tab.open().press("Step").status
    tab.go("Lessons").fill("Seed", 7).press("2 · Finding the blocks", "Next step", "Step")
    tab.page.wait_for_url("**/lessons?lesson=linkage&step=2&seed=7&at=*")
    visitor = new_tab().open("/lessons?" + urlsplit(tab.page.url).query)
    assert (visitor.status, visitor.pictures) == (tab.status, tab.pictures)
    expect(visitor.field("Seed")).to_have_value("7")
    assert tab.go("Explorer").status == explorer


def test_a_step_asks_then_runs_then_judges_the_prediction(tab, new_tab):
    tab.open("/lessons?lesson=linkage&step=2")
    banner = tab.page.locator(".mf-banner")
    expect(banner).to_contain_text("Predict: After two generations")
    assert tab.status.startswith("Generation 0 ")
    assert tab.press("Neighbours").status.startswith("Generation 2 ")
    expect(banner).to_contain_text("“Neighbours”, but the run says “Those of one block”")
    tab.page.wait_for_url("**guess=neighbours")
    visitor = new_tab().open("/lessons?" + urlsplit(tab.page.url).query)
    expect(visitor.page.locator(".mf-banner")).to_have_text(banner.text_content())
    tab.press("Next step", "None")
    expect(banner).to_contain_text("Your prediction held")
    tab.press("1 · Hidden blocks", "Skip")
    expect(banner).to_have_count(0)
    assert tab.status.startswith("Generation 0 ")


def test_a_nonsense_link_gets_a_message(tab):
    assert "There is no lesson called 'magic'" in tab.open("/lessons?lesson=magic").text
