"""What `status` says of tasks that wait, died or left a damaged file, and how `submit` mends it."""

import re

import pytest
from running import ENDLESS, computing, done_in, wait_until
from test_faults import alter_chunk, flip_a_bit, truncate, wipe
from test_submit import JOB, Cluster

pytestmark = pytest.mark.light

DAMAGE = {
    "flipped bit": alter_chunk("state/sums", flip_a_bit),
    "wiped chunk": alter_chunk("state/sums", wipe),
    "truncated": truncate,
    "emptied": lambda path: path.write_bytes(b""),
}


@pytest.fixture
def cluster(episweep, write_job):
    write_job(JOB)
    return Cluster(episweep)


def status(cluster, *paths, **options):
    return cluster.episweep("status", *paths, env=cluster.env, **options)


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_shard_is_set_aside_and_computed_again(cluster, episweep, tmp_path, kind,
                                                         assert_same_datasets):
    cluster.submit("--tasks=2")
    assert [cluster.run(0, 0), cluster.run(0, 1)] == [0, 0]
    shard = tmp_path / "job.shards/shard-1.h5"
    DAMAGE[kind](shard)
    damaged = shard.read_bytes()

    told = status(cluster, "job.shards", status=2)
    assert re.search("shard-1.h5: .*; submit again", told.stderr)
    assert "missing: shard 1 of 2" in told.stdout
    assert "would be set aside" in cluster.submit("--tasks=2", "--dry-run").stderr
    assert shard.exists()

    assert cluster.submit("--tasks=2").stdout == "103 shard 1\n104 merge\n"
    assert shard.with_suffix(".h5.damaged").read_bytes() == damaged
    assert [cluster.run(2, 1), cluster.run(3)] == [0, 0]
    episweep("run", "job.toml", "-o", "alone.h5")
    assert_same_datasets(tmp_path / "alone.h5", tmp_path / "job.h5")


def test_a_damaged_merge_is_made_again_each_time(cluster, tmp_path):
    cluster.submit("--tasks=1")
    assert [cluster.run(0), cluster.run(1)] == [0, 0]
    for call in 2, 3:
        DAMAGE["flipped bit"](tmp_path / "job.h5")
        assert "damaged" in status(cluster, "job.h5", status=2).stderr
        assert cluster.submit("--tasks=1").stdout == f"{101 + call} merge\n"
        assert cluster.run(call) == 0
    assert len(list(tmp_path.glob("job.h5*.damaged"))) == 2


def test_a_task_that_has_yet_to_save_is_not_missing(cluster, tmp_path):
    cluster.submit("--tasks=5")
    cluster.answer("squeue", "printf '101 %s\\n' 0 1 2 3 4")
    assert status(cluster, "job.shards/shard-*.h5").stdout == "queued: shards 0-4 of 5\n"

    cluster.run(0, 0)
    (tmp_path / "job.shards/shard-1.h5.lock").write_text("node17 4242\n")
    cluster.answer("squeue", "printf '101 %s\\n' 1 2 3")
    for path in "job.shards", "job.shards/shard-0.h5":
        (tmp_path / "job.shards/shard-1.h5.lock").touch()
        *_, whole, missing, queued, starting = status(cluster, path).stdout.splitlines()
        assert re.match("whole job +1 of 5 .* running", whole)
        assert [missing, queued, starting] == [
            "missing: shard 4 of 5", "queued: shards 2-3 of 5", "starting: shard 1 of 5"]

    cluster.answer("squeue", "exit 1")
    assert "may be in the queue: squeue failed" in status(cluster, "job.shards").stderr


def test_a_shard_run_by_hand_that_has_yet_to_save(episweep, write_job):
    episweep("run", write_job(JOB), "--shard=1/12")
    write_job("node17 4242\n", "job.shard-10-of-12.h5.lock")
    assert "starting: shard 10 of 12" in episweep("status", "job.shard-1-of-12.h5").stdout


def test_a_run_killed_on_this_host_is_not_running(episweep, write_job, tmp_path):
    with computing(episweep, write_job(ENDLESS), "--threads=1", "--checkpoint-every=0.05s") as run:
        wait_until(lambda: done_in(tmp_path / "job.h5") > 0, run)
        assert "running" in episweep("status", "job.h5").stdout
        run.kill()
        run.wait()
    (tmp_path / "job.h5.lock").touch()
    assert "stopped" in episweep("status", "job.h5").stdout
