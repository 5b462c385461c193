"""Joined ranges, axes of words and [points]: each point is what it would be in a job of its own."""

import csv
import io

import h5py
import numpy as np
import pytest
import xarray as xr

JOB = """
model = "sir"
network = "erdos-renyi"
replicas = 6

[parameters]
N = 60
c = 0.3
steps = 8
"""
RECORD = """
[record]
series = true
samples = true
snapshots = [3]
"""
UPDATES = ["continuous", "synchronous", "sequential"]
TABLE = """
[points]
update = ["synchronous", "continuous", "synchronous", "synchronous"]
b = [0.2, 3, 0.6, 0.6]
mu = [4, 4, 4, 2]
"""


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def assert_holds(whole, alone):
    for name, values in alone.data_vars.items():
        if name != "snapshot_edges":  # which is padded to the largest graph of its grid
            np.testing.assert_array_equal(whole[name], values, err_msg=name)


@pytest.mark.parametrize("independent", ["false", "true"])
def test_each_word_gives_what_it_gives_alone(episweep, write_job, independent):
    write_job(JOB + "mu = 4\nb = [0.6, 0.2]\n" + RECORD)
    run = ("run", "job.toml", "--set", f"independent={independent}", "--set")
    episweep(*run, "update=" + ",".join(UPDATES))
    whole = xr.load_dataset(episweep.folder / "job.h5")
    assert list(whole["update"].values) == UPDATES
    assert whole["b"].long_name == "rate of infection, or probability of infection"
    for word in UPDATES:
        episweep(*run, f"update={word}", "-o", f"{word}.h5")
        assert_holds(whole.sel(update=word), xr.load_dataset(episweep.folder / f"{word}.h5"))


@pytest.mark.parametrize("independent", ["false", "true"])
def test_each_row_gives_what_it_gives_alone(episweep, write_job, independent):
    write_job(f"independent = {independent}" + JOB + TABLE + RECORD)
    episweep("run", "job.toml", "--set", "seed=[5, 6]")
    whole = xr.load_dataset(episweep.folder / "job.h5")
    assert whole["recovered"].dims == ("point", "seed")
    assert set(whole["recovered"].coords) == {"point", "seed", "update", "b", "mu"}
    for row in (1, 2, 3):
        at = whole.isel(point=row).sel(seed=6)
        sets = [f"--set={name}={at[name].item()}" for name in ("update", "b", "mu", "seed")]
        episweep("run", "job.toml", *sets, "-o", f"{row}.h5")
        assert_holds(at, xr.load_dataset(episweep.folder / f"{row}.h5"))


def test_a_table_is_rerun_from_its_result_alone(episweep, write_job, assert_same_datasets):
    write_job(JOB + "[points]\nfile = 'rows.csv'\n")
    table = write_job("update,b,mu\nsequential,0.2,4\ncontinuous,3,2\n", "rows.csv")
    episweep("run", "job.toml", ranks=2)
    assert "input" in episweep("run", "job.toml", "-o", table, "--overwrite", status=2).stderr
    table.unlink()
    with h5py.File(episweep.folder / "job.h5") as file:
        write_job(file.attrs["job"].decode(), "again.toml")
    episweep("run", "again.toml")
    assert_same_datasets(episweep.folder / "job.h5", episweep.folder / "again.h5")


def test_a_probability_is_checked_where_it_is_one(episweep, write_job):
    write_job(JOB + "mu = 4\nb = [0.5, 3]\nupdate = ['continuous', 'sequential']\n")
    assert "job.toml:11: b = 3 is out of range" in episweep("plan", "job.toml", status=2).stderr


@pytest.fixture(scope="module")
def results(module_episweep):
    """table.h5 has the axes point and contact, and again.h5 is the same as xarray saves it."""
    folder = module_episweep.folder
    (folder / "table.toml").write_text(JOB + "contact = ['per-edge', 'fraction']" + TABLE + RECORD)
    module_episweep("run", "table.toml")
    xr.load_dataset(folder / "table.h5").to_netcdf(folder / "again.h5", engine="h5netcdf")
    return module_episweep


