"""`run` and `plan`: the file, the log, and what is refused."""

import os
import pty
import re
import resource
import subprocess

import h5py
import numpy as np
import pytest
import xarray
from running import ENDLESS, LONG_REPLICA, RICH, computing, done_in, finish, on_rank


@pytest.fixture(scope="module")
def rich(module_episweep):
    (module_episweep.folder / "rich.toml").write_text(RICH)
    assert module_episweep("run", "rich.toml").stdout == ""
    return module_episweep.folder / "rich.h5"


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.light
def test_xarray_finds_labelled_axes(rich):
    with xarray.open_dataset(rich) as result:
        assert result.peak.dims == ("zeta", "L")
        assert result.infected_series_samples.dims == ("zeta", "L", "replica", "t")
        assert result.snapshot_state.dims == ("zeta", "L", "step", "y", "x")
        assert result.zeta.values.tolist() == [0, 10, 30]
        assert result.t.values.tolist() == list(range(13))
        assert (result.replicas == 40).all()
        assert result.infected_series.sel(L=6, t=0).values == pytest.approx(2 / 36)
        assert (result.snapshot_state.sel(L=6, step=0, zeta=0) == 3).sum() == 2
        assert (result.snapshot_state.sel(L=6, x=7) == 255).all()
        assert all(result[name].attrs["long_name"] for name in result.variables)
    assert listing(rich.parent) == ["rich.h5", "rich.toml"]


@pytest.mark.light
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["peak", "duration", "infected_series"])
def test_means_and_errors_are_those_of_the_samples(rich, name):
    with xarray.open_dataset(rich) as result:
        samples = result[name + "_samples"]
        count = samples.count("replica")
        np.testing.assert_allclose(result[name], samples.mean("replica"), rtol=1e-9)
        np.testing.assert_allclose(result[name + "_stderr"],
                                   samples.std("replica", ddof=1) / np.sqrt(count), atol=1e-9)
        if name == "duration":
            assert (result.duration_count == count).all() and (count < 40).any()


def test_h5dump_reads_the_file(rich, require):
    require("h5dump")
    dump = subprocess.run(["h5dump", rich], capture_output=True, text=True, check=True)
    assert 'DATASET "peak_stderr"' in dump.stdout and not dump.stderr


@pytest.mark.light
def test_the_file_alone_can_rerun_its_job(episweep, rich, write_job, assert_same_datasets):
    with h5py.File(rich) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == (b"episweep", 1)
        job = write_job(file.attrs["job"].decode())
    assert "gamma = 0.26" in job.read_text()
    episweep("run", job)
    assert_same_datasets(rich, job.with_suffix(".h5"))


@pytest.mark.light
@pytest.mark.parametrize("grid", [["L=[6, 9]"], ["L=6", "zeta=[1, 2]"], ["L=6", "zeta=1"]])
def test_ranks_that_own_few_points_or_none(episweep, write_job, assert_same_datasets, tmp_path,
                                           grid):
    arguments = ["run", write_job(RICH), *(f"--set={setting}" for setting in grid)]
    episweep(*arguments, "-o", "alone.h5")
    log = episweep(*arguments, "-o", "the user's: ranks.h5", ranks=4).stderr
    assert_same_datasets(tmp_path / "alone.h5", tmp_path / "the user's: ranks.h5")
    assert all("[rank 0]" in line for line in log.splitlines())
    assert listing(tmp_path) == ["alone.h5", "job.toml", "the user's: ranks.h5"]


def test_progress_is_plain_lines_in_a_log(episweep, write_job):
    with computing(episweep, write_job(ENDLESS), "--threads", 1) as process:
        assert re.fullmatch(r"info: 0\.0% in .* s, ETA \d.*\n", process.stderr.readline())


