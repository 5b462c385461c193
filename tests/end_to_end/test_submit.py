"""`episweep submit`, with stand-ins for SLURM's commands. real_slurm.py has the real ones."""

import os
import re
import shlex
import shutil
import subprocess

import pytest
from running import ENDLESS, LONG_REPLICA, done_in

pytestmark = pytest.mark.light

JOB = """
model = "zombie"
network = "erdos-renyi"
replicas = 12
[parameters]
b = [0.2, 0.6]
mu = [2, 4]
N = 64
steps = 20
"""

#: Notes its arguments, then does as the file NAME.answer says.
STAND_IN = """#!/bin/bash
printf '%s\\n' "${*@Q}" >>"$0.calls"
source "$0.answer"
"""

NEXT_ID = 'echo "$((100 + $(wc -l <"$0.calls")));cluster"'


class Cluster:
    def __init__(self, episweep):
        self.episweep = episweep
        self.tools = episweep.folder / "tools"
        self.tools.mkdir()
        self.env = {"PATH": f"{self.tools}:{os.environ['PATH']}"}
        for name, answer in {"sbatch": NEXT_ID, "squeue": "", "srun": "echo pmix",
                             "scontrol": "echo 'MaxArraySize = 1001'"}.items():
            (self.tools / name).write_text(STAND_IN)
            (self.tools / name).chmod(0o755)
            self.answer(name, answer)

    def answer(self, name, commands):
        (self.tools / f"{name}.answer").write_text(commands)

    def calls(self, name):
        log = self.tools / f"{name}.calls"
        return [shlex.split(line) for line in log.read_text().splitlines()] if log.exists() else []

    def option(self, name):
        """Its value in each call of sbatch, or None."""
        return [next((word.split("=", 1)[1] for word in call if word.startswith(name + "=")), None)
                for call in self.calls("sbatch")]

    def submit(self, *arguments, status=0):
        return self.episweep("submit", "job.toml", *arguments, env=self.env, status=status)

    def run(self, call, index=0, **env):
        """Runs the script of a call of sbatch as SLURM would, and gives its exit status."""
        words = self.calls("sbatch")[call]
        script = words[-1:] if words[-1].endswith(".sbatch") else words[-2:]
        env |= {"SLURM_ARRAY_JOB_ID": str(101 + call), "SLURM_ARRAY_TASK_ID": str(index)}
        return subprocess.run(["bash", *script], cwd=self.option("--chdir")[call],
                              env=os.environ | self.env | env, timeout=120).returncode


@pytest.fixture
def cluster(episweep, write_job):
    write_job(JOB)
    return Cluster(episweep)


def test_submits_an_array_and_a_merge_that_waits_for_it(cluster):
    done = cluster.submit("--tasks=4", "--time=90m", "--partition=long", "--throttle=2",
                          "--", "-A", "my lab", "--mem=2G")
    assert done.stdout == "101 shards 0-3\n102 merge\n"
    assert cluster.option("--array") == ["0-3%2", None]
    assert cluster.option("--dependency") == [None, "afterany:101"]
    assert cluster.option("--time") == ["1:30:00"] * 2
    assert cluster.option("--partition") == ["long"] * 2
    assert all(call[3:6] == ["-A", "my lab", "--mem=2G"] for call in cluster.calls("sbatch"))


def test_a_dry_run_only_prints(cluster, tmp_path):
    printed = cluster.submit("--tasks=3", "--ranks=2", "--threads=4", "--dry-run").stdout
    for part in ("#SBATCH --ntasks=2", "#SBATCH --cpus-per-task=4", "srun --cpus-per-task=4",
                 "--mpi=pmix", "--threads 4", "--array=0-2", "--dependency=afterany:JOB1"):
        assert part in printed
    assert not cluster.calls("sbatch")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["job.toml", "tools"]


def test_without_slurm_only_a_dry_run_works(cluster, tmp_path):
    cluster.env = {"PATH": str(tmp_path)}
    assert "--array=0-1" in cluster.submit("--tasks=2", "--dry-run").stdout
    assert "cannot run sbatch" in cluster.submit("--tasks=2", status=1).stderr


def test_mpirun_stands_in_for_an_srun_without_pmix(cluster):
    cluster.answer("srun", "echo none pmi2 >&2")
    assert "mpirun --bind-to none -np 3 " in cluster.submit("--tasks=2", "--ranks=3",
                                                            "--dry-run").stdout


