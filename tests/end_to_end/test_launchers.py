"""What the tasks of mpirun or srun print."""

import re

import pytest
from running import RICH, on_rank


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
    assert done.stderr.count("unknown command 'frobnicate'") == 1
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
