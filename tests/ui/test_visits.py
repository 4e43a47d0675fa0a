import threading

import pytest

from mfltga_core.ui import visits
from mfltga_core.ui.tab_resource import TabResource


class Held(TabResource):
    def __init__(self):
        self.events, self.closed = [], threading.Event()

    def release_caches(self):
        self.events.append("caches")

    def close(self):
        self.events.append("closed")
        self.closed.set()


@pytest.fixture
def watch(monkeypatch):
    """Disconnect a tab that is then connected during the given seconds, on a made-up clock."""
    now, seen = [0], {}
    monkeypatch.setattr(visits, "_WATCH_SECONDS", 0)
    monkeypatch.setattr(visits, "time", type("Clock", (), {"monotonic": lambda: now[0]}))

    def run(connected_seconds):
        held = Held()

        def is_connected():
            seen[now[0]] = list(held.events)
            now[0] += 1
            return now[0] in connected_seconds

        visit = visits.Visit(is_connected)
        visit.objects["held"] = held
        visit.start_watching()
        assert held.closed.wait(60)
        return seen, now[0]

    return run


def test_a_tab_that_stays_away_is_released_in_two_stages(watch):
    seen, closed_at = watch(())
    assert (seen[9], seen[10], closed_at) == ([], ["caches"], 300)


def test_an_idle_tab_that_reconnects_is_kept_until_it_really_leaves(watch):
    seen, closed_at = watch(range(2, 1001))
    assert (seen[1000], seen[1010], closed_at) == ([], ["caches"], 1300)
