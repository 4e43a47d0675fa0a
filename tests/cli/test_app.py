import os
import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import psutil
import pytest

from mfltga_core.cli import app as app_command
from mfltga_core.experiments.results import FILE_NAME, read_results
from tests.browser.driver import fetch
from tests.experiments.test_runner import wait_until, workers_of

# The command itself, with a small app in place of ours and a browser that only prints.
LAUNCHER = """
import pathlib, sys, webbrowser
from mfltga_core.cli import app, main
folder = pathlib.Path(sys.argv[1])
app.app_folder = lambda: folder
webbrowser.open = lambda url: print("opened", url, flush=True)
sys.exit(main(sys.argv[2:]))
"""
ENDLESS_WORK = Path(__file__).with_name("endless_work.py").read_text("utf-8")


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.fixture
def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture
def launch(tmp_path, monkeypatch):
    monkeypatch.setenv("MFLTGA_SEED_WORKERS", "0")  # so that a test knows every child process
    folder = tmp_path / "my app"
    for home, path in ((folder, "configured"), (tmp_path, "stray")):
        (home / ".streamlit").mkdir(parents=True)
        (home / ".streamlit" / "config.toml").write_text(f"[server]\nbaseUrlPath = '{path}'\n")
    (folder / "app.py").touch()
    started = []

    def start(*arguments, before=""):
        command = [sys.executable, "-c", before + LAUNCHER, folder, *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.DEVNULL, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def wait_for(text, process):
    assert any(text in line for line in process.stdout), f"It ended without printing {text!r}"


def health(port, path):
    return fetch(f"http://127.0.0.1:{port}", f"/{path}/_stcore/health")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.slow
def test_it_serves_locally_with_the_app_s_own_config_until_a_signal(launch, free_port, ending):
    process = launch("--port", free_port, "--no-browser")
    wait_for(f"is at http://127.0.0.1:{free_port}", process)
    assert health(free_port, "configured") == b"ok"
    server = psutil.Process(process.pid)
    listening = [c.laddr for c in server.net_connections() if c.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", free_port)]
    assert server.children() == []

    process.send_signal(ending)
    process.wait(timeout=30)
    with pytest.raises(ConnectionRefusedError):
        health(free_port, "configured")
    rest = process.stdout.read()
    assert "opened" not in rest
    assert "Traceback" not in rest


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.slow
def test_a_signal_drops_the_runs_under_way_and_records_no_failure(
    launch, free_port, tmp_path, ending
):
    process = launch("--port", free_port, "--no-browser", before=ENDLESS_WORK)
    wait_for("is at", process)
    assert health(free_port, "configured") == b"ok"
    server = psutil.Process(process.pid)
    wait_until(lambda: len(workers_of(server)) == 4)
    workers = workers_of(server)

    process.send_signal(ending)
    process.wait(timeout=60)
    assert not psutil.wait_procs(workers, timeout=30)[1]
    rest = process.stdout.read()
    assert "Traceback" not in rest and "leaked" not in rest
    assert not read_results(tmp_path / "out" / FILE_NAME).records


@pytest.mark.slow
def test_background_work_starts_no_process_once_the_server_has_ended(tmp_path):
    script = (
        "from mfltga_core.cli.app import _drop_runs\n_drop_runs()\n"
        + ENDLESS_WORK
        + "import psutil\nthread.join(60)\nprint(thread.is_alive(), psutil.Process().children())"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert (ended.stdout, ended.stderr) == ("False []\n", "")


def test_the_browser_opens_on_a_server_that_answers(launch, free_port):
    wait_for(f"opened http://127.0.0.1:{free_port}", launch("app", "--port", free_port))
    assert health(free_port, "configured") == b"ok"


def test_a_busy_port_is_a_plain_message(mfltga, busy_port):
    assert f"Port {busy_port} cannot be used" in mfltga("--port", busy_port).refusal


def test_with_no_arguments_it_takes_the_first_free_port(mfltga, monkeypatch, busy_port, free_port):
    served = []
    monkeypatch.setattr(sys, "argv", ["mfltga"])
    monkeypatch.setattr(app_command, "_USUAL_PORTS", [busy_port, free_port])
    monkeypatch.setattr(app_command, "_announce", lambda *_: None)
    monkeypatch.setattr(app_command, "_drop_runs", lambda: None)
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: served.extend(sys.argv))
    assert mfltga().status == 0
    assert f"--server.port={free_port}" in served


def upgrade_status(port, host):
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    headers = {"Host": host, "Connection": "Upgrade", "Upgrade": "websocket"}
    headers |= {"Sec-WebSocket-Key": "A" * 22 + "==", "Sec-WebSocket-Version": "13"}
    connection.request("GET", "/configured/_stcore/stream", headers=headers)
    with connection.getresponse() as response:
        return response.status


@pytest.mark.parametrize(
    ("options", "accepted"),
    [
        ([], []),
        (["--no-browser", "--allow-host", "class.test:443"], ["class.test"]),
        (["--no-browser", "--allow-host", "[2001:DB8:0::7]:443"], ["[2001:db8::7]"]),
        (["--no-browser"], ["class.test", "other.test", "[2001:db8::7]"]),
    ],
)
@pytest.mark.slow
def test_which_host_names_a_websocket_may_come_under(launch, free_port, options, accepted):
    process = launch("--port", free_port, *options)
    if len(accepted) == 3:
        wait_for("any host name is accepted", process)
    wait_for("is at", process)
    names = ["127.0.0.1", "localhost", "[::1]", "class.test", "other.test", "[2001:db8::7]"]
    assert [n for n in names if upgrade_status(free_port, n) == 101] == [*names[:3], *accepted]
