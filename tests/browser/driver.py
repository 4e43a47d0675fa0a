"""Starting the real app and driving it in Chromium. The benchmarks use this too."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE_MS = 120_000  # a first start compiles
COMMAND = sys.executable, "-m", "mfltga_core.cli"
expect.set_options(timeout=20_000)

_FIELDS = {
    "rerun": BackMsg.RERUN_SCRIPT_FIELD_NUMBER,
    "begun": ForwardMsg.NEW_SESSION_FIELD_NUMBER,
    "ended": ForwardMsg.SCRIPT_FINISHED_FIELD_NUMBER,
}
_ANSWERS = Path(__file__).with_name("answers.js").read_text("utf-8")
_STOPS_MOVING = """async node => {
    const nextFrame = () => new Promise(requestAnimationFrame);
    for (let stillFrames = 0; stillFrames < 3; ) {
        const before = node.getBoundingClientRect().y;
        await nextFrame();
        stillFrames = node.getBoundingClientRect().y === before ? stillFrames + 1 : 0;
    }
}"""


def wait_until(condition):
    """Wait for something outside the browser."""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)


def chromium_path():
    return next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )


def launch(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update", "--no-pings"]
    quiet.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    return playwright.chromium.launch(executable_path=chromium_path(), args=quiet)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fetch(address, path):
    """Directly, whatever proxy the environment names."""
    with contextlib.closing(HTTPConnection(urlsplit(address).netloc, timeout=30)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        assert response.status == 200
        return response.read()


def serve(*arguments, command=COMMAND, cwd=None, many_seeds=False, **environment):
    """Run `mfltga app` on a free local port. The seeds behind each run would slow every test."""
    if not many_seeds:
        environment["MFLTGA_SEED_WORKERS"] = 0
    port = free_port()
    line = [*command, "app", "--no-browser", "--port", str(port), *map(str, arguments)]
    return running(line, port, cwd, **environment)


@contextlib.contextmanager
def running(line, port, cwd=None, **environment):
    """Yields the server's address and its process."""
    settings = {name: str(value) for name, value in environment.items()}
    server = subprocess.Popen(line, cwd=cwd, env=os.environ | settings, stdout=subprocess.DEVNULL)
    try:
        while True:
            assert server.poll() is None, "the app ended as it started"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", server
    finally:
        server.terminate()
        server.wait(30)


class Tab:
    """One page in a browser context of its own. It notes script errors and outside requests."""

    def __init__(self, browser, address, size=(1440, 900), **settings):
        viewport = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(viewport=viewport, **settings)
        self.context.add_init_script(f"{_ANSWERS}\nwatchAnswers({json.dumps(_FIELDS)});")
        self.page, self.address, self.faults = self.context.new_page(), address, []
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
        self.context.on("request", self._note_request)

    def _note_request(self, request):
        if urlsplit(request.url).hostname not in {"127.0.0.1", None}:
            self.faults.append(f"request to {request.url}")

    def open(self, path="/", ready=None):
        """`ready` names a button to wait for, on a page that starts without a board."""
        self.page.goto(self.address + path)
        drawn = self.page.locator(".mf-board[data-frames], [data-testid=stException]")
        if ready:
            drawn = drawn.or_(self.button(ready))
        drawn.first.wait_for(state="attached", timeout=PATIENCE_MS)
        assert not self.page.get_by_test_id("stException").all_inner_texts()
        return self.settle()

    def settle(self):
        """Wait until the server has answered, all is drawn and no board has anything to ask."""
        self.page.wait_for_function(
            """() => {
                // Streamlit never answers a request for a fragment that has gone.
                const waiting = performance.now() - window.askedAt < 15000;
                const idle = !waiting
                    && document.querySelector('[data-test-script-state=notRunning]')
                    && !document.querySelector(`
                        .mf-board[aria-busy=true], .mf-loading, [data-testid=stSkeleton],
                        [data-testid^=stBidiComponent]:not(:has(.mf-board[data-frames]))`);
                const quiet = (window.quiet = idle && (window.quiet || []));
                if (!idle) return false;
                // Frames as well as time: a browser that stood still has not been quiet.
                quiet.push(performance.now());
                if (quiet.length < 6 || quiet.at(-1) - quiet[0] < 250) return false;
                window.quiet = null;
                return true;
            }""",
            timeout=PATIENCE_MS,
        )
        return self

    def button(self, name):
        label = re.compile(f"^([a-z_]+ (icon )?)?{re.escape(name)}$")  # an icon's name may lead
        return self.page.get_by_role("button", name=label).filter(visible=True).first

    def press(self, *names):
        for name in names:
            self.button(name).click()
            self.settle()
        return self

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.settle()

    def unfold(self, title):
        """Open an expander fully: while it grows, the page scrolls, and that closes menus."""
        self.page.get_by_text(title, exact=True).click()
        self.page.wait_for_function(
            """title => [...document.querySelectorAll('details[open]')].some(
                d => d.innerText.includes(title) && !d.style.height && !d.getAnimations().length
            )""",
            arg=title,
        )
        return self.settle()

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).click()
        return self.settle()

    def field(self, label, place=0):
        return self.page.get_by_label(label, exact=True).and_(self.page.locator("input")).nth(place)

    def fill(self, label, value, place=0):
        self.field(label, place).fill(str(value))
        self.field(label, place).press("Enter")
        self.field(label, place).blur()
        return self.settle()

    def choose(self, label, option, last=False):
        box = self.page.get_by_role("combobox", name=label).nth(-1 if last else 0)
        box.scroll_into_view_if_needed()
        box.evaluate(_STOPS_MOVING)  # Scrolling would close the menu.
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        box.blur()
        return self.settle()

    def upload(self, key, path):
        if key[-1].isdigit() and not self.page.locator(f".st-key-{key}").is_visible():
            self.unfold("Upload a task")
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator(f".st-key-{key} input[type=file]").set_input_files(path)
        return self.settle()

    def download(self, name):
        with self.page.expect_download(timeout=PATIENCE_MS) as started:
            self.page.get_by_role("button", name=name).filter(visible=True).first.click()
        return started.value

    def panel(self, key):
        return self.page.locator(f'.mf-panel[data-key="{key}"]')

    def point(self, key, x, y):
        """Where on the screen a panel draws a point."""
        return (
            self.panel(key)
            .locator(".mf-plot")
            .evaluate(
                """(plot, [x, y]) => {
                const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
                return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)];
            }""",
                [x, y],
            )
        )

    @property
    def status(self):
        return self.page.locator(".mf-status").first.inner_text()

    @property
    def pictures(self):
        """A digest of each figure on the page."""
        return self.page.locator(".mf-panel").evaluate_all(
            "panels => Object.fromEntries(panels.map(p => [p.dataset.key, p.dataset.digest]))"
        )

    @property
    def frames(self):
        return int(self.page.locator(".mf-board").first.get_attribute("data-frames"))

    @property
    def text(self):
        return self.page.locator("body").inner_text()
