"""Jobs on a user's own edge list, and on one drawn network."""

import h5py
import pytest

pytestmark = pytest.mark.light

JOB = """
model = "quarantine"
network = "file"
replicas = 20

[parameters]
edges = "contacts.txt"
zeta = [0, 10]
"""
LINKS = [(site, (site + reach) % 40) for site in range(40) for reach in (1, 7)]


@pytest.fixture
def job(write_job, tmp_path):
    (tmp_path / "contacts.txt").write_text("".join(f"{a} {b}\n" for a, b in LINKS))
    return write_job(JOB)


def test_the_same_network_saved_another_way_gives_the_same_result(
        episweep, job, tmp_path, assert_same_datasets):
    rows = ["Source;Target", "1;1"] + [f"{3 * b + 1};{3 * a + 1}" for a, b in 2 * LINKS[::-1]]
    (tmp_path / "sheet.csv").write_text("\r\n".join(rows), encoding="utf-16")
    episweep("run", job, "-o", "plain.h5", "--threads", 1)
    log = episweep("run", job, "-o", "sheet.h5", "--threads", 3, "--set", "edges=sheet.csv").stderr
    assert log.count("40 sites and 80 links; dropped 80 repeated links and 1 self-loop\n") == 1
    assert_same_datasets(tmp_path / "plain.h5", tmp_path / "sheet.h5")


def test_a_result_knows_its_network_by_contents_and_not_by_path(
        episweep, job, tmp_path, assert_same_datasets):
    episweep("run", job, "-o", "whole.h5")
    episweep("run", job, "-o", "first.h5", "--shard", "0/2")
    (tmp_path / "contacts.txt").rename(tmp_path / "moved.txt")
    episweep("run", job, "-o", "second.h5", "--shard", "1/2", "--set", "edges=moved.txt")
    episweep("merge", "first.h5", "second.h5", "-o", "merged.h5")
    assert_same_datasets(tmp_path / "whole.h5", tmp_path / "merged.h5")

    (tmp_path / "contacts.txt").write_text("0 20\n" + (tmp_path / "moved.txt").read_text())
    assert "the contents of edges" in episweep("run", job, "-o", "whole.h5", status=2).stderr


def test_shards_with_snapshots_merge_without_the_list(
        episweep, job, tmp_path, assert_same_datasets):
    run = ("run", job, "--set", "snapshots=[0, 2]", "--threads", 1)
    episweep(*run, "-o", "whole.h5")
    episweep(*run, "-o", "first.h5", "--shard", "0/2")
    assert episweep(*run, "-o", "second.h5", "--shard", "1/2", "--quiet").stderr == ""
    (tmp_path / "contacts.txt").unlink()
    episweep("merge", "first.h5", "second.h5", "-o", "merged.h5")
    assert_same_datasets(tmp_path / "whole.h5", tmp_path / "merged.h5")


def test_the_job_in_a_result_refuses_another_network(episweep, job, tmp_path, write_job):
    episweep("run", job, "-o", "out.h5")
    with h5py.File(tmp_path / "out.h5") as result:
        text = result.attrs["job"]
    kept = write_job(text.decode() if isinstance(text, bytes) else text, "kept.toml")
    (tmp_path / "contacts.txt").write_text("0 1\n")
    assert "is not the network" in episweep("run", kept, "-o", "again.h5", status=2).stderr


def test_a_bad_list_names_its_line_once(episweep, job, tmp_path):
    (tmp_path / "contacts.txt").write_text("# contacts\n0 1\n1 2\n2\n")
    log = episweep("run", job, "-o", "out.h5", ranks=2, status=2).stderr
    assert log.count("contacts.txt:4:") == 1
    assert not (tmp_path / "out.h5").exists()


@pytest.mark.parametrize("key, word",
                         [("weights=count", "weighted"), ("directed=true", "directed")])
def test_a_model_refuses_links_that_it_does_not_take(episweep, job, tmp_path, key, word):
    (tmp_path / "contacts.txt").write_text("0 1\n0 1\n1 2\n")
    log = episweep("run", job, "-o", "out.h5", "--set", key, status=2).stderr
    assert f"the model quarantine does not take {word} links" in log


def test_all_replicas_run_on_the_network_of_their_network_seed(
        episweep, write_job, tmp_path, datasets, assert_same_datasets):
    job = write_job("""
model = "sir"
network = "erdos-renyi"
replicas = 12
[parameters]
c = [0.3, 0.6]
N = 200
mu = 1.5
network_seed = [1, 2]
[record]
observables = ["recovered", "largest_component"]
samples = true
""")
    episweep("run", job, "-o", "one.h5", "--threads", 1)
    episweep("run", job, "-o", "many.h5", "--threads", 3)
    assert_same_datasets(tmp_path / "one.h5", tmp_path / "many.h5")
    found = datasets(tmp_path / "one.h5")
    sizes = [set(found["largest_component_samples"][:, seed].ravel()) for seed in (0, 1)]
    assert len(sizes[0]) == len(sizes[1]) == 1 and sizes[0] != sizes[1]
    assert len(set(found["recovered_samples"][0, 0])) > 1
