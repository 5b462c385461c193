"""A result that grows is the result of its new job, and only what is new is computed."""

import csv
import io
import re
import shutil

import h5py
import numpy as np
import pytest
from running import RICH, computing, done_in, wait_until

SIR = """
model = "sir"
network = "erdos-renyi"
replicas = 20

[parameters]
b = [0.5, 0.1, 0.3]
c = 0.2
immune = 0.1
N = 50
mu = [2, 4]
steps = 6

[record]
series = true
samples = true
snapshots = [2]
"""
WIDER = ["b=[{from = 0.1, to = 0.5, step = 0.1}, 0.35]", "mu=[2, 3, 4]", "replicas=37"]


def sets(changes):
    return [f"--set={change}" for change in changes]


@pytest.fixture
def assert_afresh(episweep, assert_same_datasets):
    """Checks a result, with its job and its sums, against a new run of job.toml."""
    def check(name, changes):
        episweep("run", "job.toml", *sets(changes), "-o", "afresh.h5", "--overwrite")
        paths = episweep.folder / "afresh.h5", episweep.folder / name
        assert_same_datasets(*paths)
        with h5py.File(paths[0]) as afresh, h5py.File(paths[1]) as grown:
            assert dict(grown.attrs) == dict(afresh.attrs)
            assert grown["state"].keys() == afresh["state"].keys()
            for key, values in afresh["state"].items():
                np.testing.assert_array_equal(grown["state"][key], values, err_msg=key)
    return check


@pytest.mark.parametrize("before, after", [
    ([], WIDER),
    ([], ["b=[0.1, 0.3, 0.5]"]),
    ([], ["steps=[3, 6, 11]", "N=[50, 70]"]),
    ([], ["immune=[0, 0.1]", "immunization=[hubs, random]"]),
    (["independent=true"], ["c=[0.2, 0.4]", "seed=[2, 1]", "update=[continuous, synchronous]"]),
    (["update=continuous", "observables=recovered,variability,peak"],
     ["update=[sequential, continuous]", "steps=[6, 9]"]),
    (["update=[continuous, sequential]"], ["replicas=21"]),
    (["b=0.3"], ["points.b=[0.9, 0.3, 0.3]", "points.c=[0.2, 0.1, 0.2]"]),
    (["points.b=[0.3, 0.1]", "points.mu=[2, 4]"], ["b=[0.1, 0.3]", "mu=[4, 2]"])])
def test_a_grown_file_is_the_job_run_afresh(episweep, write_job, assert_afresh, before, after):
    write_job(SIR)
    episweep("run", "job.toml", *sets(before))
    kept = done_in(episweep.folder / "job.h5")
    log = episweep("run", "job.toml", *sets(before + after)).stderr
    share = float(re.search(r"([\d.]+)% done", log)[1])
    assert share == pytest.approx(100 * kept / done_in(episweep.folder / "job.h5"), abs=0.1)
    assert_afresh("job.h5", before + after)


def test_old_points_are_not_computed_again(episweep, write_job):
    """A mark in the sum of squares of an old point shows in its error after growing."""
    write_job(SIR)
    episweep("run", "job.toml")
    with h5py.File(episweep.folder / "job.h5", "r+") as file:
        file["state/sums"][0, 0, 0, 5] += np.uint64(1000)
    episweep("run", "job.toml", *sets(WIDER))
    with h5py.File(episweep.folder / "job.h5") as file:
        assert np.argwhere(file["susceptible_stderr"][()] > 1).tolist() == [[5, 0]]


def test_on_several_ranks(episweep, write_job, assert_afresh):
    write_job(RICH)
    changes = ["L=[9, 5, 6]", "zeta=0:30:10", "steps=[12, 15]", "replicas=45"]
    episweep("run", "job.toml", ranks=2)
    episweep("run", "job.toml", *sets(changes), "--threads=1", ranks=3)
    assert_afresh("job.h5", changes)


@pytest.mark.parametrize("name", ["complete.h5", "half-finished.h5"])
def test_a_file_of_release_1(episweep, source, assert_afresh, name):
    for file in ("job.toml", name):
        shutil.copy(source / "tests/samples/format-1" / file, episweep.folder)
    episweep("run", "job.toml", "--set=seed=[7, 1]", "-o", name)
    assert_afresh(name, ["seed=[7, 1]"])


