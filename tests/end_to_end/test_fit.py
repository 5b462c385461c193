"""`episweep fit`, beside NumPy's least squares on the same files."""

import csv
import io

import numpy as np
import pytest

JOB = """
model = "sir"
network = "square"
replicas = 100

[parameters]
c = [0.22, 0.9, 0.17, 0.27]
dilution = [0, 0.1]
L = 64
steps = 60

[record]
observables = ["infected", "recovered", "survival"]
series = true
"""


@pytest.fixture(scope="module")
def program(module_episweep):
    (module_episweep.folder / "job.toml").write_text(JOB)
    module_episweep("run", "job.toml", "-o", "series.h5")
    module_episweep("run", "job.toml", "-o", "seeds.h5", "--set", "seed=1:12:1",
                    "--set", "c=0.22", "--set", "dilution=0")
    module_episweep("run", "job.toml", "-o", "sizes.h5", "--set", "series=false",
                    "--set", "c=0.6", "--set", "dilution=0", "--set", "L=[128, 32, 64]")
    return module_episweep


def fit(program, *arguments):
    return list(csv.DictReader(io.StringIO(program("fit", *arguments, "--csv").stdout)))


def power_law(x, y):
    u, v = np.log(x[y > 0]), np.log(y[y > 0])
    return np.polyfit(u, v, 1)[0], np.corrcoef(u, v)[0, 1] ** 2


@pytest.mark.light
@pytest.mark.parametrize("options, first, last", [((), 1, 60), (("--window", "10:40"), 10, 40),
                                                  (("--window", ":30"), 1, 30)])
def test_theta_and_r2_are_those_of_the_window(program, datasets, options, first, last):
    data = datasets(program.folder / "series.h5")
    rows = fit(program, "series.h5", "--at", "c=0.17:0.27", *options)
    assert len(rows) == 6
    for row in rows:
        place = tuple(list(data[axis]).index(float(row[axis])) for axis in ("c", "dilution"))
        window = slice(first, last + 1)
        expected = power_law(data["t"][window], data["infected_series"][place][window])
        assert (float(row["theta"]), float(row["r2"])) == pytest.approx(expected, rel=1e-9)


def test_one_best_c_is_marked_for_each_dilution(program):
    rows = fit(program, "series.h5")
    for dilution in ("0", "0.1"):
        rivals = [row for row in rows if row["dilution"] == dilution]
        whole = [row for row in rivals if row["points"] == "60"]
        assert len(whole) < len(rivals)
        assert [row for row in rivals if row["best"] == "1"] == [
            max(whole, key=lambda row: float(row["r2"]))]
    assert fit(program, "series.h5", "--best") == [row for row in rows if row["best"] == "1"]
    assert program("fit", "series.h5").stdout.count("*") == 2


def test_seeds_are_pooled_and_give_the_error(program, datasets):
    data = datasets(program.folder / "seeds.h5")
    time, curves = data["t"][1:], data["infected_series"][:, 1:]
    (row,) = fit(program, "seeds.h5")
    assert float(row["theta"]) == pytest.approx(power_law(time, curves.mean(axis=0))[0], rel=1e-9)
    scatter = np.std([power_law(time, curve)[0] for curve in curves], ddof=1)
    assert float(row["error"]) == pytest.approx(scatter / np.sqrt(len(curves)), rel=0.1)
    (alone,) = fit(program, "seeds.h5", "--at", "seed=1")
    assert float(alone["error_at_most"]) > scatter


def test_a_small_outbreak_has_a_density_that_falls_as_the_area(program):
    (row,) = fit(program, "sizes.h5")
    assert row["observable"] == "recovered"
    assert abs(float(row["exponent"]) + 2) < 2 * float(row["error_at_most"]) < 0.5


@pytest.mark.light
@pytest.mark.parametrize("arguments, message", [
    (("series.h5", "--window", "10"), "FROM:TO"),
    (("series.h5", "--window", "0,5:10"), "comma"),
    (("series.h5", "--window", "0:2"), "three positive values of t"),
    (("series.h5", "--observable", "infectd"), "infected"),
    (("series.h5", "--over", "dilutoin"), "dilution"),
    (("sizes.h5", "--x", "t"), "series = true"),
    (("job.toml",), "job.toml"),
])
def test_mistakes_are_named(program, arguments, message):
    refusal = program("fit", *arguments, status=2)
    assert message in refusal.stderr
    assert not refusal.stdout
