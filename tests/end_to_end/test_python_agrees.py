"""Where the Python package repeats a rule of the program, both must give the same answer."""

import csv
import io
import re
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "analysis/python"))

from episweep import InputError, load, select  # noqa: E402
from episweep.critical import straightest  # noqa: E402
from episweep.power_law import fit_power_law  # noqa: E402
from episweep.result import FORMAT_VERSION, floats, require, settings  # noqa: E402
from episweep.selection import choose_observables, parse_at  # noqa: E402

# Some curves die out early. Without dilution no one moves, so the two mobilities tie.
SPREADING = """
model = "sir"
network = "square"
replicas = 30
[parameters]
c = [0.9, 0.17, 0.2222222222, 0.27]
dilution = [0, 0.1]
mobility = [0, 0.5]
L = 32
steps = 40
[record]
series = true
"""


@pytest.fixture(scope="module")
def program(module_episweep):
    (module_episweep.folder / "job.toml").write_text(SPREADING)
    module_episweep("run", "job.toml")
    return module_episweep


@pytest.fixture(scope="module")
def result(program):
    return load(program.folder / "job.h5")


def rows(process):
    return list(csv.DictReader(io.StringIO(process.stdout)))


def test_the_newest_format_that_is_read(program, tmp_path):
    path = shutil.copy(program.folder / "job.h5", tmp_path)
    for version, status in (FORMAT_VERSION, 0), (FORMAT_VERSION + 1, 2):
        with h5py.File(path, "r+") as file:
            file.attrs.modify("format_version", version)
        program("export", path, status=status)


def test_the_job_is_read_as_it_was_written(episweep, write_job, tmp_path):
    (tmp_path / 'a "b" = 1\\').write_text("0 1\n1 2\n")
    job = write_job("""model = "sir"\nnetwork = "file"\nseed = [1, 2]\n[parameters]
                       edges = 'a "b" = 1\\'\nb = 1e-9\nc = {from = 0.1, to = 1, step = 0.1}""")
    episweep("run", job)
    found = settings(load(tmp_path / "job.h5"))
    assert {"model": "sir", "b": 1e-9, "contact": "fraction"}.items() <= found.items()
    assert not found.keys() & {"seed", "c", "edges", "replicas", "series", "record"}


def test_power_laws(program, result):
    for row in rows(program("fit", "job.h5", "--window=2:30", "--at=mobility=0.5", "--csv")):
        curve = result["infected_series"].sel({axis: float(row[axis])
                                               for axis in ("c", "dilution", "mobility")})
        law = fit_power_law(floats(result["t"]), floats(curve), slice(2, 30))
        assert (law.points if law else 0) == int(row["points"])
        if law:
            assert (law.exponent, law.determination) == pytest.approx(
                (float(row["theta"]), float(row["r2"])), rel=1e-9)


@pytest.mark.parametrize("over", ["c", "mobility"])
def test_the_best_r2(program, result, over):
    best = straightest(select(result, {}), "infected", over, slice(None))
    marked = rows(program("fit", "job.h5", "--over", over, "--best", "--csv"))
    assert len(marked) == best.count() > 3
    for row in marked:
        assert best.sel({axis: float(row[axis]) for axis in best.dims}) == float(row[over])


@pytest.mark.parametrize("choice", [
    "c=0.17", "c=0.222222", "c=0.2222", "c=0.17:0.222222", "c=0.222223:", "c=:0.1", "c=0.3:0.2",
    "c=0,17", "c=1:2:3", "c", "C=0.9", " c =9e-1", "t=10.00001", "t=10.00001:12", "t=:"])
def test_what_at_keeps(program, result, choice):
    exported = rows(program("export", "job.h5", "--series", "--observable=infected", "--at", choice,
                            status=None))
    try:
        part = select(result, parse_at([choice]))
    except InputError:
        assert not exported
        return
    for axis in "c", "t":
        assert sorted({float(row[axis]) for row in exported}) == list(np.atleast_1d(part[axis]))


def test_names_that_are_read_alike(program, tmp_path):
    names = ["alpha", "beta_n", "epsilon", "theta", "lambda", "mu", "phi", "omega", "r0", "R0"]
    path = shutil.copy(program.folder / "job.h5", tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs["observables"] = np.bytes_(" ".join(names))
        for name in names:
            file[name], file[name + "_stderr"] = file["infected"], file["infected_stderr"]
    for typed in "α Β_n beta-N ϵ ϑ λ Λ µ μ ϕ Ω ômega R0 r_0 r1 bet".split():
        exported = rows(program("export", path, "--observable", typed, status=None))
        try:
            assert require(typed, names, "observable", load(program.folder / "job.h5")) \
                in exported[0], typed
        except InputError:
            assert not exported, typed


@pytest.mark.parametrize("series", [False, True])
@pytest.mark.parametrize("model", ["zombie", "seirs", "quarantine", "opinion", "compartments"])
def test_the_observables_that_are_drawn_by_default(episweep, write_job, tmp_path, model, series):
    job = write_job(episweep("models", model).stdout)
    episweep("run", job, "--set=replicas=2", "--set=steps=20", f"--set=series={series}".lower(),
             "--set=seed=[1, 2]")
    result = load(tmp_path / "job.h5")
    recorded = set(result.attrs["observables"].split())
    swept, _ = result.attrs["axes"].split()
    suffix, x = ("_series", "t") if series else ("", swept)
    point = {"seed": 1} | ({swept: float(result[swept][-1])} if series else {})

    # One observable for a family of curves, and all the compartments for a single curve.
    for at, several in ({swept: point[swept]} if series else {}, False), (point, True):
        chart = episweep("show", "job.h5", "--x", x, *(f"--at={k}={v}" for k, v in at.items()))
        shown = recorded & set(re.findall(r"\w+", chart.stdout.partition("\n")[2]))
        assert shown == set(choose_observables(select(result, at), [], suffix, several))