def test_kills_lose_nothing(episweep, write_job, assert_afresh, datasets):
    write_job(SIR.replace("samples = true", "").replace("replicas = 20", "replicas = 300"))
    changes = [*WIDER[:2], "N=[50, 400]", "replicas=1500"]
    result = episweep.folder / "job.h5"
    episweep("run", "job.toml")
    for _ in range(3):
        done = done_in(result)
        with computing(episweep, "job.toml", *sets(changes), "--threads=1",
                       "--checkpoint-every=0.005s") as process:
            wait_until(lambda: done_in(result) > done, process)
            process.kill()
        assert (datasets(result)["replicas"][[0, 2, 5], 0][:, [0, 2]] >= 300).all()
    episweep("run", "job.toml", *sets(changes))
    assert_afresh("job.h5", changes)


@pytest.mark.parametrize("change, message", [
    ("b=[0.1, 0.2, 0.3]", "drops the point with b = 0.5, mu = 2"),
    ("c=[0.1, 0.3]", "c: 0.2 -> [0.1, 0.3]"),
    ("update=[sequential]", "update = synchronous"),
    ("mu=2", "drops the point with b = 0.5, mu = 4")])
def test_a_job_that_drops_a_point_is_refused(episweep, write_job, change, message):
    write_job(SIR)
    episweep("run", "job.toml")
    before = (episweep.folder / "job.h5").read_bytes()
    for command in ("run", "plan"):
        log = episweep(command, "job.toml", "--set", change, "-o", "job.h5", status=2).stderr
        assert message in log and "--overwrite" in log
    assert (episweep.folder / "job.h5").read_bytes() == before


def test_plan_says_what_is_left(episweep, write_job):
    write_job(SIR)
    episweep("run", "job.toml")
    assert "left        nothing" in episweep("plan", "job.toml", "-o", "job.h5").stdout
    plan = episweep("plan", "job.toml", "-o", "job.h5", *sets(WIDER)).stdout
    assert "18.0% of the job, at 6 points" in plan
    assert "12 new points, and more replicas at 6 points" in plan


def run_shards(episweep, indices, changes):
    for index in indices:
        episweep("run", "job.toml", *sets(changes), f"--shard={index}/3", "-o", f"{index}.h5")


def test_shards_grow_and_still_fit_together(episweep, write_job, assert_afresh):
    write_job(SIR)
    grown = ["N=[40, 50, 60]", *WIDER]
    run_shards(episweep, range(3), ["N=[50, 60]"])
    episweep("merge", "0.h5", "1.h5", "2.h5", "-o", "out.h5")
    run_shards(episweep, range(2), grown)
    log = episweep("merge", "2.h5", "0.h5", "1.h5", "-o", "early.h5", status=3).stderr
    assert "2.h5 (shard 2/3)" in log
    run_shards(episweep, [2], grown)
    run_shards(episweep, range(3), [*grown, "replicas=41"])
    episweep("merge", "0.h5", "1.h5", "2.h5", "-o", "out.h5")
    assert_afresh("out.h5", [*grown, "replicas=41"])


def test_run_fills_the_gaps_between_shards_of_different_pasts(episweep, write_job, assert_afresh):
    write_job(SIR)
    run_shards(episweep, range(2), [])
    run_shards(episweep, range(3), ["N=[30, 40, 50]"])
    log = episweep("merge", "0.h5", "1.h5", "2.h5", "-o", "out.h5", status=3).stderr
    assert "do not fit together" in log
    episweep("run", "job.toml", "--set=N=[30, 40, 50]", "-o", "out.h5")
    assert_afresh("out.h5", ["N=[30, 40, 50]"])


@pytest.mark.parametrize("first, second, joined", [
    (["b=[0.5, 0.1]"], ["b=[0.1, 0.3]"], ["b=[0.1, 0.3, 0.5]"]),
    (["steps=4"], ["steps=6"], ["b=[0.1, 0.3, 0.5]", "steps=[4, 6]"]),
    (["b=0.1", "immune=0.3"], ["b=0.1"], ["b=0.1", "immune=[0.1, 0.3]"]),
    (["b=0.1", "update=continuous"], ["b=0.1"], ["b=0.1", "update=[synchronous, continuous]"]),
    (["points.b=[0.4]", "points.c=[0.1]"], ["b=[0.1, 0.2]"],
     ["points.b=[0.4, 0.1, 0.2]", "points.c=[0.1, 0.2, 0.2]"]),
    (["b=0.1"], [], [])])
