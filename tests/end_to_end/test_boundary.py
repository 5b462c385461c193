"""`episweep boundary` on results. Its errors are tested in tests/analysis."""

import csv
import io

import numpy as np
import pytest
import xarray

pytestmark = pytest.mark.light

JOB = """
model = "sir"
network = "erdos-renyi"
replicas = 2000

[parameters]
update = "continuous"
contact = "per-edge"
b = { from = 0.02, to = 0.8, count = 40 }
c = 1
N = 500
mu = [0.2, 4, 8]
network_seed = 1

[record]
observables = ["recovered", "variability"]
"""


@pytest.fixture(scope="module")
def boundary(module_episweep):
    (module_episweep.folder / "job.toml").write_text(JOB)
    module_episweep("run", "job.toml", "-o", "out.h5")
    return lambda *arguments, **options: module_episweep("boundary", "out.h5", *arguments,
                                                         **options)


def rows(process):
    return list(csv.DictReader(io.StringIO(process.stdout)))


def test_a_level_is_crossed_between_two_points_of_the_map(boundary, module_episweep):
    sparse, *others = rows(boundary("--over=b", "--level=0.05", "--csv"))
    assert (sparse["mu"], sparse["b"], sparse["status"]) == ("0.2", "", "below")
    result = xarray.load_dataset(module_episweep.folder / "out.h5")
    for row in others:
        curve = result.recovered.sel(mu=float(row["mu"]))
        assert float(row["b"]) == pytest.approx(np.interp(0.05, curve, curve.b))
        assert 0 < float(row["b_error"]) < 0.02
        assert (row["observable"], row["rule"], row["status"]) == ("recovered", "level", "ok")


def test_the_variability_peaks_near_the_threshold(boundary):
    found = rows(boundary("--over=b", "--peak", "--at=mu=4:8", "--csv"))
    assert found == rows(boundary("--over=b", "--observable=variability", "--at=mu=4:8", "--csv"))
    for row in found:
        assert float(row["b"]) == pytest.approx(1 / (float(row["mu"]) - 1), rel=0.2)


def test_any_axis_will_do_and_the_level_has_a_default(boundary):
    lines = boundary("--over=mu", "--at=b=0.8").stdout.splitlines()
    assert lines[0].split() == "b mu statistical grid observable rule level status".split()
    assert lines[1].split()[-2:] == ["0.02", "ok"]


@pytest.mark.parametrize("arguments, message", [
    (("--over=c",), "has no axis"),
    (("--over=b", "--peak", "--level=1"), "two rules"),
    (("--over=b", "--level=0,5"), "comma"),
    (("--over=b", "--at=b=0.8"), "two or more"),
    (("--over=b", "--observable=recoverd"), "did you mean"),
])
def test_mistakes_are_named(boundary, arguments, message):
    assert message in boundary(*arguments, status=2).stderr
