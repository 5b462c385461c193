"""Files of format 1 stay good: they open, resume and merge, and their job gives them again."""

import shutil

import h5py
import numpy as np
import pytest
import xarray

pytestmark = pytest.mark.light


@pytest.fixture(autouse=True)
def samples(source, tmp_path):
    shutil.copytree(source / "tests/samples/format-1", tmp_path, dirs_exist_ok=True)


@pytest.fixture
def assert_complete(assert_same_datasets, tmp_path):
    return lambda name: assert_same_datasets(tmp_path / "complete.h5", tmp_path / name)


def test_they_open(episweep, tmp_path):
    table = episweep("status", "complete.h5", "half-finished.h5").stdout
    assert "100%" in table and "50.0%" in table
    with xarray.open_dataset(tmp_path / "half-finished.h5") as result:
        assert result.attrs["format_version"] == 1
        assert result.infected_series.sel(t=0).values == pytest.approx([2 / 25] * 3)


def test_the_job_gives_the_same_result_today(episweep, assert_complete):
    episweep("run", "job.toml", "-o", "today.h5")
    assert_complete("today.h5")


def test_a_half_finished_file_resumes(episweep, assert_complete):
    assert "50.0% done" in episweep("run", "job.toml", "-o", "half-finished.h5").stderr
    assert_complete("half-finished.h5")


def test_a_complete_file_takes_more_replicas(episweep, assert_complete):
    for output in ("complete.h5", "today.h5"):
        episweep("run", "job.toml", "--set=replicas=11", "-o", output)
    assert_complete("today.h5")


def test_an_old_shard_merges_with_a_new_one(episweep, assert_complete):
    episweep("run", "job.toml", "--shard=0/2", "-o", "new.h5")
    episweep("merge", "new.h5", "shard.h5", "-o", "merged.h5")
    assert_complete("merged.h5")


def test_the_sums_are_as_the_manual_describes_them(tmp_path):
    with h5py.File(tmp_path / "complete.h5") as file:
        scale = 2 ** int(file["state/fraction_bits"][0])
        values = [round(value * scale) for value in file["infected_samples"][1]]
        words = file["state/sums"][1, 0].astype("<u8").tobytes()
        assert any(values)
        assert [int.from_bytes(part, "little") for part in (words[:8], words[8:24], words[24:])] \
            == [8, sum(values), sum(value * value for value in values)]
        np.testing.assert_array_equal(file["state/replica_ranges"], [[0, 0, 8]])