def test_merge_joins_grids(episweep, write_job, assert_afresh, first, second, joined):
    write_job(SIR)
    episweep("run", "job.toml", *sets(first), "-o", "first.h5")
    episweep("run", "job.toml", *sets(second), "-o", "second.h5")
    episweep("merge", "first.h5", "second.h5", "-o", "first.h5")
    assert_afresh("first.h5", joined)


def test_a_joined_grid_may_have_points_that_no_file_has(episweep, write_job, assert_afresh,
                                                        datasets):
    write_job(SIR)
    episweep("run", "job.toml", "--set=b=0.1", "--set=mu=2", "-o", "first.h5")
    episweep("run", "job.toml", "--set=b=0.3", "--set=replicas=18", "-o", "second.h5")
    episweep("merge", "first.h5", "second.h5", "-o", "out.h5", status=3, ranks=2)
    assert datasets(episweep.folder / "out.h5")["replicas"].tolist() == [[20, 0], [18, 18]]
    episweep("run", "job.toml", "--set=b=[0.1, 0.3]", "-o", "out.h5")
    assert_afresh("out.h5", ["b=[0.1, 0.3]"])

    episweep("run", "job.toml", "--set=series=false", "-o", "other.h5")
    log = episweep("merge", "first.h5", "other.h5", "-o", "both.h5", status=2).stderr
    assert "other.h5" in log and "series: false -> true" in log


ONSET = """
model = "sir"
network = "erdos-renyi"
replicas = 30

[parameters]
b = { from = 0, to = 4, step = 0.4 }
c = 1
update = "continuous"
contact = "per-edge"
initial_count = 5
N = 400
mu = [5, 6]
"""


def test_refine_adds_values_at_the_onset(episweep, write_job, assert_afresh, datasets):
    write_job(ONSET)
    result = episweep.folder / "job.h5"
    episweep("run", "job.toml")
    coarse = datasets(result)["b"]
    line = episweep("refine", "job.h5", "--over", "b", "--dry-run").stdout
    assert len(datasets(result)["b"]) == 11
    assert episweep("refine", "job.h5", "--over", "b", ranks=2).stdout == line
    added = np.setdiff1d(datasets(result)["b"], coarse)
    assert len(added) == 5 and added.max() < 0.8
    assert_afresh("job.h5", [line.strip()])

    episweep("refine", "job.h5", "--over=b", "--add=2", "--at=b=2:4", "--observable=duration")
    assert np.sum(datasets(result)["b"] >= 2) == 6 + 2
    with h5py.File(result) as file:
        write_job(file.attrs["job"].decode())
    assert_afresh("job.h5", [])
    table = csv.DictReader(io.StringIO(episweep("export", "job.h5", "--at=mu=5").stdout))
    assert len(list(table)) == 18


def test_refine_only_finishes_an_unfinished_result(episweep, write_job, assert_afresh):
    write_job(ONSET)
    episweep("run", "job.toml", "--shard=0/2", "-o", "half.h5")
    assert "merge the shards" in episweep("refine", "half.h5", "--over=b", status=2).stderr
    episweep("merge", "half.h5", "-o", "job.h5", status=3)
    assert "is unfinished" in episweep("refine", "job.h5", "--over=b").stderr
    assert_afresh("job.h5", [])


@pytest.mark.parametrize("over, message", [
    ("update", "nothing lies between"), ("seed", "nothing lies between"),
    ("N", "no value can be added"), ("c", "has no axis 'c'")])
def test_refine_needs_room_between_numbers(episweep, write_job, over, message):
    write_job(ONSET)
    episweep("run", "job.toml", *sets(["b=1", "N=[40, 41]", "seed=[1, 9]", "update=[continuous]"]))
    assert message in episweep("refine", "job.h5", "--over", over, status=2).stderr


def test_the_samples_of_format_2_stay_good(episweep, source, assert_same_datasets, tmp_path):
    shutil.copytree(source / "tests/samples/format-2", tmp_path, dirs_exist_ok=True)
    assert "complete already" in episweep("run", "grids.toml").stderr
    for changes in (["seed=[2]"], []):
        episweep("run", "grids.toml", *sets(changes), "--shard=1/2", "-o", "other.h5")
    assert "complete already" in episweep("run", "grids.toml", "--shard=0/2", "-o",
                                          "grown-shard.h5").stderr
    episweep("merge", "grown-shard.h5", "other.h5", "-o", "merged.h5")
    assert_same_datasets(tmp_path / "grids.h5", tmp_path / "merged.h5")
