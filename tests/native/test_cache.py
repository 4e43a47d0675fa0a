import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mfltga_core

_USER = """
import pytest
from mfltga_core.middle import SIZE
from mfltga_core.native.compiler import compiled

@compiled
def size():
    return SIZE

print(size(), sum(size.stats.cache_hits.values()))
"""


@pytest.mark.slow
def test_an_edited_constant_is_noticed_and_old_caches_go(tmp_path):
    package, cache = tmp_path / "mfltga_core", tmp_path / "cache"
    shutil.copytree(Path(mfltga_core.__file__).with_name("native"), package / "native")
    (package / "__init__.py").touch()
    (package / "middle.py").write_text("from mfltga_core.sizes import SIZE")
    (package / "user.py").write_text(_USER)
    digests = f"{'a' * 16}-{'b' * 16}"
    others = {f"mfltga-gone-{digests}": 0, f"mfltga-live-{digests}": None, "not-ours": 0}
    for name, used in others.items():
        (cache / name).mkdir(parents=True)
        os.utime(cache / name, None if used is None else (used, used))

    def size_and_hits(size):
        (package / "sizes.py").write_text(f"SIZE = {size}")
        command = [sys.executable, "-B", "-m", "mfltga_core.user"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [size_and_hits(size) for size in (3, 3, 4)] == [["3", "0"], ["3", "1"], ["4", "0"]]
    left = sorted(folder.name.split("-")[1] for folder in cache.iterdir())
    assert left == ["live", "ours", "user"]


_USER_WITH_WORKER = """
import subprocess, sys
import numba
from mfltga_core.native.cache import cache_for
from mfltga_core.native.compiler import compiled

@compiled
def three():
    return 3

def four():
    return 4

with cache_for(four):
    by_address = numba.cfunc("int64()", cache=True)(four)
print(three() + by_address.ctypes(), sum(three.stats.cache_hits.values()), flush=True)
if "worker" not in sys.argv:
    subprocess.check_call([sys.executable, "-B", "-m", "mfltga_core.user", "worker"])
"""


@pytest.mark.slow
@pytest.mark.parametrize("can_write_installation", [False, True])
def test_without_a_home_the_cache_is_in_the_installation_or_nowhere(
    can_write_installation, tmp_path
):
    package = tmp_path / "mfltga_core"
    shutil.copytree(Path(mfltga_core.__file__).with_name("native"), package / "native")
    (package / "__init__.py").touch()
    (package / "user.py").write_text(_USER_WITH_WORKER)
    # Not even an administrator can make a folder where there is a file.
    (tmp_path / "file").touch()
    if not can_write_installation:
        (package / "__pycache__").touch()
    variables = ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR")
    environment = os.environ | dict.fromkeys(variables, str(tmp_path / "file" / "home"))
    command = [sys.executable, "-B", "-m", "mfltga_core.user"]
    ended = subprocess.run(command, cwd=tmp_path, env=environment, text=True, capture_output=True)
    if can_write_installation:
        assert (ended.stdout.split(), ended.stderr) == (["7", "0", "7", "1"], "")
        assert list(package.glob("__pycache__/mfltga-user-*/*/*.nbi"))
    else:
        assert ended.stdout.split() == ["7", "0", "7", "0"]
        (notice,) = ended.stderr.splitlines()
        assert "set NUMBA_CACHE_DIR" in notice
