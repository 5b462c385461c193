"""The folders that `threshold` and `submit` of release 1.0 left unfinished can be carried on."""

import os
import shlex
import shutil
import subprocess
import tarfile

import pytest

from test_submit import Cluster

pytestmark = pytest.mark.light


def test_a_search_goes_on_from_its_rounds_to_the_same_answer(episweep, source, tmp_path):
    samples = source / "tests/samples/release-1/threshold"
    with tarfile.open(samples / "job.threshold.tar.xz") as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "job.threshold"
    rounds = {file: file.read_bytes() for file in folder.glob("*.h5")}

    answer = episweep("threshold", samples / "job.toml", "--over=c", "--csv").stdout
    released = (samples / "answer.csv").read_text()
    assert columns(released).items() <= columns(answer).items()
    assert all(file.read_bytes() == contents for file, contents in rounds.items())
    assert (len(rounds), len(list(folder.glob("*.h5")))) == (3, 4)


def columns(table):
    return dict(zip(*(line.split(",") for line in table.splitlines())))


@pytest.fixture
def cluster(episweep, source, tmp_path):
    shutil.copytree(source / "tests/samples/release-1/submit", tmp_path, dirs_exist_ok=True)
    for script in tmp_path.glob("job.shards/*.sbatch"):
        script.write_text(script.read_text().replace("@PROGRAM@", shlex.quote(str(episweep.path)))
                          .replace("@FOLDER@", shlex.quote(str(tmp_path))))
    return Cluster(episweep)


@pytest.fixture
def assert_merged(episweep, assert_same_datasets, tmp_path):
    def check():
        episweep("run", "job.toml", "-o", "alone.h5")
        assert_same_datasets(tmp_path / "alone.h5", tmp_path / "job.h5")
    return check


def test_its_shards_are_reported_and_give_an_early_look(cluster, episweep):
    shards = ["job.shards/shard-0.h5", "job.shards/shard-1.h5"]
    table = episweep("status", *shards, env=cluster.env).stdout
    assert "complete" in table and "stopped" in table and "missing: shard 2 of 3" in table
    episweep("merge", *shards, "-o", "early.h5", status=3)


def test_submitting_again_finishes_it(cluster, assert_merged):
    assert cluster.submit("--tasks=3").stdout == "101 shards 1-2\n102 merge\n"
    assert [cluster.run(0, 1), cluster.run(0, 2), cluster.run(1)] == [0, 0, 0]
    assert_merged()


def test_its_tasks_are_recognized_in_the_queue(cluster):
    cluster.answer("squeue", "echo '41 2'; echo '42 N/A'")
    assert cluster.submit("--tasks=3").stdout == "101 shard 1\n102 merge\n"
    assert cluster.option("--dependency")[-1] == "afterany:101:41:42"


def test_its_queued_scripts_run_the_new_program(cluster, assert_merged, tmp_path):
    for script, index in ("task", 1), ("task", 2), ("merge", 0):
        subprocess.run(["bash", f"{script}.sbatch"], cwd=tmp_path / "job.shards", check=True,
                       env=os.environ | cluster.env | {"SLURM_ARRAY_TASK_ID": str(index)})
    assert_merged()
