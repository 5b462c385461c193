"""What the tasks of mpirun or srun print, and what becomes of a run when one of them freezes."""

import contextlib
import os
import re
import signal
import time

import pytest
from running import (ENDLESS, RICH, computing, done_in, enough_replicas, finish, mpirun_is_mpichs,
                     on_rank, ranks_of, wait_until)


@pytest.fixture(scope="module")
def result(module_episweep):
    (module_episweep.folder / "job.toml").write_text(RICH)
    module_episweep("run", "job.toml")
    return module_episweep.folder / "job.h5"


@pytest.mark.light
@pytest.mark.parametrize("command, file", [("export", "missing.h5"), ("run", "missing.toml")])
def test_a_lone_task_says_why_it_fails_whatever_its_rank(episweep, command, file):
    assert file in episweep(command, file, env={"SLURM_PROCID": "1"}, status=2).stderr


@pytest.mark.light
def test_a_lone_task_prints_whatever_its_rank(episweep, result):
    assert (episweep("export", result, env={"SLURM_PROCID": "1"}).stdout
            == episweep("export", result).stdout)


def test_a_rank_that_fails_alone_says_why(episweep, result):
    elsewhere = on_rank(1, 'set -- "$1" export missing.h5')
    log = episweep("export", result, ranks=2, prefix=elsewhere, status=2).stderr
    assert re.search(r"\[rank 1\] error: missing\.h5", log)


@pytest.mark.light
def test_help_is_printed_once(episweep):
    assert episweep("--help", ranks=3).stdout.count("Usage:") == 1


@pytest.mark.light
def test_bad_usage_is_reported_once(episweep):
    done = episweep("frobnicate", ranks=3, status=2)
    copies = 3 if mpirun_is_mpichs() else 1  # which lets the others run on after one has failed
    assert done.stderr.count("unknown command 'frobnicate'") == copies
    assert done.stdout == ""


def test_export_and_plan_print_once(episweep, result):
    done = episweep("export", result, ranks=3)
    assert done.stdout == episweep("export", result).stdout
    assert done.stderr.count("only rank 0 prints") == 1
    assert episweep("plan", result.with_suffix(".toml"), ranks=3).stdout.count("core-hours") == 1


@pytest.mark.parametrize("script", ['exec "$@" > own.csv', '"$@" | cat > own.csv; exit'])
def test_a_task_with_an_output_of_its_own_fills_it(episweep, result, tmp_path, script):
    done = episweep("export", result, ranks=2, prefix=on_rank(1, script))
    assert (tmp_path / "own.csv").read_text() == done.stdout != ""


def test_a_frozen_rank_is_named_and_ends_a_run_that_is_due_to_stop(episweep, write_job, tmp_path,
                                                                   assert_same_datasets):
    """Each case waits for half a minute, so they run side by side."""
    job = write_job(ENDLESS)
    cases = {"limit": (1, ["--time-limit=25s"]), "signal": (0, []), "thaw": (1, [])}
    runs, victims, saved = {}, {}, {}
    with contextlib.ExitStack() as stack:
        for name, (rank, options) in cases.items():
            runs[name] = stack.enter_context(computing(
                episweep, job, "-o", name, "--threads=1", "--checkpoint-every=1s", *options,
                ranks=2))
            wait_until(lambda: done_in(tmp_path / name) > 0, runs[name])
            victims[name] = ranks_of(runs[name])[rank]
            os.kill(victims[name], signal.SIGSTOP)
            saved[name] = done_in(tmp_path / name)
        os.kill(ranks_of(runs["signal"])[1], signal.SIGUSR1)

        assert any(re.search("warning: rank 1 on .* has been silent", line)
                   for line in runs["thaw"].stderr)
        for name in ("limit", "signal"):
            log = finish(runs[name], 1)
            assert re.search(f"error: rank {cases[name][0]} on .* silent .* last saved", log)

        time.sleep(3)  # it is now as long silent as they were, but has no reason to stop
        os.kill(victims["thaw"], signal.SIGCONT)
        assert any(re.search("rank 1 on .* goes on", line) for line in runs["thaw"].stderr)
        wait_until(lambda: done_in(tmp_path / "thaw") > saved["thaw"], runs["thaw"])
        runs["thaw"].send_signal(signal.SIGUSR1)
        finish(runs["thaw"], 3)

    assert all(done_in(tmp_path / name) >= saved[name] for name in cases)
    replicas = enough_replicas(tmp_path / "limit")
    episweep("run", job, "--set", replicas, "-o", "limit")
    episweep("run", job, "--set", replicas, "-o", "unbroken")
    assert_same_datasets(tmp_path / "unbroken", tmp_path / "limit")
    assert not (tmp_path / "limit.tmp").exists() and not (tmp_path / "thaw.tmp").exists()