def test_a_users_own_program_and_paths_reach_the_scripts_as_text(cluster, episweep, tmp_path,
                                                                 assert_same_datasets):
    folder = tmp_path / "it's \"a\" $(touch oops) `b`; *"
    folder.mkdir()
    episweep.path = shutil.copy(episweep.path, folder / "my model")
    cluster.submit("--tasks=2", "-o", folder / "my 'map'.h5")
    episweep("run", "job.toml")
    (tmp_path / "job.toml").write_text("edited while the tasks wait")

    assert [cluster.run(0, 0), cluster.run(0, 1), cluster.run(1)] == [0, 0, 0]
    assert_same_datasets(tmp_path / "job.h5", folder / "my 'map'.h5")
    assert not list(tmp_path.rglob("oops"))
    episweep.path.unlink()
    assert cluster.run(0, 0) == 127


@pytest.mark.parametrize("limit", ["MaxArraySize = 3",
                                   "MaxArraySize = 99\nSchedulerParameters = a,max_array_tasks=3"])
def test_no_index_exceeds_the_clusters_limit(cluster, episweep, tmp_path, limit,
                                             assert_same_datasets):
    cluster.answer("scontrol", f"echo '{limit}'")
    cluster.submit("--tasks=7", "--throttle=2")
    assert cluster.option("--array") == ["0-2%2", "0-2%2", "0%2", None]
    assert cluster.option("--dependency") == [None, "afterany:101", "afterany:102",
                                              "afterany:101:102:103"]
    for shard in range(7):
        assert cluster.run(*divmod(shard, 3)) == 0
    assert cluster.run(3) == 0
    episweep("run", "job.toml", "-o", "alone.h5")
    assert_same_datasets(tmp_path / "alone.h5", tmp_path / "job.h5")


def test_submitting_again_sends_what_is_neither_finished_nor_queued(cluster):
    cluster.submit("--tasks=6")
    cluster.run(0, 2)
    cluster.answer("squeue", "echo '101 4'; echo '102 N/A'; echo '999 0'")
    assert cluster.submit("--tasks=6").stdout == "103 shards 0-1,3,5\n104 merge\n"
    assert cluster.option("--dependency")[-1] == "afterany:103:101:102"

    cluster.answer("squeue", "echo '101 4'; printf '103 %s\\n' 0 1 3 5; echo '104 N/A'")
    assert cluster.submit("--tasks=6").stdout == ""
    for change in ["--tasks=5"], ["--tasks=6", "--set=replicas=13"]:
        assert "scancel 101 103 104" in cluster.submit(*change, status=2).stderr

    cluster.answer("squeue", "exit 1")
    assert "squeue failed" in cluster.submit("--tasks=6", status=1).stderr


def test_finished_work_is_sent_again_only_for_more_replicas(cluster):
    cluster.submit("--tasks=2")
    cluster.run(0, 0)
    assert cluster.run(1) == 3  # an early, partial result
    cluster.run(0, 1)
    assert cluster.submit("--tasks=2").stdout == "103 merge\n"
    assert cluster.run(2) == 0
    assert "complete already" in cluster.submit("--tasks=2").stderr
    assert cluster.submit("--tasks=2", "--set=replicas=20").stdout == "104 shards 0-1\n105 merge\n"


def test_results_of_something_else_are_refused_at_once(cluster, episweep):
    cluster.submit("--tasks=2")
    cluster.run(0, 1)
    episweep("run", "job.toml", "--set=N=32", "-o", "other.h5")
    for arguments, complaint in [(["--tasks=3"], "--tasks 2"),
                                 (["--tasks=2", "--set=N=65"], "N: 64 -> 65"),
                                 (["--tasks=2", "--set=replicas=5"], "more replicas"),
                                 (["--tasks=2", "-o", "other.h5"], "N: 32 -> 64"),
                                 (["--tasks=2", "-o", "job.toml"], "job.toml")]:
        assert complaint in cluster.submit(*arguments, status=2).stderr
    assert len(cluster.calls("sbatch")) == 2


