"""Record the real app for the README: python -m docs.record"""

from __future__ import annotations

import io
import time
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.driver import Tab, launch, serve

RUN = "/?task1=trap:k=4,m=10,shuffle=1&task2=separated-60"
SIZE, WIDTH = (1440, 820), 1100
FOLDER = Path(__file__).parent


def film(tab: Tab) -> list[tuple[float, bytes]]:
    """Play at double speed, from the start to the end."""
    shots = [(time.monotonic() - 1, tab.page.screenshot())]
    tab.page.keyboard.press("+")
    tab.button("Play").click()
    while tab.button("Pause").count():
        shots.append((time.monotonic(), tab.page.screenshot()))
        time.sleep(0.1)
    return [*shots, (time.monotonic(), tab.settle().page.screenshot())]


def main() -> None:
    with sync_playwright() as playwright, serve(many_seeds=True) as (address, _):
        browser = launch(playwright)
        Tab(browser, address, SIZE).open(f"{RUN}&at=32000").page.screenshot(
            path=FOLDER / "explorer.png"
        )
        moments, shots = zip(*film(Tab(browser, address, SIZE).open(RUN)), strict=True)
    size = WIDTH, WIDTH * SIZE[1] // SIZE[0]
    frames = [Image.open(io.BytesIO(s)).convert("RGB").resize(size, Image.LANCZOS) for s in shots]
    # One palette for all frames lets the file store only what changes.
    palette = frames[len(frames) // 2].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    pauses = [round(1000 * (later - moments[i])) for i, later in enumerate(moments[1:])] + [3000]
    first.save(FOLDER / "explorer.gif", save_all=True, append_images=rest, duration=pauses, loop=0)


if __name__ == "__main__":
    main()
