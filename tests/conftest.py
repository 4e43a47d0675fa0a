import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

CHECKOUT = Path(__file__).resolve().parents[1]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Every browser test is slow, except the one visit that `make test` pays."""
    for item in items:
        if item.path.parent.name == "browser" and item.path.name != "test_first_visit.py":
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def benchmark_data():
    """The folder of published instances, which are not ours to ship."""
    folder = Path(os.environ.get("MFLTGA_BENCHMARK_DATA") or CHECKOUT.parent / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("The published instances are absent: set MFLTGA_BENCHMARK_DATA to their folder")
    return folder


@pytest.fixture(scope="session", autouse=True)
def empty_data_folder(tmp_path_factory):
    """No test sees or touches what the user has imported."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MFLTGA_DATA", str(tmp_path_factory.mktemp("data")))
        yield
