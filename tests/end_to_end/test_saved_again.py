"""Results that xarray has transposed or cut, and saved again."""

import pytest
import xarray

JOB = """
model = "zombie"
network = "erdos-renyi"
replicas = 5
parameters = { b = [0.3, 0.6, 0.9], mu = [2, 5], N = 32, steps = 2, average_last = 1 }
record = { observables = ["zombie", "dead"], series = true, samples = true }
"""


@pytest.fixture(scope="module")
def original(module_episweep):
    (module_episweep.folder / "job.toml").write_text(JOB)
    module_episweep("run", "job.toml")
    return module_episweep.folder / "job.h5"


@pytest.fixture
def save(original, tmp_path):
    """Saves what a function makes of the result, under the name that the original has."""
    def write(change):
        with xarray.open_dataset(original) as result:
            change(result).to_netcdf(tmp_path / "job.h5", engine="h5netcdf")
        return "job.h5"
    return write


@pytest.mark.light
@pytest.mark.parametrize("change, at", [
    (lambda result: result.transpose(), []),
    (lambda result: result.sel(b=[0.3, 0.6]).transpose("mu", "b", ...), ["--at=b=:0.6"]),
    (lambda result: result.sel(mu=2), ["--at=mu=2"]),
    (lambda result: result.sel(mu=5, b=0.6), ["--at=mu=5", "--at=b=0.6"]),
    (lambda result: result.sortby("b", ascending=False), []),
])
def test_axes_go_by_their_names(episweep, original, save, change, at):
    copy = save(change)
    for command in (["export"], ["export", "--series", "--samples"], ["show"], ["show", "--x=b"]):
        assert episweep(*command, copy).stdout == episweep(*command, original, *at).stdout


def test_one_step_of_the_series(episweep, original, save):
    assert episweep("export", "--series", save(lambda result: result.sel(t=1))).stdout \
        == episweep("export", "--series", original, "--at=t=1").stdout


def test_axes_that_were_dropped_or_renamed(episweep, original, save):
    table = episweep("export", original).stdout
    assert episweep("export", save(lambda result: result.rename(mu="k"))).stdout \
        == table.replace("b,mu,", "b,k,")
    assert episweep("export", save(lambda result: result.sel(mu=2, drop=True))).stdout \
        .startswith("b,replicas,zombie,")
    assert "zombie" in episweep("show", save(lambda result: result[["zombie"]])).stdout


@pytest.mark.parametrize("change, complaint", [
    (lambda result: result.drop_vars("mu"), "mu has no values"),
    (lambda result: result[["zombie"]].rename(mu="k"), "varies along k"),
])
def test_no_number_is_put_at_a_point_that_is_not_its_own(episweep, save, change, complaint):
    done = episweep("export", save(change), status=2)
    assert complaint in done.stderr and not done.stdout


@pytest.mark.light
def test_such_a_file_is_not_resumable_and_not_damaged(episweep, original, save):
    copy = save(lambda result: result)
    for command in (["run", original.with_suffix(".toml"), "-o", copy], ["status", copy],
                    ["merge", copy, "-o", "out.h5"]):
        log = episweep(*command, status=2).stderr
        assert "not resumable" in log and "damaged" not in log


@pytest.mark.parametrize("command", ["export", "plot"])
def test_netcdf_3_is_refused_with_the_way_to_save_it(episweep, tmp_path, command):
    (tmp_path / "job.nc").write_bytes(b"CDF\x02" + bytes(28))
    assert 'engine="h5netcdf"' in episweep(command, "job.nc", status=2).stderr