@pytest.mark.parametrize("name", ["table.h5", "again.h5"])
def test_export_names_words_and_coordinates(results, name):
    whole = xr.load_dataset(results.folder / "table.h5")
    found = rows(results("export", name, "--at", "b=0.6", "--at", "contact=Per_Edge").stdout)
    assert [(row["point"], row["update"], row["mu"], row["contact"]) for row in found] == [
        ("2", "synchronous", "4", "per-edge"), ("3", "synchronous", "2", "per-edge")]
    expected = whole["recovered"].sel(point=[2, 3], contact="per-edge")
    assert [float(row["recovered"]) for row in found] == list(expected.values)


@pytest.mark.parametrize("choices, message", [
    (["contact=edge"], "contact has no such value"),
    (["b=0.3"], "try 0.2 or 0.6"),
    (["b=3", "mu=2"], "no point with b=3 and mu=2")])
def test_a_choice_that_fits_no_point_is_refused(results, choices, message):
    options = [f"--at={choice}" for choice in choices]
    assert message in results("export", "table.h5", *options, status=2).stderr


def test_each_line_of_a_table_has_its_own_threshold(episweep, write_job):
    job = ("model = 'sir'\nnetwork = 'square'\nreplicas = 400\n"
           "[parameters]\nL = 40\nsteps = 64\nupdate = ['synchronous']\n")
    write_job(job + "[points]\ndilution = [0, 0.2, 0, 0.2, 0, 0.2]\n"
              "c = [0.1, 0.3, 0.2, 0.15, 0.4, 0.05]\n")
    write_job(job + "dilution = 0.2\nc = [0.05, 0.15, 0.3]\n", "alone.toml")
    options = ("--over", "c", "--csv", "--rule", "best-r2")
    both = rows(episweep("threshold", "job.toml", *options).stdout)
    assert [(row["dilution"], row["update"]) for row in both] == [
        ("0", "synchronous"), ("0.2", "synchronous")]
    assert both[1] == {"dilution": "0.2"} | rows(
        episweep("threshold", "alone.toml", *options).stdout)[0]


@pytest.mark.parametrize("options, parts", [
    (["--at=point=0"], ["contact = per-edge", "contact = fraction", " t\n"]),
    (["--at=contact=fraction", "--at=b=0.6", "--x=t"], ["b = 0.6, update = synchronous, mu = 2"]),
    (["--at=mu=4", "--x=b"], ["contact = fraction", " b\n"]),
    (["--at=point=1", "--at=t=8"], ["contact = per-edge\nobservable", "fraction\nobservable"]),
    (["--at=point=1", "--kind=histogram"], ["contact = fraction\nreplicas\n", " recovered\n"])])
def test_show_names_words_and_coordinates(results, options, parts):
    shown = results("show", "table.h5", *options).stdout
    for part in parts:
        assert part in shown


@pytest.mark.parametrize("option, message", [
    ("--x=contact", "contact has words"), ("--x=b", "two points have the same b")])
def test_show_needs_distinct_numbers_along_a_side(results, option, message):
    assert message in results("show", "table.h5", option, status=2).stderr


def test_fit_runs_along_a_coordinate(episweep, write_job):
    write_job("model = 'sir'\nnetwork = 'ring'\n[parameters]\nb = 0\nc = 1\n"
              "update = ['sequential', 'synchronous']\n"
              "[points]\nN = [1000, 10, 100]\nsteps = [70, 50, 60]\n")
    episweep("run", "job.toml")
    found = rows(episweep("fit", "job.h5", "--csv").stdout)
    assert [row["update"] for row in found] == ["sequential", "synchronous"]
    assert [float(row["exponent"]) for row in found] == pytest.approx([-1, -1])
