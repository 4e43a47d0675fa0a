"""`mfltga app` serves the Streamlit web app on this computer, and opens it in a browser.

The app shows runs of MF-LTGA, the Multifactorial Linkage Tree Genetic Algorithm
(docs/algorithm.md). A run is one algorithm at work with one seed, on one or more problems, which
are called tasks.
"""

import os
import re
import runpy
import socket
import sys
import threading
import time
import webbrowser
from ipaddress import IPv6Address
from typing import Annotated

import typer

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import app_folder
from mfltga_core.cli.output import print_message
from mfltga_core.cli.own_tasks import TaskFileOption
from mfltga_core.native.memory import share_one_heap

_ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)  # from Streamlit's default port on
_POLL_SECONDS = 0.1  # between two attempts to reach the server while it starts

# A name such as lab.example.org, *.example.org or * for any, or an IPv4 address, perhaps with a
# port.
_HOST_NAME = re.compile(r"(?P<name>(\*\.)?[\w.-]+|\*)(:\d+)?")
_BRACKETED_ADDRESS = re.compile(r"\[(?P<address>.*)\](:\d+)?")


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
    _task_file: TaskFileOption = None,  # It does its work as it is parsed: see `own_tasks.py`.
) -> None:
    """Open the app in a browser. Ctrl-C ends it."""
    candidates = _USUAL_PORTS if port is None else range(port, port + 1)
    port = _first_free_port(candidates)
    hosts = _allowed_hosts(allow_host or [], no_browser=no_browser)
    share_one_heap()  # This lets the memory of closed tabs go back to the system.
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
    # Streamlit runs in this process, so that no server outlives the command.
    try:
        runpy.run_module("streamlit", run_name="__main__")
    finally:
        _drop_runs()


def _drop_runs() -> None:
    """Stop the runs that the app has left going in worker processes."""
    from mfltga_core.experiments.execution.executors import drop_all_runs

    drop_all_runs()


def _allowed_hosts(given: list[str], *, no_browser: bool) -> list[str]:
    """Return the host names under which the server answers: this computer's own, and those given.

    If any name were accepted, a web page could reach the app by pointing its own name at this
    computer. That is allowed only without a browser, where a proxy may stand in front of the app.
    """
    if no_browser and not given:
        print_message(
            "Note: any host name is accepted. "
            "--allow-host NAME accepts only that one and this computer's."
        )
        return ["*"]
    return [_ADDRESS, "localhost", "::1", *(name for host in given for name in _spellings(host))]


def _spellings(host: str) -> list[str]:
    """Return the host as Streamlit compares it: without a port, and without brackets.

    An IPv6 address is returned both as it was typed and in the short form that browsers send.
    """
    if named := _HOST_NAME.fullmatch(host):
        return [named["name"]]
    bracketed = _BRACKETED_ADDRESS.fullmatch(host)
    address = bracketed["address"] if bracketed else host
    try:
        return [address, IPv6Address(address).compressed]
    except ValueError:
        raise InputError(
            f"--allow-host takes a name such as lab.example.org, not {host[:60]!r}."
        ) from None


def _first_free_port(candidates: range) -> int:
    for port in candidates:
        try:
            # This binds as the server will: on POSIX, a port that was just released counts as free.
            socket.create_server((_ADDRESS, port)).close()
        except OSError as error:
            reason = os.strerror(error.errno or 0)
        else:
            return port
    raise InputError(f"Port {candidates[0]} cannot be used ({reason}). Choose another with --port.")


def _announce(port: int, open_browser: bool) -> None:
    """Wait until the server answers, then print its address and perhaps open a browser."""
    while not _is_listening(port):
        time.sleep(_POLL_SECONDS)
    url = f"http://{_ADDRESS}:{port}"
    typer.echo(f"MF-LTGA Explorer is at {url} (Ctrl-C ends it)")
    if open_browser:
        webbrowser.open(url)
    _start_opening_runs()


def _start_opening_runs() -> None:
    """Begin, while the browser loads, the runs that the app's first page will ask for.

    That page compares a multitask (MT) and a single-task (ST) algorithm over many seeds, on a ready
    example. A `Study` asks the pool of worker processes for those runs. The pool keeps the results,
    so the page's own study finds them there. Nothing is begun while the algorithms have yet to be
    compiled.
    """
    from mfltga_core.experiments.execution.pool import background_workers, shared_pool
    from mfltga_core.experiments.live.roles import Role
    from mfltga_core.experiments.live.study import Study
    from mfltga_core.experiments.scenarios import DEFAULT_SCENARIO, SCENARIOS
    from mfltga_core.files.catalogue import find_problem
    from mfltga_core.native.cache import is_first_start

    if background_workers() > 0 and not is_first_start():
        spec = SCENARIOS[DEFAULT_SCENARIO].spec  # It holds the tasks and the parameters.
        problems = [find_problem(name) for name in spec.tasks]
        study = Study(shared_pool(), spec, problems)
        study.watch([Role.MT, Role.ST])


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_ADDRESS, port)) == 0