def test_a_failure_of_sbatch_is_passed_on_and_can_be_made_good(cluster):
    cluster.answer("sbatch",
                   f"[[ $* == *--array* ]] || {{ echo over quota >&2; exit 1; }}\n{NEXT_ID}")
    failed = cluster.submit("--tasks=2", status=1)
    assert failed.stdout == "101 shards 0-1\n" and "over quota" in failed.stderr

    cluster.answer("squeue", "echo '101 0'; echo '101 1'")
    cluster.answer("sbatch", NEXT_ID)
    assert cluster.submit("--tasks=2").stdout == "103 merge\n"
    assert cluster.option("--dependency")[-1] == "afterany:101"


@pytest.mark.parametrize("run, restarts, requeued", [
    ("exit 3", 0, True),
    ("exit 3", 2, False),
    ("exit 0", 0, False),
    ("exit 1", 0, False),
    ("exit 137", 0, False),
    ("kill -TERM $PPID; exit 3", 0, False),
    ("trap 'exit 3' USR1; kill -USR1 $PPID; while :; do sleep 0.05; done", 0, True),
    ("kill -USR1 $PPID; exec sleep 100", 0, True),
])
def test_a_task_requeues_itself_only_when_it_is_out_of_time(cluster, run, restarts, requeued):
    cluster.answer("srun", run)
    cluster.submit("--tasks=4", "--launcher=srun", "--requeues=2")
    cluster.run(0, 3, SLURM_RESTART_COUNT=str(restarts))
    assert cluster.calls("scontrol")[1:] == [["requeue", "101_3"]] * requeued


def test_a_slot_without_progress_is_the_last(cluster, write_job, capfd):
    write_job(ENDLESS)
    cluster.submit("--tasks=1", "--launcher=env")
    cluster.answer("squeue", "echo '7 0:01'")
    assert cluster.run(0, SLURM_JOB_ID="7") == 3
    assert cluster.calls("scontrol")[1:] == [["requeue", "101_0"]]

    (cluster.episweep.folder / "job.shards/shard-0.h5").unlink()
    write_job(LONG_REPLICA, "job.shards/job.toml")
    assert cluster.run(0, SLURM_JOB_ID="7") == 1
    assert len(cluster.calls("scontrol")) == 2
    assert re.search(r"no replica was finished: a replica takes about .* give --time \d+:",
                     capfd.readouterr().err)


def test_the_term_of_scancel_reaches_the_run_as_usr1(cluster):
    cluster.answer("srun", "trap 'exit 3' USR1; kill -TERM $PPID; "
                           "for _ in {1..1200}; do sleep 0.05; done")
    cluster.submit("--tasks=1", "--launcher=srun")
    assert cluster.run(0) == 3


def test_one_rank_runs_as_a_job_step_with_only_its_own_options(cluster):
    cluster.answer("srun", 'echo "${!SLURM_MEM_PER_@}" >"$0.memory"')
    cluster.submit("--tasks=1", "--threads=3")
    cluster.run(0, SLURM_JOB_ID="7", SLURM_MEM_PER_CPU="1", SLURM_MEM_PER_NODE="2")
    assert {"--ntasks=1", "--cpus-per-task=3", "run"} <= set(cluster.calls("srun")[0])
    assert (cluster.tools / "srun.memory").read_text() == "\n"


def test_sbatch_sees_nothing_that_would_override_the_scripts(cluster):
    harmful = ["SBATCH_NO_REQUEUE", "SBATCH_SIGNAL", "SBATCH_OPEN_MODE", "SBATCH_ARRAY_INX",
               "SLURM_JOB_ID", "SLURM_MEM_PER_GPU", "SLURM_RESTART_COUNT", "SLURM_NTASKS_PER_NODE"]
    wanted = ["SBATCH_ACCOUNT", "SLURM_CONF", "PMIX_MCA_gds"]
    cluster.env |= dict.fromkeys(harmful + wanted, "1")
    cluster.answer("sbatch", f'compgen -e >"$0.names"\n{NEXT_ID}')
    assert "SBATCH_SIGNAL is left out" in cluster.submit("--tasks=2").stderr
    seen = (cluster.tools / "sbatch.names").read_text().split()
    assert [name for name in harmful + wanted if name in seen] == wanted


def test_the_queue_is_that_of_the_cluster_that_sbatch_sends_to(cluster):
    cluster.env["SBATCH_CLUSTERS"] = "east,west"
    assert "name one" in cluster.submit("--tasks=1", status=2).stderr
    cluster.env["SBATCH_CLUSTERS"] = "east"
    cluster.submit("--tasks=1")
    cluster.answer("squeue", "[[ $SLURM_CLUSTERS != east ]] || printf '%s\\n' "
                             "'CLUSTER: east' '101 0' '102 N/A'")
    assert cluster.submit("--tasks=1").stdout == ""


