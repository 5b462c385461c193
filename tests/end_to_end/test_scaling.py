"""`episweep scaling`: what it runs and writes. How fast that is, is no matter for a test."""

import csv
import os
import signal

import pytest

JOB = """
model = "zombie"
network = "erdos-renyi"
replicas = 6
[parameters]
b = [0.2, 0.6]
mu = [2, 4]
N = 64
steps = 20
"""


@pytest.fixture
def table(write_job, tmp_path):
    """Reads columns of the table that the job's study leaves."""
    write_job(JOB)

    def read(*columns):
        with open(tmp_path / "job.scaling.csv") as file:
            return [" ".join(row[column] for column in columns) for row in csv.DictReader(file)]
    return read


def on_processors(count):
    allowed = sorted(os.sched_getaffinity(0))
    if len(allowed) < count:
        pytest.skip(f"needs {count} processors")
    return ["taskset", "--cpu-list", ",".join(map(str, allowed[:count]))]


def test_starts_its_ranks_and_leaves_a_table_and_a_plot(episweep, table, tmp_path):
    done = episweep("scaling", "job.toml", "--ranks=3", "--threads=2", "--set=replicas=5")
    assert table("scaling", "ranks", "threads", "replicas", "repeats") == [
        "strong 1 1 5 3", "strong 1 2 5 3", "strong 3 1 5 3", "strong 3 2 5 3",
        "weak 1 1 5 3", "weak 1 2 10 3", "weak 3 1 15 3", "weak 3 2 30 3"]
    assert len(done.stdout.splitlines()) == 9 and "serial fraction" in done.stdout
    assert (tmp_path / "job.scaling.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.light
def test_marks_threads_that_share_a_processor(episweep, table):
    done = episweep("scaling", "job.toml", "--threads=1,2", "--plot=none", prefix=on_processors(1))
    assert table("threads", "oversubscribed") == 2 * ["1 false", "2 true"]
    assert done.stdout.count("oversubscribed") == 2


def test_under_a_launcher_it_goes_up_to_all_ranks_and_processors(episweep, table):
    episweep("scaling", "job.toml", "--repeats=1", "--plot=none", ranks=3, prefix=on_processors(2))
    assert table("ranks", "threads", "oversubscribed") == 2 * [
        "1 1 false", "1 2 false", "2 1 false", "3 1 true"]


def test_a_long_job_is_cut_short(episweep, table):
    episweep("scaling", "job.toml", "--set=replicas=1e9", "--duration=0.1s", "--threads=1",
             "--repeats=1", "--plot=none")
    assert 1 <= int(table("replicas")[0]) < 10**7


def test_the_table_outlives_a_missing_python(episweep, table):
    done = episweep("scaling", "job.toml", "--threads=1", env={"EPISWEEP_PYTHON": "/bin/false"})
    assert "there is no plot" in done.stderr and table("speed_up") == ["1", "1"]


def test_a_signal_keeps_what_was_timed(episweep, table, tmp_path):
    with episweep.start("scaling", "job.toml", "--set=replicas=1e6", "--duration=0.2s",
                        "--threads=1", "--repeats=1000") as process:
        next(line for line in process.stderr if "round 1 of" in line)
        process.send_signal(signal.SIGTERM)
        process.communicate(timeout=120)
    assert process.returncode == 1 and 1 <= int(table("repeats")[0]) < 1000
    assert len(list(tmp_path.iterdir())) == 2


def test_more_ranks_than_were_launched_are_refused_once(episweep, table):
    refused = episweep("scaling", "job.toml", "--ranks=4", ranks=2, status=2)
    assert refused.stderr.count("started only 2 ranks") == 1


@pytest.mark.light
@pytest.mark.parametrize("option, complaint", [
    ("--threads=1,,2", "--threads"), ("--ranks=0", "--ranks"), ("--repeats=0", "--repeats"),
    ("--output=job.toml", ".csv"), ("--output=absent/a.csv", "cannot write"),
    ("--plot=a.jpg", ".png"), ("--plot=absent/a.png", "cannot write")])
def test_bad_input_is_refused_before_any_run(episweep, table, option, complaint):
    refused = episweep("scaling", "job.toml", option, status=2)
    assert complaint in refused.stderr and "round" not in refused.stderr
