"""Submissions to a real SLURM: tests/with_slurm.sh python3 -m pytest THIS_FILE."""

import csv
import os
import re
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import pytest
from conftest import MPI_AS_ROOT
from running import ENDLESS
from test_submit_search import RING, SEARCH

JOB = """
model = "zombie"
network = "erdos-renyi"
replicas = 12
[parameters]
b = { from = 0.1, to = 0.8, step = 0.1 }
mu = [2, 4, 6]
N = 1024
steps = 200
"""

#: Enough that a quarter of them outlasts several checkpoints.
MANY = "replicas=1200"

SAVED = re.compile(r"stopped by SIG(TERM|USR1) with .* saved")


@pytest.fixture(autouse=True)
def own_cluster(monkeypatch):
    assert "/episweep-slurm." in os.environ.get("SLURM_CONF", ""), "run under tests/with_slurm.sh"
    monkeypatch.setattr("conftest.MPI_SETTINGS", MPI_AS_ROOT)  # the cluster has its own


def slurm(*words, **options):
    return subprocess.run([str(word) for word in words], check=True, text=True,
                          stdout=subprocess.PIPE, **options).stdout.strip()


def wait_until(condition, pause=0.3):
    deadline = time.monotonic() + 400
    while not condition():
        assert time.monotonic() < deadline, slurm("squeue", "--array")
        time.sleep(pause)


def in_queue(job):
    """Whether a job, or the task JOB_INDEX, waits or runs."""
    return job in slurm("squeue", "--noheader", "--array", "--format=%F %i").split()


def submitted(process):
    """The job ids that `submit` printed, by what they do."""
    return {what: job for job, what in (line.split(" ", 1) for line in process.stdout.splitlines())}


def wait_for_text(log, text):
    wait_until(lambda: log.exists() and text in log.read_text())


def freeze(shard):
    """Stops a task's master after its first checkpoint, so that it cannot finish too soon."""
    wait_until(shard.exists, pause=0.005)
    process = int(Path(f"{shard}.lock").read_text().split()[1])
    os.kill(process, signal.SIGSTOP)
    return process


def is_pending(process, number):
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").open())
    return int(status["ShdPnd"], 16) >> (number - 1) & 1


def replicas_in(result):
    with h5py.File(result) as file:
        return int(file["replicas"][()].sum())


def troubled_night(episweep, name, *options):
    """Four tasks, of which 1 is cancelled and submitted again, and 2 runs out of time."""
    folder = episweep.folder / f"{name}.shards"

    def submit():
        return submitted(episweep("submit", "job.toml", "--set", MANY, "-o", f"{name}.h5",
                                  "--tasks=4", "--time=20m", "--checkpoint-every=0.1s", *options))

    def log(index):
        return (folder / f"task-{array}_{index}.log").read_text()

    with ThreadPoolExecutor() as pool:
        frozen = pool.map(freeze, [folder / "shard-1.h5", folder / "shard-2.h5"])
        array = submit()["shards 0-3"]
        _, late = frozen
    assert submit() == {}

    slurm("scontrol", "update", f"JobId={array}_2", "TimeLimit=2")
    slurm("scancel", f"{array}_1")
    wait_until(lambda: not in_queue(f"{array}_1"))
    assert SAVED.search(log(1)) and "back into the queue" not in log(1)
    again = submit()
    assert list(again) == ["shard 1", "merge"]

    wait_until(lambda: is_pending(late, signal.SIGUSR1))  # SLURM's own warning
    slurm("scontrol", "update", f"JobId={array}_2", "TimeLimit=20")
    os.kill(late, signal.SIGCONT)
    wait_until(lambda: not in_queue(again["merge"]))

    assert "stopped by SIGUSR1" in log(2) and "back into the queue" in log(2)
    assert "resuming shard-2.h5" in log(2)
    assert "resuming shard-1.h5" in (folder / f"task-{again['shard 1']}_1.log").read_text()
    assert submit() == {}
    return log(0)


def test_cancelled_and_requeued_tasks_merge_to_the_single_run(episweep, write_job,
                                                              assert_same_datasets):
    write_job(JOB)
    with ThreadPoolExecutor() as pool:
        threads = pool.submit(troubled_night, episweep, "threads", "--threads=2")
        ranks = pool.submit(troubled_night, episweep, "ranks", "--ranks=2", "--", "--nodes=2")
        episweep("run", "job.toml", "--set", MANY, "--threads=1", timeout=400)
        assert "1 rank with 2 threads" in threads.result()
        assert "2 ranks with 2 threads" in ranks.result()
    for name in "threads", "ranks":
        assert_same_datasets(episweep.folder / "job.h5", episweep.folder / f"{name}.h5")


@pytest.mark.parametrize("options", [["--launcher=env"],
                                     ["--ranks=2", "--launcher=mpirun --bind-to none"]])
def test_scancel_reaches_a_run_that_is_no_job_step(episweep, write_job, options):
    jobs = submitted(episweep("submit", write_job(ENDLESS), "--tasks=1", *options))
    log = episweep.folder / f"job.shards/task-{jobs['shard 0']}_0.log"
    wait_for_text(log, " thread")
    slurm("scancel", *jobs.values())
    wait_until(lambda: not in_queue(jobs["shard 0"]))
    assert SAVED.search(log.read_text())


