"""`episweep submit --over`, with stand-ins for SLURM's commands."""

import shutil

import pytest
from test_submit import Cluster

RING = """
model = "sis"
network = "ring"
replicas = 200

[parameters]
c = [0.02, 0.6]
update = "sequential"
N = 200
steps = 64
"""

SEARCH = ["--over=c", "--set=seed=[1, 2, 3]"]


@pytest.fixture
def cluster(episweep, write_job):
    write_job(RING)
    return Cluster(episweep)


def rounds_in(folder):
    return {path.relative_to(folder): path.stat().st_mtime_ns for path in folder.rglob("*.h5")}


def test_the_tasks_share_the_points_and_end_in_one_table(cluster, episweep, tmp_path):
    folder = tmp_path / "it's $(a) search"
    words = [*SEARCH, "--theta=0.3137", "-o", f"{folder}/"]
    assert cluster.submit(*words, "--tasks=2").stdout == "101 shards 0-1\n102 merge\n"
    assert cluster.run(0, 0) == 0
    assert {path.parent.name for path in rounds_in(folder)} == {"seed=1", "seed=3"}
    assert cluster.run(0, 1) == 0

    rounds = rounds_in(folder)
    assert cluster.run(1) == 0
    table = (folder / "thresholds.csv").read_text()
    assert episweep("threshold", "job.toml", *words, "--csv").stdout == table
    assert rounds_in(folder) == rounds
    assert episweep("threshold", "job.toml", *words[:-1], "alone", "--csv").stdout == table
    assert "complete already" in cluster.submit(*words, "--tasks=2").stderr


def test_submitting_again_sends_what_is_neither_finished_nor_queued(cluster, episweep, tmp_path):
    cluster.submit(*SEARCH, "--tasks=3")
    assert [cluster.run(0, 1), cluster.run(1)] == [0, 3]
    assert not (tmp_path / "job.threshold/thresholds.csv").exists()

    cluster.answer("squeue", "echo '101 2'")
    assert episweep("status", "job.threshold.shards", env=cluster.env).stdout.splitlines() == [
        "complete: shard 1 of 3", "queued or running: shard 2 of 3", "stopped: shard 0 of 3"]
    assert "scancel 101" in cluster.submit(*SEARCH, "--theta=0.3", "--tasks=3", status=2).stderr
    assert cluster.submit(*SEARCH, "--tasks=3").stdout == "103 shard 0\n104 merge\n"

    cluster.answer("squeue", "")
    shutil.rmtree(tmp_path / "job.threshold")
    assert cluster.submit(*SEARCH, "--tasks=3").stdout == "105 shards 0-2\n106 merge\n"


def test_another_search_does_not_take_over_the_last_ones_table(cluster, tmp_path):
    table = tmp_path / "job.threshold/thresholds.csv"
    cluster.submit("--over=c", "--tasks=1")
    assert [cluster.run(0), cluster.run(1)] == [0, 0]
    cluster.submit(*SEARCH, "--tasks=1", "--dry-run")
    assert table.exists()
    assert cluster.submit(*SEARCH, "--tasks=1").stdout == "103 shard 0\n104 merge\n"
    assert cluster.run(3) == 3 and not table.exists()


def test_a_slot_without_progress_is_the_last(cluster):
    cluster.submit("--over=c", "--tasks=1", "--launcher=env", "--no-search",
                   "--set=c=[0.001, 0.002, 0.003]", "--set=N=400000", "--set=steps=100000")
    cluster.answer("squeue", "echo '7 0:01'")
    assert cluster.run(0, SLURM_JOB_ID="7") == 1
    assert not cluster.calls("scontrol")[1:]


@pytest.mark.light
@pytest.mark.parametrize("arguments, complaint", [
    ([*SEARCH, "--tasks=4"], "only 3 thresholds"),
    (["--over=cc", "--tasks=1"], "choose from b, c"),
    (["--over=c", "--rule=guess", "--tasks=1"], "no rule"),
    (["--theta=0.3", "--tasks=1"], "--over"),
    (["--over=c", "--tasks=1", "-o", "job.toml"], "is a folder"),
    (["--over=c", "--tasks=1", "-o", "mine"], "thresholds.csv: it is not from"),
])
def test_bad_input_submits_nothing(cluster, write_job, tmp_path, arguments, complaint):
    (tmp_path / "mine").mkdir()
    write_job("my own table", "mine/thresholds.csv")
    assert complaint in cluster.submit(*arguments, status=2).stderr
    assert not cluster.calls("sbatch") and not list(tmp_path.glob("*.shards"))
