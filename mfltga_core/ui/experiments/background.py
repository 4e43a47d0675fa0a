"""One browser tab's experiment, which runs on a thread whichever page the tab is showing.

An experiment carries out a plan: runs of several algorithms on several tasks, over many seeds. Its
results are written to a folder as they arrive, and a `Report` turns them into statistics and
tables. The folder's name is a hash of the plan, and serves as the `results` parameter of a link.
"""

from __future__ import annotations

import hashlib
import threading
import time
from collections.abc import Callable, Mapping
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
from mfltga_core.ui.tab_resource import TabResource
from mfltga_core.ui.visits import get_or_create

_FOLDER_NAME_LENGTH = 16  # in hexadecimal digits
# Earlier releases hashed their version number too. Keeping it lets a plan find its earlier runs.
_FOLDER_NAME_PREFIX = b"0.1.0"
# While runs arrive, a report is reused until this many times its own computing time has passed.
# So the statistics take at most a fifth of the time.
_REPORT_LIFETIME_FACTOR = 5


class _ResultsLink(links.LinkParameters):
    """The one parameter of a link to the Experiments page: the name of a folder of results."""

    results: str = Field(default="", pattern="^[0-9a-f]*$", max_length=32)


# The experiments that all tabs have started, by folder name, so that a link can join one.
_started_in_folder: WeakValueDictionary[str, BackgroundExperiment] = WeakValueDictionary()


class BackgroundExperiment(TabResource):
    """The experiment that a tab is running, or the stored results that it has opened."""

    def __init__(self) -> None:
        self.experiment: Experiment | None = None  # None while stored results are shown
        self.error: InputError | None = None  # why the experiment stopped, if it failed
        self.folder_name = ""  # empty if the results have no folder, as uploaded ones do not
        self._thread = threading.Thread()
        self._report: Report | None = None
        self._report_expiry = 0.0  # on the clock of `time.monotonic`
        # Another tab joins a running experiment by following its link, as a reloaded page does.
        self._has_other_watchers = False

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def start(
        self, plan: Plan, load_problem: Callable[[str, ReadOptions], Problem], folder_name: str = ""
    ) -> None:
        """Start a plan in the background. `load_problem` finds each of its tasks by name.

        By default the same plan gets the same folder, so runs that finished earlier are skipped.
        """
        self._refuse_if_running()
        experiment = Experiment(plan, load_problem)
        self.folder_name = folder_name or _default_folder_name(experiment)
        self.experiment = experiment
        self.error = None
        self._report = None
        self._thread = threading.Thread(target=self._run, args=(experiment,), daemon=True)
        self._thread.start()
        if not _running_in(self.folder_name):
            _started_in_folder[self.folder_name] = self

    def close(self) -> None:
        """Cancel the experiment now that its tab has gone, unless another tab has joined it."""
        if not self._has_other_watchers:
            self.cancel()

    def cancel(self) -> None:
        """Stop the experiment, and wait until it has stopped."""
        if self.experiment and self.is_running:
            self.experiment.cancel()
            self._thread.join()

    def show(self, results: Results, folder_name: str = "") -> Report:
        """Show stored results in place of the tab's last experiment."""
        self._refuse_if_running()
        report = Report(results)
        self.experiment = None
        self.error = None
        self.folder_name = folder_name
        self._report = report
        return report

    def follow(self, parameters: Mapping[str, str]) -> None:
        """Follow a link: join its experiment if that is still running, or else show its results."""
        folder_name = links.read_parameters(_ResultsLink, parameters).results
        if not folder_name:
            return
        if owner := _running_in(folder_name):
            owner._has_other_watchers = True
            self.experiment = owner.experiment
            self._thread = owner._thread
            self.folder_name = folder_name
            return
        results_file = _folder_path(folder_name) / FILE_NAME
        if not results_file.exists():
            raise InputError("this computer has no such results. Open their file instead.")
        self.show(read_results(results_file), folder_name)

    def link(self) -> str:
        """Return the query part of an address that leads back to these results."""
        return links.build_query(None, _ResultsLink(results=self.folder_name))

    @property
    def report(self) -> Report | None:
        """The report on the results so far, or None if nothing has been started or opened."""
        experiment = self.experiment
        if experiment is not None and self._needs_new_report(experiment):
            began = time.monotonic()
            self._report = Report(experiment.results)
            _ = self._report.tables  # The tables are computed on first use, which is timed here.
            seconds_taken = time.monotonic() - began
            self._report_expiry = began + _REPORT_LIFETIME_FACTOR * seconds_taken
        return self._report

    def _needs_new_report(self, experiment: Experiment) -> bool:
        report = self._report
        if report is None:
            return True
        if len(report.results.records) == experiment.done:
            return False
        return not self.is_running or time.monotonic() >= self._report_expiry

    def _run(self, experiment: Experiment) -> None:
        try:
            try:
                experiment.run(_folder_path(self.folder_name))
            except BusyError:  # Another tab is running this very plan, and it stores the results.
                experiment.run()
        except InputError as error:
            self.error = error

    def _refuse_if_running(self) -> None:
        if self.is_running:
            raise InputError("An experiment is running. Cancel it first, or let it finish.")


def _running_in(folder_name: str) -> BackgroundExperiment | None:
    """Return the experiment of any tab that is writing to this folder, if there is one."""
    owner = _started_in_folder.get(folder_name)
    # That tab may have gone on to another plan since.
    if owner and owner.is_running and owner.folder_name == folder_name:
        return owner
    return None


def _default_folder_name(experiment: Experiment) -> str:
    """Hash the results' header, which describes the plan and tasks."""
    identity = _FOLDER_NAME_PREFIX + experiment.header.line
    return hashlib.sha256(identity).hexdigest()[:_FOLDER_NAME_LENGTH]


def _folder_path(folder_name: str) -> Path:
    return data_folder() / "experiments" / folder_name


def current_experiment() -> BackgroundExperiment:
    """Return the current browser tab's `BackgroundExperiment`, which is created on first use."""
    return get_or_create("experiment", BackgroundExperiment)