def test_progress_is_a_bar_on_a_terminal(episweep, write_job):
    screen, terminal = pty.openpty()
    with episweep.start("run", write_job(ENDLESS), "--threads", 1, stderr=terminal,
                        env={"TERM": "xterm"}) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"ETA" not in shown:
                shown += os.read(screen, 4096)
        finally:
            process.kill()
            os.close(screen)
    assert re.search(rb"\r\[-+\] 0\.0% in [^\n]*ETA", shown)


def test_it_runs_alone_in_an_interactive_slurm_shell(episweep, write_job):
    shell = {"SLURM_STEP_NUM_TASKS": "8", "SLURM_PROCID": "0", "SLURM_PTY_PORT": "1"}
    assert "on 1 rank" in episweep("run", write_job(RICH), env=shell).stderr


def test_a_job_longer_than_an_ordinary_attribute(episweep, write_job, tmp_path):
    values = [(i / 5000) ** 1.5 for i in range(5000)]
    job = write_job(RICH.replace("[0, 10, 30]", str(values)).split("[record]")[0])
    for replicas in (1, 2):
        episweep("run", job, "--set=L=3", f"--set=replicas={replicas}", ranks=2)
    with xarray.open_dataset(tmp_path / "job.h5") as result:
        assert result.zeta.values.tolist() == values and len(result.attrs["job"]) > 1 << 16
        assert (result.replicas == 2).all()


@pytest.mark.light
def test_a_flood_of_messages_stays_within_the_buffers_of_mpi(episweep):
    """Open MPI 5.0.7 hangs or crashes once all 512 of a rank's buffers are in use."""
    episweep.path = episweep.path.parent / "tests/flood_channel"
    assert 0 < int(episweep(ranks=3).stdout) <= 128


def test_a_model_warns_once(episweep, write_job):
    log = episweep("run", write_job(RICH), "--quiet", ranks=2).stderr
    assert len(log.splitlines()) == 1 and "cut off" in log


@pytest.mark.light
@pytest.mark.parametrize("arguments, complaint", [
    (["--set=zta=1"], "did you mean 'zeta'"),
    (["--set=gamma=1.5"], "gamma"),
    (["--threads", "0"], "--threads"),
    (["--shard", "4/4"], "the last is 3/4"),
    (["--shard", "1"], "write I/K"),
    (["--time-limit", "30"], "--time-limit"),
    (["--simd", "abacus"], "scalar"),
    (["-o", "no/folder/out.h5"], "cannot write there"),
    (["-o", "job.toml/out.h5"], "cannot write there"),
    (["-o", "."], "ordinary file"),
    (["-o", ""], "-o"),
    (["-o", "job.toml", "--overwrite"], "that is the job file"),
    (["--set=replicas=1e9", "--set=steps=1e6"], "of memory"),
])
def test_bad_input_is_refused_before_any_computing(episweep, write_job, tmp_path, arguments,
                                                   complaint):
    log = episweep("run", write_job(RICH), *arguments, status=2).stderr
    assert complaint in log and len(log.splitlines()) == 1
    assert listing(tmp_path) == ["job.toml"]
    assert (tmp_path / "job.toml").read_text() == RICH


@pytest.mark.parametrize("arguments, complaint", [
    (["--set=zta=1"], "did you mean 'zeta'"),
    (["-o", "no/folder/out.h5"], "cannot write there"),
    (["--set=replicas=1e9", "--set=steps=1e6"], "of memory"),
])
def test_a_refusal_comes_once_on_many_ranks(episweep, write_job, arguments, complaint):
    log = episweep("run", write_job(RICH), *arguments, ranks=3, status=2).stderr
    assert log.count(complaint) == 1


def test_a_limit_on_memory_is_respected(episweep, write_job):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    log = episweep("run", write_job(RICH), "--set=replicas=5e6", preexec_fn=limit, status=2).stderr
    assert "of memory" in log and "record less" in log

    # Every point of this is wrong, which shows that none was looked at.
    write_job('model = "sir"\nnetwork = "ring"\nparameters = {c = 1, N = 9, initial_count = 10}')
    assert "initial_count" in episweep("run", "job.toml", status=2).stderr
    log = episweep("run", "job.toml", "--set=b=0:0.9999998:1e-7", preexec_fn=limit, status=2).stderr
    assert "the sums at the grid's points take" in log


