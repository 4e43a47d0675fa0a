import pytest

from mfltga_core import InputError, start
from mfltga_core.files.task_file import TASK_FILE_VARIABLE, use_task_file

IMPORT = "from mfltga_core import FunctionTask\n"


@pytest.fixture
def use(tmp_path, monkeypatch):
    monkeypatch.setenv(TASK_FILE_VARIABLE, "")

    def write_and_use(source):
        (tmp_path / "mine.py").write_text(IMPORT + source)
        use_task_file(tmp_path / "mine.py")

    return write_and_use


def test_tasks_in_variables_and_lists_go_by_name(use):
    use("one = FunctionTask(sum, 4)\nall_ = [one, FunctionTask(max, 5, 3, maximise=True)]")
    assert [task.best for task in start("sum", "max", budget=5_000).finish().tasks] == [0, 2]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("1 / 0", "mine.py, line 2: ZeroDivisionError"),
        ("def (", "SyntaxError"),
        ("", "keeps no FunctionTask"),
        ("both = FunctionTask(sum, 4), FunctionTask(sum, 5)", "two tasks named 'sum'"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(use, source, cause):
    with pytest.raises(InputError, match=cause):
        use(source)