def test_an_array_whose_id_was_lost_is_not_sent_twice(cluster):
    cluster.answer("sbatch", "echo 'Socket timed out' >&2; exit 1")
    cluster.submit("--tasks=2", status=1)
    cluster.answer("squeue", f"echo '55 0 {cluster.option('--chdir')[0]}'; echo '56 0 /elsewhere'")
    assert "'scancel 55'" in cluster.submit("--tasks=2", status=2).stderr
    assert len(cluster.calls("sbatch")) == 1


@pytest.mark.parametrize("options, warns", [
    (["--", "-t", "1"], True), (["--time=3000d"], False)])
def test_a_replica_that_outlasts_the_limit_is_foreseen(cluster, write_job, options, warns):
    write_job(LONG_REPLICA)
    log = cluster.submit("--tasks=2", *options).stderr
    assert bool(re.search(r"too short: a replica takes about .* give --time \d+:", log)) == warns


@pytest.mark.parametrize("arguments, complaint", [
    ([], "--tasks"),
    (["--tasks=0"], "--tasks"),
    (["--tasks=1000"], "use fewer tasks"),
    (["--tasks=2", "--time=30"], "--time"),
    (["--tasks=2", "--set=b=2"], "b"),
    (["--tasks=2", "-o", "absent/out.h5"], "no such folder"),
    (["--tasks=2", "second.toml"], "second.toml"),
    (["--tasks=2", "--", "--array=0-9"], "--throttle"),
    (["--tasks=2", "--", "-c4"], "--threads"),
    (["--tasks=2", "--", "--quiet"], "job id"),
    (["--tasks=2", "--", "--qui"], "job id"),
    (["--tasks=2", "--", "-HQ"], "job id"),
    (["--tasks=2", "--", "--test-only"], "--dry-run"),
])
def test_bad_input_submits_nothing(cluster, tmp_path, arguments, complaint):
    assert complaint in cluster.submit(*arguments, status=2).stderr
    assert not cluster.calls("sbatch") and not list(tmp_path.glob("*.shards*"))


@pytest.mark.parametrize("tasks", [1, 3])
def test_a_submission_grows_its_output(cluster, episweep, tmp_path, assert_same_datasets, tasks):
    def submit_and_run(count, *changes):
        cluster.submit(f"--tasks={count}", *changes)
        assert [cluster.run(-2, index) for index in range(count)] == [0] * count
        assert cluster.run(-1) == 0
        return sum(done_in(file) for file in (tmp_path / "job.shards").glob("shard-*.h5"))

    episweep("run", "job.toml")
    assert submit_and_run(2, "--set=mu=[2, 3, 4]") == 2 * 12
    changes = ["--set=mu=[2, 3, 4]", "--set=b=[0.2, 0.4, 0.6]", "--set=replicas=20"]
    assert submit_and_run(tasks, *changes) == 9 * 20 - 6 * 12
    if tasks > 1:
        status = episweep("status", "job.shards", env=cluster.env).stdout
        assert re.search(r"whole job +3 of 3 +100%", status)
    assert submit_and_run(tasks, *changes, "--set=replicas=21") == 9 * 21 - 6 * 12
    episweep("run", "job.toml", *changes, "--set=replicas=21", "-o", "alone.h5")
    assert_same_datasets(tmp_path / "alone.h5", tmp_path / "job.h5")


def test_shards_of_a_smaller_grid_are_kept_until_they_are_merged(cluster, tmp_path):
    cluster.submit("--tasks=2")
    cluster.run(0, 1)
    log = cluster.submit("--tasks=2", "--set=mu=[2, 3, 4]", status=2).stderr
    assert "episweep merge job.shards/*.h5 -o job.h5" in log
    cluster.episweep("merge", "job.shards/shard-1.h5", "-o", "job.h5", status=3)
    cluster.submit("--tasks=2", "--set=mu=[2, 3, 4]", "--dry-run")
    assert (tmp_path / "job.shards/shard-1.h5").exists()
    cluster.submit("--tasks=2", "--set=mu=[2, 3, 4]")
    assert [cluster.run(2, 0), cluster.run(2, 1), cluster.run(3)] == [0, 0, 0]
    assert done_in(tmp_path / "job.h5") == 6 * 12
