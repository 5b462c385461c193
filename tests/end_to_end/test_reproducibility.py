"""A point's result depends on its parameters, its seed and its replicas, and on nothing else."""

import platform
import re
import shutil
from collections import namedtuple

import numpy as np
import pytest
import xarray

Case = namedtuple("Case", "head parameters point")

CASES = {
    "lanes": Case('model = "zombie"\nnetwork = "erdos-renyi"',
                  "b = { from = 0, to = 0.8, step = 0.01 }\nmu = [1, 4]\nN = 70\n"
                  "dilution = [0, 0.3]\nmobility = [0, 0.5]\naverage_last = 5",
                  {"b": 0.67, "mu": 4, "dilution": 0.3, "mobility": 0.5}),
    "planes": Case('model = "sir"\nnetwork = "square"',
                   "c = [0.1, 0.18, 0.3]\nL = [13, 70]\ndilution = 0.2\nmobility = 0.4",
                   {"c": 0.18, "L": 70}),
    "front": Case('model = "sir"\nnetwork = "square"',
                  "c = [0.1, 0.22, 0.4]\nL = 31\ndilution = [0, 0.1]",
                  {"c": 0.22, "dilution": 0.1}),
    "quarantine": Case('model = "quarantine"\nnetwork = "square"',
                       "zeta = [0, 5, 20]\nL = 12\ndilution = 0.1\nmobility = [0, 0.3]\n"
                       "initial_count = 2", {"zeta": 5, "mobility": 0.3}),
    "opinion": Case('model = "opinion"', "N = 20\nbeta_plus = [0.4, 0.8]\nq = [0.2, 0.5]",
                    {"beta_plus": 0.8, "q": 0.2}),
}


@pytest.fixture(scope="module", params=CASES)
def kernel(request, module_episweep):
    """A case, its job file, and its result on one thread."""
    case = CASES[request.param]
    job = module_episweep.folder / f"{request.param}.toml"
    job.write_text(f"{case.head}\nreplicas = 12\nseed = 5\n[parameters]\n{case.parameters}\n"
                   "steps = 20\n[record]\nseries = true\nsnapshots = [7]\n")
    module_episweep("run", job, "--threads", 1)
    return case, job, job.with_suffix(".h5")


def assert_point_of(grid, point, alone):
    """Checks a job of one point against its place in a grid."""
    with xarray.open_dataset(grid) as whole, xarray.open_dataset(alone) as part:
        names = [name for name in part.data_vars if not name.startswith("snapshot_")]
        assert len(names) > 2
        for name in names:
            assert part[name].values.tobytes() == whole[name].sel(point).values.tobytes(), name


@pytest.mark.parametrize("ranks, threads", [(None, 2), (2, 1), (3, 2)])
def test_ranks_and_threads(episweep, kernel, assert_same_datasets, tmp_path, ranks, threads):
    _, job, expected = kernel
    log = episweep("run", job, "-o", "out.h5", "--threads", threads, ranks=ranks).stderr
    assert re.search(rf"on {ranks or 1} ranks? with {(ranks or 1) * threads} threads", log)
    assert_same_datasets(expected, tmp_path / "out.h5")


def test_every_simd_target(episweep, kernel, assert_same_datasets, tmp_path):
    _, job, expected = kernel
    refusal = episweep("run", job, "--simd", "abacus", status=2).stderr
    targets = re.findall(r"\b(?:avx\w+|s+e\d|neon|scalar)\b", refusal)
    assert "scalar" in targets
    for target in targets:
        log = episweep("run", job, "-o", f"{target}.h5", "--simd", target).stderr
        assert f"({target})" in log
        assert_same_datasets(expected, tmp_path / f"{target}.h5")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the program is not built for x86")
def test_a_processor_of_2007(episweep, kernel, assert_same_datasets, tmp_path, require):
    require("qemu-x86_64")
    _, job, expected = kernel
    log = episweep("run", job, "-o", "out.h5", prefix=["qemu-x86_64", "-cpu", "Penryn"]).stderr
    assert "(ssse3)" in log
    assert_same_datasets(expected, tmp_path / "out.h5")


def test_a_point_alone(episweep, kernel, tmp_path):
    case, job, expected = kernel
    episweep("run", job, "-o", "out.h5", *(f"--set={k}={v}" for k, v in case.point.items()))
    assert_point_of(expected, case.point, tmp_path / "out.h5")


def test_what_is_recorded(episweep, kernel, datasets, tmp_path):
    _, job, expected = kernel
    episweep("run", job, "-o", "out.h5", "--set=series=false", "--set=snapshots=[]",
             "--set=samples=true")
    before, after = datasets(expected), datasets(tmp_path / "out.h5")
    shared = before.keys() & after.keys()
    assert len(shared) > 5
    for name in shared:
        assert after[name].tobytes() == before[name].tobytes(), name


def test_shards_and_restarts(episweep, kernel, assert_same_datasets, tmp_path):
    _, job, expected = kernel
    episweep("run", job, "--shard", "0/2", "-o", "0.h5", "--set=replicas=5")
    shutil.move(tmp_path / "0.h5", tmp_path / "moved.h5")
    episweep("run", job, "--shard", "0/2", "-o", "moved.h5")
    episweep("run", job, "--shard", "1/2", "-o", "1.h5")
    episweep("merge", "1.h5", "moved.h5", "-o", "out.h5")
    assert_same_datasets(expected, tmp_path / "out.h5")


def test_the_seed_matters(episweep, kernel, datasets, tmp_path):
    _, job, expected = kernel
    episweep("run", job, "-o", "out.h5", "--set=seed=6")
    name = "zombie_series" if "zombie" in job.read_text() else "infected_series"
    assert not np.array_equal(datasets(expected)[name], datasets(tmp_path / "out.h5")[name])


def test_independent_points_keep_their_results_too(episweep, write_job, tmp_path):
    case = CASES["lanes"]
    job = write_job(f"{case.head}\nreplicas = 3\nindependent = true\n[parameters]\n"
                    f"{case.parameters}\nsteps = 10")
    episweep("run", job, "-o", "grid.h5")
    episweep("run", job, "-o", "one.h5", *(f"--set={k}={v}" for k, v in case.point.items()))
    assert_point_of(tmp_path / "grid.h5", case.point, tmp_path / "one.h5")
