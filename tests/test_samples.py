import numpy as np

from mfltga_core.base.locations import samples_folder
from mfltga_core.files.readers.instances import read_instance
from sample_instances.make import sample_files


def test_the_committed_samples_are_what_the_command_makes():
    committed = {path.name: path.read_text("utf-8") for path in samples_folder().glob("*.clt")}
    assert committed == sample_files()


def test_each_name_ends_with_the_number_of_vertices():
    for file_name in sample_files():
        graph = read_instance(samples_folder() / file_name)
        assert graph.name.endswith(f"-{graph.vertex_count}")


def test_the_twins_are_related_and_the_stranger_is_not():
    a, b, stranger = (
        read_instance(samples_folder() / f"{name}-60.clt")
        for name in ("twin-a", "twin-b", "stranger")
    )
    pairs = np.triu_indices(60, k=1)
    with_twin, with_stranger = np.corrcoef([g.weights[pairs] for g in (a, b, stranger)])[0, 1:]
    assert a.digest != b.digest
    assert np.array_equal(a.cluster_of, b.cluster_of)
    assert with_twin > 0.99
    assert abs(with_stranger) < 0.1
    assert list(map(len, a.clusters)) == list(map(len, stranger.clusters))
