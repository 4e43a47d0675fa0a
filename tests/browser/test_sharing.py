from playwright.sync_api import expect

from mfltga_core import resume, save, start
from mfltga_core.base.locations import samples_folder


def unfolded(tab):
    tab.unfold("Save and share")
    return tab.settle()


def test_a_saved_run_with_an_upload_opens_in_another_browser(new_tab, tmp_path):
    own, path = tmp_path / "mine.clt", tmp_path / "run.mfltga"
    own.write_bytes((samples_folder() / "grid-50.clt").read_bytes())
    first = unfolded(new_tab().open())
    assert "address bar is a link" in first.text
    first.upload("upload-1", own).fill("Seed", 5)
    beginning = first.pictures
    first.press("Step", "Step", "Step pair")
    assert "A link cannot carry" in first.text
    first.download("Saved run").save_as(path)
    assert resume(path).snapshot().generation == 2
    assert "mine" in first.download("History (CSV)").path().read_text("utf-8")
    assert "TASKS" in first.download("Python script").path().read_text("utf-8")

    second = unfolded(new_tab().open()).upload("saved-run", own)
    expect(second.page.get_by_role("alert")).to_contain_text("not a saved run")
    second.upload("saved-run", path)
    expect(second.field("Seed")).to_have_value("5")
    assert (second.settle().status, second.pictures) == (first.status, first.pictures)
    assert second.press("Reset").pictures == beginning


def test_a_single_task_run_on_three_tasks_opens_at_its_moment(tab, tmp_path):
    run = start("trap:k=4,m=5", "slide-18", "grid-50", algorithm="ltga", population=30)
    run.seek(20_000)
    save(run, tmp_path / "run.mfltga")
    unfolded(tab.open()).upload("saved-run", tmp_path / "run.mfltga")
    expect(tab.panel("best 2 st")).to_be_visible()
    assert f"{run.evaluations:,} evaluations" in tab.settle().status
    assert "(yours)" not in tab.text
