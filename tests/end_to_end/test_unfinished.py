"""An unfinished file reports what a complete run of fewer replicas would, and loses no work."""

import shutil

import h5py
import numpy as np
import pytest
from running import ENDLESS, RICH, computing, done_in, finish, wait_until


@pytest.fixture
def assert_fair(episweep, datasets, tmp_path):
    """Checks each point of a file against a complete run of as many replicas as it reports."""
    def check(job, name):
        found = datasets(tmp_path / name)
        for count in np.unique(found["replicas"]):
            here = found["replicas"] == count
            if count == 0:
                assert np.isnan(found["infected"][here]).all()
                continue
            episweep("run", job, f"--set=replicas={count}", "-o", "fewer.h5", "--overwrite")
            for key, expected in datasets(tmp_path / "fewer.h5").items():
                if not key.startswith(("infected", "peak", "duration")):
                    continue
                values = found[key][here]
                if key.endswith("_samples"):
                    assert np.isnan(values[:, count:]).all()
                    values = values[:, :count]
                np.testing.assert_array_equal(values, expected[here], err_msg=key)
        return set(found["replicas"].ravel())
    return check


def reported_in(path):
    if not path.exists():
        return np.zeros(1)
    with h5py.File(path, "r") as file:
        return file["replicas"][()]


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_stopped_run_reports_whole_stages(episweep, write_job, assert_fair, tmp_path, ranks):
    job, result = write_job(ENDLESS), tmp_path / "job.h5"
    with computing(episweep, job, "--checkpoint-every=0.05s", "--threads=3", ranks=ranks) as run:
        wait_until(lambda: reported_in(result).min() > 0, run)
        shutil.copy(result, tmp_path / "checkpoint.h5")
    assert assert_fair(job, "checkpoint.h5") <= {16 << stage for stage in range(20)}


@pytest.mark.light
@pytest.mark.parametrize("ranks", [None, 3])
def test_an_early_merge_goes_back_to_the_slowest_shard(episweep, write_job, assert_fair, tmp_path,
                                                       assert_same_datasets, ranks):
    job = write_job(RICH.replace("replicas = 40", "replicas = 150"))
    episweep("run", job, "--shard=0/2", "-o", "fast.h5", "--threads=1", ranks=ranks)
    episweep("run", job, "--shard=1/2", "-o", "slow.h5", "--set=replicas=40")
    episweep("merge", "fast.h5", "slow.h5", "-o", "early.h5", status=3, ranks=ranks)
    assert assert_fair(job, "early.h5") == {32}
    assert done_in(tmp_path / "early.h5") == sum(done_in(tmp_path / name)
                                                 for name in ("fast.h5", "slow.h5"))

    episweep("run", job, "-o", "early.h5", "--threads=1", ranks=ranks)
    episweep("run", job)
    assert_same_datasets(tmp_path / "job.h5", tmp_path / "early.h5")
    with h5py.File(tmp_path / "job.h5") as plain, h5py.File(tmp_path / "early.h5") as resumed:
        assert resumed.attrs["format_version"] == 1
        assert set(resumed["state"]) == set(plain["state"])


@pytest.mark.light
def test_the_sample_of_format_2_opens_and_resumes(episweep, source, assert_fair, tmp_path,
                                                  assert_same_datasets):
    shutil.copytree(source / "tests/samples/format-2", tmp_path, dirs_exist_ok=True)
    assert assert_fair("job.toml", "unfinished.h5") == {16}
    assert not episweep("export", "unfinished.h5").stderr
    episweep("run", "job.toml", "--shard=1/2", "-o", "new.h5", "--set=replicas=33")
    episweep("merge", "shard.h5", "new.h5", "-o", "early.h5", status=3)
    assert assert_fair("job.toml", "early.h5") <= {32, 33}
    for output in ("unfinished.h5", "job.h5"):
        episweep("run", "job.toml", "-o", output)
    assert_same_datasets(tmp_path / "job.h5", tmp_path / "unfinished.h5")


@pytest.mark.light
def test_an_unfinished_file_of_format_1_is_not_passed_off_as_fair(episweep, source, tmp_path):
    shutil.copytree(source / "tests/samples/format-1", tmp_path, dirs_exist_ok=True)
    for command in ("show", "export", "fit"):
        assert "may favour small outbreaks" in episweep(command, "half-finished.h5").stderr
        assert not episweep(command, "complete.h5").stderr
    episweep("merge", "half-finished.h5", "-o", "merged.h5", status=3)
    assert "no fair sample yet" in episweep("show", "merged.h5").stderr
    assert done_in(tmp_path / "merged.h5") == done_in(tmp_path / "half-finished.h5")


# No case recovers, so every replica takes all its steps.
UNEVEN = """
model = "opinion"
replicas = 100
parameters = { disease = "sis", gamma = 0, N = 20, steps = 200 }
"""


def test_a_large_system_does_not_starve_a_small_one(episweep, write_job, tmp_path):
    with computing(episweep, write_job(UNEVEN), "--set=N=[500000, 20]", "--threads=1",
                   "--checkpoint-every=0.1s") as run:
        wait_until(lambda: reported_in(tmp_path / "job.h5")[-1] == 100, run, patience=30)


def test_a_point_that_held_up_one_run_waits_in_the_next(episweep, write_job, tmp_path):
    words = [write_job(UNEVEN), "--set=steps=[1000000000, 5]", "--threads=1",
             "--checkpoint-every=0.3s"]
    result = tmp_path / "job.h5"
    with computing(episweep, *words) as run:
        wait_until(result.exists, run)
        run.terminate()
        finish(run, 3)
    assert not reported_in(result).any()
    with computing(episweep, *words) as run:
        wait_until(lambda: reported_in(result)[-1] == 100, run, patience=30)