def test_a_file_that_one_rank_lacks_ends_them_all(episweep, write_job, tmp_path):
    write_job(RICH)
    (tmp_path / "elsewhere").mkdir()
    log = episweep("run", "job.toml", ranks=3, prefix=on_rank(2, "cd elsewhere"), status=2).stderr
    assert len(re.findall(r"rank 2 on .*job\.toml", log)) == 1


def test_ranks_that_were_given_different_shards_are_refused(episweep, write_job):
    log = episweep("run", write_job(RICH), ranks=2, prefix=on_rank(1, 'set -- "$@" --shard=1/2'),
                   status=2).stderr
    assert log.count("not that of rank 0") == 1


@pytest.mark.light
@pytest.mark.parametrize("ranks", [None, 3])
def test_an_error_in_a_model_ends_all_ranks_and_keeps_their_work(episweep, write_job, tmp_path,
                                                                 ranks):
    job = write_job('model = "coin"\nreplicas = 1e9\n[parameters]\np = [0.2, 0.7]\nfails_at = 5000')
    episweep.path = episweep.path.parent / "tests/episweep_with_coin"
    log = episweep("run", job, ranks=ranks, status=1).stderr
    assert log.count("the coin rolled away") == 1
    assert done_in(tmp_path / "job.h5") > 0
    assert listing(tmp_path) == ["job.h5", "job.toml"]


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors")
@pytest.mark.parametrize("binding, threads, warned",
                         [("hwthread", ["--threads=2"], True), ("hwthread", [], True),
                          ("hwthread", ["--threads=1"], False), ("none", ["--threads=2"], False)])
def test_a_binding_that_cramps_the_threads(episweep, write_job, binding, threads, warned):
    launcher = ["mpirun", "-np", 1, "--bind-to", binding]
    log = episweep("run", write_job(RICH), *threads, prefix=launcher).stderr
    assert ("--bind-to none" in log) == warned


@pytest.mark.light
def test_a_result_is_replaced_only_on_request(episweep, write_job, tmp_path, datasets):
    job, result = write_job(RICH), tmp_path / "job.h5"
    episweep("run", job)
    before = result.read_bytes()
    assert "complete already" in episweep("run", job).stderr
    assert "--overwrite" in episweep("run", job, "--set=L=7", status=2).stderr
    assert result.read_bytes() == before
    episweep("run", job, "--set=L=7", "--overwrite")
    assert datasets(result)["peak"].shape == (3,)


@pytest.mark.light
def test_a_second_run_leaves_the_first_alone(episweep, write_job, tmp_path):
    job = write_job(LONG_REPLICA)
    (tmp_path / "link.h5").symlink_to("job.h5")
    with computing(episweep, job, "--threads", 1) as first:
        for more in ([], ["--overwrite"], ["-o", "link.h5"]):
            log = episweep("run", job, *more, status=2).stderr
            assert f"another run is writing it (process {first.pid}" in log
        first.terminate()
        finish(first, 3)


def test_plan_tells_the_size_and_writes_nothing(episweep, rich, write_job, tmp_path):
    plan = episweep("plan", write_job(RICH), "--threads", 4).stdout
    assert "6 points" in plan and "zeta: 3 values from 0 to 30" in plan
    assert re.search(r"work units +240\b", plan)
    assert re.search(r"memory +about \d+ MB .* 4 threads", plan)
    assert re.search(r"core-hours +about \S+, from 240 units", plan)
    assert 0.5 < 1000 * int(re.search(r"file +about (\d+) kB", plan)[1]) / rich.stat().st_size < 2
    assert listing(tmp_path) == ["job.toml"]
    assert "did you mean 'zeta'" in episweep("plan", "job.toml", "--set=zta=1", status=2).stderr
