"""Which points run together changes no result. Shards have smaller batches than a whole run."""

import shutil

import pytest

from conftest import SOURCE
from released_jobs import Job

pytestmark = pytest.mark.light

SERIES = "series = true; snapshots = [4]"
JOBS = {
    "rows": Job("zombie", "erdos-renyi", "N = 50; mu = [2, 5]; b = [0.3, 0.8]; f = [0, 0.3]; "
                "dilution = [0, 0.3]; mobility = [0, 0.5]; steps = 20", SERIES),
    "stacks": Job("sirs", "erdos-renyi", "N = 50; mu = { from = 1, to = 30, step = 1 }; c = 0.3; "
                  "waning = 0.1; initial_fraction = [0.1, 0.5]; steps = 20", SERIES),
    "kernels": Job("sir", "square", "L = 12; c = [0.1, 0.3]; initial_count = [1, 2, 9]; "
                   "dilution = [0, 0.1, 0.2]; mobility = [0, 0.5]", "snapshots = [4]"),
    "seeds": Job("zombie", "square", "L = 8; b = 0.8; f = [0, 0.1]; initial_count = [1, 5]; "
                 "steps = 20", SERIES),
}


def merge_shards(episweep, count, first=0):
    for index in range(first, count):
        episweep("run", "job.toml", "--shard", f"{index}/{count}", "-o", f"shard-{index}.h5")
    episweep("merge", *(f"shard-{index}.h5" for index in range(count)), "-o", "merged.h5")
    episweep("run", "job.toml", "-o", "whole.h5")
    return episweep.folder / "whole.h5", episweep.folder / "merged.h5"


@pytest.mark.parametrize("name", JOBS)
def test_starts_and_mobilities_share_batches(episweep, assert_same_datasets, name):
    (episweep.folder / "job.toml").write_text(JOBS[name].text(recording=True))
    assert_same_datasets(*merge_shards(episweep, 2))


def test_a_shard_of_release_1_fits_those_of_today(episweep, assert_same_datasets):
    shutil.copytree(SOURCE / "tests/samples/release-1/shards", episweep.folder, dirs_exist_ok=True)
    assert_same_datasets(*merge_shards(episweep, 3, first=1))
