import pytest

from mfltga_core import InputError
from mfltga_core.files.catalogue import find_problem, instance_files, load_problem


def test_a_spec_may_be_untidy_and_its_name_finds_it_again():
    trap = find_problem(" Trap: M = 4, k=3, target=0,shuffle=7,")
    assert trap.name == find_problem(trap.name).name == "trap:k=3,m=4,shuffle=7,target=0"


def test_a_sample_goes_by_name_or_by_path():
    path = instance_files()["slide-18"]
    assert len({load_problem(source).digest for source in ("slide-18", path, str(path))}) == 1


def test_a_browsers_input_never_opens_a_path(tmp_path):
    path = tmp_path / "private.clt"
    path.write_bytes(instance_files()["slide-18"].read_bytes())
    assert load_problem(str(path)).name == "private"
    for name in str(path), str(path.with_suffix("")), "../sample_instances/slide-18":
        with pytest.raises(InputError, match="no task or file"):
            find_problem(name)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("trap", "needs"),
        ("trap:k=5", "needs"),
        ("trap:k=5,m=2,n=1", "no setting 'n'"),
        ("trap:k=5,k=4,m=2", "k twice"),
        ("trap:k=-5,m=2", "k must be a whole number"),
        ("trap:k=2.5,m=2", "k must be a whole number"),
        ("trap:k,m=2", "k must be a whole number"),
        ("trap:k=0,m=2", "at least 1"),
        ("trap:k=999999999999,m=999999999999", "limit"),
        ("slide18", "Did you mean slide-18"),
        ("", "no task or file"),
        ("a\0b", "no task or file"),
        pytest.param("x" * 5000, "no task or file", id="too long for a file name"),
    ],
)
def test_a_mistake_is_named_in_a_short_message(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load_problem(text)
    assert len(str(refusal.value)) < 400
