"""Stopping, and going on from the result file."""

import os
import re
import shutil
import signal
import threading
import time

import h5py
import numpy as np
import pytest
from running import (ENDLESS, LONG_REPLICA, RICH, computing, done_in, enough_replicas, finish,
                     ranks_of, wait_until)


@pytest.mark.light
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGUSR1", "SIGHUP"])
def test_a_signal_cuts_a_long_replica_short(episweep, write_job, datasets, tmp_path, name):
    def as_in_a_terminal():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
    with computing(episweep, write_job(LONG_REPLICA), preexec_fn=as_in_a_terminal) as process:
        process.send_signal(getattr(signal, name))
        assert f"stopped by {name}" in finish(process, 3)
    result = datasets(tmp_path / "job.h5")
    assert result["replicas"] == 0 and np.isnan(result["infected"])


@pytest.mark.parametrize("target", ["mpirun", "one rank"])
def test_a_signal_stops_all_ranks(episweep, write_job, assert_same_datasets, tmp_path, target):
    job, result = write_job(ENDLESS), tmp_path / "job.h5"
    with computing(episweep, job, "--checkpoint-every=0.2s", "--threads=1", ranks=2) as process:
        wait_until(lambda: done_in(result) > 0, process)
        seen = done_in(result)
        os.kill(process.pid if target == "mpirun" else ranks_of(process)[1], signal.SIGUSR1)
        assert finish(process, 3).count("stopped by") == 1
    assert done_in(result) >= seen

    replicas = enough_replicas(result)
    assert "resuming" in episweep("run", job, "--set", replicas, ranks=3).stderr
    episweep("run", job, "--set", replicas, "-o", "unbroken.h5")
    assert_same_datasets(tmp_path / "unbroken.h5", result)


@pytest.mark.light
def test_a_run_stopped_early_leaves_a_noisy_map(episweep, write_job, datasets, tmp_path):
    job, result = write_job(ENDLESS), tmp_path / "job.h5"
    with computing(episweep, job, "--checkpoint-every=0.1s", "--threads=1") as process:
        wait_until(lambda: done_in(result) > 300, process)
    replicas = datasets(result)["replicas"]
    assert replicas.min() * 8 >= replicas.max()


@pytest.mark.light
def test_the_time_limit(episweep, write_job):
    log = episweep("run", write_job(LONG_REPLICA), "--time-limit", "0.2s", status=3).stderr
    assert "stopped by the time limit" in log


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_limit_that_no_replica_fits_into(episweep, write_job, ranks):
    log = episweep("run", write_job(LONG_REPLICA), "--time-limit=1s", "--require-progress",
                   "--threads=1", ranks=ranks, status=1).stderr
    assert "goes on from there" not in log
    assert len(re.findall(r"no replica was finished: .*give .*--time-limit", log)) == 1


@pytest.mark.light
def test_a_signal_long_before_the_limit_is_no_lack_of_progress(episweep, write_job):
    slurm = {"SLURM_JOB_ID": "7", "SLURM_JOB_END_TIME": str(int(time.time()) + 3600)}
    with computing(episweep, write_job(LONG_REPLICA), "--require-progress", env=slurm) as process:
        process.send_signal(signal.SIGUSR1)
        assert "goes on from there" in finish(process, 3)


def test_the_end_time_that_slurm_gives(episweep, write_job):
    slurm = {"SLURM_JOB_ID": "7", "SLURM_JOB_END_TIME": str(int(time.time()) + 3), "PATH": ""}
    log = episweep("run", write_job(LONG_REPLICA), "--threads=1", "--time-limit=20s", env=slurm,
                   status=3).stderr
    assert "SLURM's time limit" in log or "squeue did not say" in log


@pytest.mark.parametrize("left, status", [("0:01", 3), ("UNLIMITED", 0), ("1-00:00:00", 0)])
def test_the_time_that_squeue_reports(episweep, write_job, tmp_path, left, status):
    squeue = write_job(f"#!/bin/sh\necho '8 0:00'\necho '7 {left}'\necho '9 0:00'\n", "squeue")
    squeue.chmod(0o755)
    slurm = {"SLURM_JOB_ID": "7", "SLURM_JOB_END_TIME": "",
             "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    job = write_job(LONG_REPLICA if status == 3 else RICH)
    log = episweep("run", job, "--threads=1", env=slurm, status=status).stderr
    assert ("stopped by SLURM's time limit" in log) == (status == 3)


@pytest.mark.light
def test_more_replicas_add_to_those_in_the_file(episweep, write_job, datasets, tmp_path,
                                                assert_same_datasets):
    job = write_job(RICH)
    episweep("run", job, "-o", "unbroken.h5")
    episweep("run", job, "--set=replicas=10")
    shutil.copy(tmp_path / "job.h5", tmp_path / "marked.h5")
    assert "which is 25.0% done" in episweep("run", job).stderr
    assert_same_datasets(tmp_path / "unbroken.h5", tmp_path / "job.h5")

    with h5py.File(tmp_path / "marked.h5", "r+") as file:
        file["peak_samples"][0, 0, 3] = -1
    episweep("run", job, "-o", "marked.h5")
    assert datasets(tmp_path / "marked.h5")["peak_samples"][0, 0, 3] == -1, "it was run again"


@pytest.mark.light
@pytest.mark.parametrize("change, difference", [
    (["--set=gamma=0.3"], "gamma: 0.26 -> 0.3"),
    (["--set=L=[6, 8]"], "L: [6, 9] -> [6, 8]"),
    (["--set=seed=2"], "seed: 1 -> 2"),
    (["--set=series=false"], "series: true -> false"),
    (["--set=replicas=39"], "replicas: 40 -> 39"),
    (["--shard=0/2"], "it holds the whole job, and this run is shard 0/2"),
])
def test_a_changed_job_is_refused(episweep, write_job, tmp_path, change, difference):
    job, result = write_job(RICH), tmp_path / "job.h5"
    episweep("run", job)
    before = result.read_bytes()
    assert difference in episweep("run", job, "-o", result, *change, status=2).stderr
    assert result.read_bytes() == before


@pytest.mark.light
def test_a_lock_left_by_another_node_does_not_block_the_morning(episweep, write_job, tmp_path):
    lock = write_job("node17 4242\n", "job.h5.lock")
    os.utime(lock, (time.time() - 8 * 3600,) * 2)
    episweep("run", write_job(RICH))
    assert not lock.exists()


def test_a_live_lock_holds_where_the_file_system_has_no_locks(episweep, write_job):
    lock = write_job("node17 4242\n", "job.h5.lock")
    over = threading.Event()

    def beat():
        while not over.wait(0.2):
            lock.touch()
    heart = threading.Thread(target=beat)
    heart.start()
    try:
        assert "process 4242 on node17" in episweep("run", write_job(RICH), status=2).stderr
    finally:
        over.set()
        heart.join()


@pytest.mark.light
def test_a_run_that_lost_its_lock_writes_nothing(episweep, write_job, tmp_path):
    with computing(episweep, write_job(LONG_REPLICA), "--threads=1") as process:
        (tmp_path / "job.h5.lock").unlink()
        episweep("run", write_job(RICH), "--overwrite")
        successor = (tmp_path / "job.h5").read_bytes()
        process.terminate()
        assert "its lock was removed" in finish(process, 1)
    assert (tmp_path / "job.h5").read_bytes() == successor
