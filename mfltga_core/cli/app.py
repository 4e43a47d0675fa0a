"""`mfltga app`: serve the web app on this computer."""

import os
import re
import runpy
import socket
import sys
import threading
import time
import webbrowser
from typing import Annotated

import typer

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import app_folder
from mfltga_core.cli.output import tell
from mfltga_core.cli.own_tasks import OwnTasks
from mfltga_core.native.memory import share_one_heap

_ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)


def app(
    port: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=65535,
            metavar="N",
            help=f"The port to serve on. By default, the first free one from {_USUAL_PORTS[0]}.",
        ),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name by which a proxy reaches it. May be repeated."),
    ] = None,
    _own_tasks: OwnTasks = None,
) -> None:
    """Open the app in a browser. Ctrl-C ends it."""
    port = _free_port(_USUAL_PORTS if port is None else range(port, port + 1))
    hosts = _allowed_hosts(allow_host or [], no_browser)
    share_one_heap()
    threading.Thread(target=_announce, args=(port, not no_browser), daemon=True).start()
    # Streamlit finds .streamlit/config.toml beside the script, whatever the working directory.
    sys.argv = [
        "streamlit",
        "run",
        str(app_folder() / "app.py"),
        f"--server.address={_ADDRESS}",
        f"--server.port={port}",
        # Otherwise Streamlit asks for an email address and updates files in the user's home.
        "--server.headless=true",
        "--logger.hideWelcomeMessage=true",
        *(f"--server.allowedHosts={host}" for host in hosts),
    ]
    # In this process, so that no server outlives the command.
    try:
        runpy.run_module("streamlit", run_name="__main__")
    finally:
        _drop_runs()


def _drop_runs() -> None:
    from mfltga_core.experiments.execution.executors import drop_all_runs

    drop_all_runs()


def _allowed_hosts(given: list[str], no_browser: bool) -> list[str]:
    """Under any name, a web page could reach the app by pointing its own name at this computer."""
    for name in given:
        if not re.fullmatch(r"(\*\.)?[\w.-]+(:\d+)?|\[?[0-9a-fA-F:]+\]?|\*", name):
            raise InputError(
                f"--allow-host takes a name such as lab.example.org, not {name[:60]!r}."
            )
    if no_browser and not given:
        tell(
            "Note: any host name is accepted. "
            "--allow-host NAME accepts only that one and this computer's."
        )
        return ["*"]
    return [
        _ADDRESS,
        "localhost",
        "::1",
        *(re.sub(r"^([^:]+):\d+$", r"\1", name) for name in given),
    ]


def _free_port(candidates: range) -> int:
    for port in candidates:
        try:
            # As the server will bind it: on POSIX, a port that was just released counts as free.
            socket.create_server((_ADDRESS, port)).close()
        except OSError as error:
            reason = os.strerror(error.errno or 0)
        else:
            return port
    raise InputError(f"Port {candidates[0]} cannot be used ({reason}). Choose another with --port.")


def _announce(port: int, open_browser: bool) -> None:
    while not _answers(port):
        time.sleep(0.1)
    url = f"http://{_ADDRESS}:{port}"
    typer.echo(f"MF-LTGA Explorer is at {url} (Ctrl-C ends it)")
    if open_browser:
        webbrowser.open(url)
    _head_start()


def _head_start() -> None:
    """Begin the opening scenario's seeds while the browser loads."""
    from mfltga_core.experiments.execution.pool import background_workers, shared_pool
    from mfltga_core.experiments.live.roles import Role
    from mfltga_core.experiments.live.study import Study
    from mfltga_core.experiments.scenarios import OPENING, SCENARIOS
    from mfltga_core.files.catalogue import find_problem
    from mfltga_core.native.cache import first_start

    if background_workers() and not first_start():
        spec = SCENARIOS[OPENING].spec
        Study(shared_pool(), spec, [find_problem(name) for name in spec.tasks]).watch(
            [Role.MT, Role.ST]
        )


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_ADDRESS, port)) == 0
