"""--shard, `merge` and `status`."""

import re
import shutil

import pytest
from running import ENDLESS, RICH, computing, done_in, wait_until

pytestmark = pytest.mark.light


@pytest.fixture(scope="module")
def made(module_episweep):
    """A folder with a job, its result, and its four shards."""
    (module_episweep.folder / "job.toml").write_text(RICH)
    module_episweep("run", "job.toml", "-o", "whole.h5")
    for index in range(4):
        module_episweep("run", "job.toml", "--shard", f"{index}/4")
    return module_episweep.folder


@pytest.fixture
def shards(made, tmp_path):
    shutil.copytree(made, tmp_path, dirs_exist_ok=True)
    return [f"job.shard-{index}-of-4.h5" for index in range(4)]


@pytest.fixture
def assert_whole(assert_same_datasets, tmp_path):
    return lambda name: assert_same_datasets(tmp_path / "whole.h5", tmp_path / name)


def test_every_shard_has_some_of_every_point(shards, datasets, tmp_path):
    for shard in shards:
        assert (datasets(tmp_path / shard)["replicas"] == 10).all()


@pytest.mark.parametrize("ranks", [None, 2])
def test_merged_shards_are_the_whole(episweep, shards, assert_whole, ranks):
    episweep("merge", *reversed(shards), "-o", "out.h5", ranks=ranks)
    assert_whole("out.h5")
    assert "complete already" in episweep("run", "job.toml", "-o", "out.h5").stderr


def test_more_shards_than_replicas(episweep, write_job, assert_same_datasets, tmp_path):
    one_point = ["run", write_job(RICH), "--set=L=6", "--set=zeta=0", "--set=replicas=2"]
    episweep(*one_point, "-o", "whole.h5")
    for index in range(3):
        episweep(*one_point, "--shard", f"{index}/3", "-o", f"{index}.h5")
    episweep("merge", "0.h5", "1.h5", "2.h5", "-o", "out.h5")
    assert_same_datasets(tmp_path / "whole.h5", tmp_path / "out.h5")


def test_no_replica_counts_twice(episweep, shards, assert_whole):
    episweep("run", "job.toml", "--shard=1/4", "--set=replicas=9", "-o", "old.h5")
    episweep("merge", "old.h5", shards[2], "-o", "early.h5", status=3)
    episweep("merge", "old.h5", "early.h5", *shards, shards[0], "-o", "out.h5")
    assert_whole("out.h5")
    episweep("merge", shards[3], "whole.h5", "-o", "again.h5")
    assert_whole("again.h5")


def test_files_that_overlap_in_part_are_refused(episweep, shards, tmp_path):
    episweep("run", "job.toml", "--shard=0/3", "-o", "third.h5")
    log = episweep("merge", shards[0], "third.h5", "-o", "out.h5", status=2).stderr
    assert "third.h5" in log and "would count twice" in log
    assert not (tmp_path / "out.h5").exists()


def test_a_shard_of_another_job_is_refused(episweep, shards):
    episweep("run", "job.toml", "--shard=3/4", "--set=seed=2", "-o", "other.h5")
    log = episweep("merge", *shards[:3], "other.h5", "-o", "out.h5", status=2).stderr
    assert "other.h5" in log and "seed: 2 -> 1" in log


def test_an_early_look_names_what_is_missing(episweep, shards, assert_whole, datasets, tmp_path):
    log = episweep("merge", shards[1], "-o", "out.h5", status=3).stderr
    assert "missing: shards 0, 2-3 of 4" in log and "25.0% done" in log
    assert (datasets(tmp_path / "out.h5")["replicas"] == 10).all()

    shutil.copy(tmp_path / "out.h5", tmp_path / "continued.h5")
    episweep("run", "job.toml", "-o", "continued.h5")
    assert_whole("continued.h5")
    episweep("merge", *shards, "-o", "out.h5")
    assert_whole("out.h5")


def test_a_shard_with_fewer_replicas_is_named(episweep, shards):
    episweep("run", "job.toml", "--shard=0/4", "--set=replicas=20", "-o", "short.h5")
    log = episweep("merge", "short.h5", *shards[1:], "-o", "out.h5", status=3).stderr
    assert "short.h5 (shard 0/4) was run with 20 replicas, not 40" in log


def test_a_merge_loses_nothing_unless_told_to(episweep, shards, assert_whole, tmp_path):
    assert "--overwrite" in episweep("merge", *shards[:3], "-o", "whole.h5", status=2).stderr
    assert "--overwrite" in episweep("merge", *shards, "-o", "job.toml", status=2).stderr
    assert "shard 0/4" in episweep("merge", *shards, "-o", shards[0], status=2).stderr
    assert done_in(tmp_path / "whole.h5") == 240
    episweep("merge", *shards[:3], "-o", "whole.h5", "--overwrite", status=3)
    assert done_in(tmp_path / "whole.h5") == 180


def test_status_of_shards_and_of_the_whole(episweep, shards):
    table = episweep("status", *shards[:3]).stdout
    assert re.search(r"shard-1-of-4.h5 +1/4 +100% +complete", table)
    assert re.search(r"whole job +3 of 4 +75.0% +stopped .* unknown", table)
    assert "missing: shard 3 of 4" in table
    assert re.search(r"whole job +4 of 4 +100% +complete", episweep("status", *shards).stdout)


def test_status_goes_on_past_a_bad_file(episweep, shards):
    done = episweep("status", "job.toml", "absent.h5", "whole.h5", status=2)
    assert "job.toml: not an episweep result" in done.stderr and "absent.h5" in done.stderr
    assert re.search(r"whole.h5 +- +100% +complete", done.stdout)


def test_reading_a_file_while_it_is_written(episweep, write_job, tmp_path):
    job, result = write_job(ENDLESS), tmp_path / "job.h5"
    with computing(episweep, job, "--checkpoint-every=0.02s", "--threads=1") as process:
        wait_until(lambda: done_in(result) > 0, process)
        for _ in range(10):
            assert re.search(r"0.0% +running +\S+ s +\d", episweep("status", result).stdout)
        assert "is only 0.0% done" in episweep("merge", result, "-o", "look.h5", status=3).stderr
        assert process.poll() is None
    assert "stopped" in episweep("status", result).stdout
