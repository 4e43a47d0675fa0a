"""One browser tab's experiment. It runs in the background, whichever page is showing."""

from __future__ import annotations

import hashlib
import threading
import time
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from weakref import WeakValueDictionary

from pydantic import Field

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import data_folder
from mfltga_core.boards import links
from mfltga_core.experiments.folder import BusyError
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.results import FILE_NAME, Results, read_results
from mfltga_core.experiments.runner import Experiment
from mfltga_core.figures.experiment.report import Report
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.problems.problem import Problem
from mfltga_core.ui.tab_resource import Belonging
from mfltga_core.ui.visits import kept


class _Stored(links.Place):
    results: str = Field(default="", pattern="^[0-9a-f]*$", max_length=32)


_by_folder: WeakValueDictionary[str, BackgroundExperiment] = WeakValueDictionary()


class BackgroundExperiment(Belonging):
    def __init__(self) -> None:
        self.experiment: Experiment | None = None
        self.error: InputError | None = None
        self.key = ""  # the folder of the results shown, if they have one
        self._thread = threading.Thread()
        self._report: Report | None = None
        self._fresh_until = 0.0
        self._heirs = 0  # tabs that have taken it up, as a reloaded one does

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def start(self, plan: Plan, load: Callable[[str, ReadOptions], Problem], key: str = "") -> None:
        """The same plan gets the same folder, so runs that were finished earlier are skipped."""
        self._refuse_if_running()
        experiment = Experiment(plan, load)
        identity = version("mfltga-explorer").encode() + experiment.header.line
        self.key = key or hashlib.sha256(identity).hexdigest()[:16]
        self.experiment, self.error, self._report = experiment, None, None
        self._thread = threading.Thread(target=self._run, args=(experiment,), daemon=True)
        self._thread.start()
        if not ((other := _by_folder.get(self.key)) and other.running and other.key == self.key):
            _by_folder[self.key] = self

    def close(self) -> None:
        if not self._heirs:
            self.cancel()

    def cancel(self) -> None:
        if self.experiment and self.running:
            self.experiment.cancel()
            self._thread.join()

    def show(self, results: Results, key: str = "") -> Report:
        self._refuse_if_running()
        self.experiment, self.error, self.key, self._report = None, None, key, Report(results)
        return self._report

    def follow(self, fields: Mapping[str, str]) -> None:
        if key := links.read_place(_Stored, fields).results:
            if (other := _by_folder.get(key)) and other.running and other.key == key:
                other._heirs += 1
                self.experiment, self._thread, self.key = other.experiment, other._thread, key
                return
            if not (file := _folder(key) / FILE_NAME).exists():
                raise InputError("this computer has no such results. Open their file instead.")
            self.show(read_results(file), key)

    def link(self) -> str:
        return links.query(None, _Stored(results=self.key))

    @property
    def report(self) -> Report | None:
        """While runs arrive, the statistics get at most a fifth of the time."""
        experiment, report = self.experiment, self._report
        if experiment is None:
            return report
        behind = report is None or len(report.results.records) != experiment.done
        if behind and not (report and self.running and time.monotonic() < self._fresh_until):
            began = time.monotonic()
            self._report = Report(experiment.results)
            _ = self._report.sheets
            self._fresh_until = began + 5 * (time.monotonic() - began)
        return self._report

    def _run(self, experiment: Experiment) -> None:
        try:
            try:
                experiment.run(_folder(self.key))
            except BusyError:  # another tab runs this very plan, and it keeps the results
                experiment.run()
        except InputError as error:
            self.error = error

    def _refuse_if_running(self) -> None:
        if self.running:
            raise InputError("An experiment is running. Cancel it first, or let it finish.")


def _folder(key: str) -> Path:
    return data_folder() / "experiments" / key


def background() -> BackgroundExperiment:
    return kept("experiment", BackgroundExperiment)