def test_a_task_of_one_rank_saves_at_the_notice_of_preemption(episweep, write_job):
    jobs = submitted(episweep("submit", write_job(ENDLESS), "--tasks=1", "--partition=spare"))
    log = episweep.folder / f"job.shards/task-{jobs['shard 0']}_0.log"
    wait_for_text(log, " thread")
    urgent = slurm("sbatch", "--parsable", "--partition=urgent", "--nodes=2", "--exclusive",
                   "--output=/dev/null", "--wrap=true")
    wait_until(lambda: not in_queue(urgent))  # long before the grace time is over
    assert SAVED.search(log.read_text())
    assert re.search("0.0% +queued", episweep("status", "job.shards").stdout)
    slurm("scancel", *jobs.values())


def test_submitting_from_inside_a_job_to_two_nodes(episweep, write_job, assert_same_datasets):
    profile = {"SBATCH_NO_REQUEUE": "1", "SBATCH_ARRAY_INX": "0-1"}
    jobs = submitted(episweep("submit", write_job(JOB), "--tasks=1", "--ranks=2", "-o", "a:b.h5",
                              "--", "--nodes=2", "--mem-per-cpu=500",
                              prefix=["srun", "--mem=1G", "--ntasks-per-node=1", "--nodes=1"],
                              env=profile | {"OMPI_MCA_io": "^ompio"}))
    assert "Requeue=1" in slurm("scontrol", "show", "job", jobs["shard 0"])
    assert "ArrayJobId" not in slurm("scontrol", "show", "job", jobs["merge"])
    episweep("run", "job.toml")
    wait_until(lambda: not in_queue(jobs["merge"]))
    assert "NodeList=node[1-2]" in slurm("scontrol", "show", "job", jobs["shard 0"])
    assert_same_datasets(episweep.folder / "job.h5", episweep.folder / "a:b.h5")


def test_more_tasks_than_an_array_holds_in_an_awkward_folder(episweep, write_job,
                                                             assert_same_datasets):
    folder = episweep.folder / "it's \"50%j\" of $HOME"
    folder.mkdir()
    write_job(JOB)
    jobs = submitted(episweep("submit", "job.toml", "--tasks=6", "--throttle=3", "--partition=main",
                              "-o", folder / "`a` b.h5", "--", "--comment", "two words"))
    assert list(jobs) == ["shards 0-3", "shards 4-5", "merge"]
    assert "Comment=two words" in slurm("scontrol", "show", "job", jobs["merge"])

    episweep("run", "job.toml")
    wait_until(lambda: not in_queue(jobs["merge"]))
    assert_same_datasets(episweep.folder / "job.h5", folder / "`a` b.h5")
    assert len(list(folder.glob("*.shards/*.log"))) == 7


def test_mpirun_as_the_launcher_and_a_backslash_in_the_name(episweep, write_job):
    write_job(JOB)
    jobs = submitted(episweep("submit", "job.toml", "--tasks=1", "--ranks=2", "--threads=2",
                              "--launcher=mpirun --bind-to none", "-o", "back\\slash.h5",
                              "--", "--nodes=2"))
    wait_until(lambda: not in_queue(jobs["merge"]))
    log = episweep.folder / "back\\slash.shards/task.log"
    assert "2 ranks with 4 threads" in log.read_text()
    assert replicas_in(episweep.folder / "back\\slash.h5") == 24 * 12


def test_a_search_ends_in_the_table_of_a_single_run(episweep, write_job):
    write_job(RING)
    jobs = submitted(episweep("submit", "job.toml", *SEARCH, "--tasks=2", "--ranks=2",
                              "--", "--nodes=2"))
    table = episweep("threshold", "job.toml", *SEARCH, "--csv", "-o", "alone").stdout
    wait_until(lambda: not in_queue(jobs["merge"]))
    assert (episweep.folder / "job.threshold/thresholds.csv").read_text() == table


def test_a_refusal_of_sbatch_is_passed_on(episweep, write_job):
    refused = episweep("submit", write_job(JOB), "--tasks=2", "--partition=absent", status=1)
    assert "invalid partition" in refused.stderr.lower() and not refused.stdout


def test_the_scripts_to_edit_by_hand(episweep, write_job, source, assert_same_datasets):
    def run(*words):
        job = slurm("sbatch", "--parsable", "--output=%j.log", "--nodes=2", "--ntasks-per-node=1",
                    *words, cwd=episweep.folder,
                    env=os.environ | {"EPISWEEP": str(episweep.path)})
        wait_until(lambda: not in_queue(job))
        return (episweep.folder / f"{job}.log").read_text()

    write_job(JOB)
    episweep("run", "job.toml")
    assert "2 ranks with 8 threads" in run(source / "jobs/sweep.sbatch", "job.toml", "-o", "a b.h5")
    assert_same_datasets(episweep.folder / "job.h5", episweep.folder / "a b.h5")

    run(source / "jobs/scaling.sbatch", "job.toml", "--threads=1,2", "--repeats=1", "--plot=none")
    with open(episweep.folder / "job.scaling.csv") as file:
        layouts = [(row["ranks"], row["threads"]) for row in csv.DictReader(file)]
    assert layouts == 2 * [("1", "1"), ("1", "2"), ("2", "1"), ("2", "2")]
