"""Observables that are functions of means, and quasi-stationary sampling, through whole jobs."""

import numpy as np
import pytest
import xarray

MOMENTS = ["susceptibility", "moment_ratio", "variability"]


def job(model, parameters, observables, record="", network="erdos-renyi", replicas=40):
    return (f'model = "{model}"\nnetwork = "{network}"\nreplicas = {replicas}\n[parameters]\n'
            f"{parameters}\n[record]\nobservables = {observables!r}\n{record}\n")


GRAPH = "N = 60\nmu = 4\n"
RATES = 'update = "continuous"\ncontact = "per-edge"\nc = 1\n'
QUASI = RATES + 'sampling = "quasi-stationary"\n'
WINDOW = "steps = 30\naverage_last = 12\n"

ENDEMIC = {
    "zombie": ("zombie", "zombie", "b = [0, 0.3, 0.6]"),
    "synchronous": ("sis", "infected", "b = [0, 0.4, 0.9]\nc = 0.3\ninitial_count = 9"),
    "clocks": ("sirs", "infected", RATES + "b = [0.3, 1]\nwaning = 1\ninitial_fraction = 0.5"),
    "quasi-stationary": ("sis", "infected", QUASI + "b = [0, 0.3, 1]"),
}


@pytest.fixture
def run(episweep, write_job):
    def result(text, *arguments):
        episweep("run", write_job(text), "-o", "out.h5", "--overwrite", *arguments)
        return xarray.load_dataset(episweep.folder / "out.h5")
    return result


def assert_moments(found, rho, square, agents):
    """Against the formulas, and their errors against the scatter of their linear parts."""
    varies = {"b": (rho.std("replica") > 1e-9).values}
    found, rho, square = found[varies], rho[varies], square[varies]
    assert found.b.size > 0
    m, s = rho.mean("replica"), square.mean("replica")
    ratio, by_ratio = s / m**2, square / m**2 - 2 * s * rho / m**3
    spread = np.sqrt(ratio - 1)
    expected = {"moment_ratio": (ratio, by_ratio),
                "variability": (spread, by_ratio / (2 * spread)),
                "susceptibility": (agents * (s / m - m),
                                   agents * (square / m - (s / m**2 + 1) * rho))}
    for name, (value, linear) in expected.items():
        error = linear.std("replica", ddof=1) / np.sqrt(rho.sizes["replica"])
        np.testing.assert_allclose(found[name], value, rtol=1e-10)
        np.testing.assert_allclose(found[name + "_stderr"], error, rtol=1e-4)


@pytest.mark.parametrize("case", ENDEMIC)
def test_an_endemic_models_moments_are_over_time_and_replicas(run, case):
    model, density, parameters = ENDEMIC[case]
    films = run(job(model, GRAPH + WINDOW + parameters, [density], "series = true\nsamples = true"))
    window = films[density + "_series_samples"].isel(t=slice(-12, None))
    found = run(job(model, GRAPH + WINDOW + parameters, MOMENTS))
    assert_moments(found, window.mean("t"), (window**2).mean("t"), 60)
    assert "t" not in found

    watched = run(job(model, GRAPH + WINDOW + parameters,
                      [*MOMENTS, density, "order_parameter_squared"], "series = true"))
    for name in MOMENTS:
        np.testing.assert_array_equal(watched[name], found[name])
    np.testing.assert_array_equal(watched[density], films[density])
    np.testing.assert_allclose(watched.order_parameter_squared_series,
                               (films[density + "_series_samples"]**2).mean("replica"), atol=1e-15)


@pytest.mark.parametrize("rules", ["c = 0.5", 'c = 0.5\nupdate = "sequential"', RATES])
def test_an_outbreaks_moments_are_those_of_its_final_size(run, rules):
    found = run(job("sir", f"{GRAPH}b = [0, 0.5, 0.9]\n{rules}", ["recovered", *MOMENTS],
                    "samples = true"))
    assert_moments(found, found.recovered_samples, found.recovered_samples**2, 60)
    assert (found.variability[0], found.variability_stderr[0]) == (0, 0)


def test_the_errors_match_the_scatter_between_seeds(run):
    names = [*MOMENTS, "lifetime"]
    found = run(job("sis", GRAPH + QUASI + "b = 0.3\nsteps = 60", names, replicas=50),
                "--set", "seed=1:400:1")
    for name in names:  # 400 seeds give a scatter to 3.5%
        assert 0.86 < found[name].std() / np.sqrt((found[name + "_stderr"]**2).mean()) < 1.14, name


def test_shards_and_more_replicas_keep_every_bit(episweep, write_job, assert_same_datasets):
    path = write_job(job("sis", GRAPH + WINDOW + QUASI + "b = [0, 0.3, 9]\ndilution = 0.2",
                         ["infected", *MOMENTS, "lifetime"], "series = true\nsamples = true"))
    episweep("run", path, "-o", "whole.h5", "--threads", 1)
    for index in range(3):
        episweep("run", path, "--shard", f"{index}/3", "-o", f"{index}.h5")
    episweep("merge", "2.h5", "0.h5", "-o", "part.h5", status=None)
    episweep("merge", "2.h5", "0.h5", "1.h5", "-o", "merged.h5")
    episweep("run", path, "-o", "part.h5", ranks=2)
    episweep("run", path, "--set", "replicas=7", "-o", "resumed.h5")
    episweep("run", path, "-o", "resumed.h5")
    for name in ("merged.h5", "part.h5", "resumed.h5"):
        assert_same_datasets(episweep.folder / "whole.h5", episweep.folder / name)


def test_the_contact_process_on_a_ring_agrees_with_a_separate_program(run):
    known = {"infected": (0.3957, 4e-4), "moment_ratio": (1.1676, 5e-4),
             "susceptibility": (2.653, 5e-3)}
    found = run(job("sis", QUASI + "N = 40\nb = 1.648925\nsteps = 20000", [*known],
                    network="ring"))
    for name, (value, error) in known.items():
        assert abs(found[name] - value) < 4 * np.hypot(found[name + "_stderr"], error), name


@pytest.mark.light
def test_without_contacts_one_case_is_left_and_lasts_its_period(run):
    found = run(job("sis", GRAPH + QUASI + "b = [0, 50]\nsteps = 200\nstep_length = 0.5",
                    ["infected", "survival", "lifetime"], replicas=20), "--set", "c=4")
    assert (found.survival == 1).all()
    assert float(found.infected[0]) == pytest.approx(1 / 60)
    assert abs(found.lifetime[0] - 0.25) < 4 * found.lifetime_stderr[0] < 0.03
    assert np.isnan(found.lifetime[1])  # no run came near to dying


@pytest.mark.light
@pytest.mark.parametrize("model, parameters, observable, message", [
    ("sir", QUASI, "variability", "every outbreak ends"),
    ("sis", QUASI, "lifetime", "steps (length of a run) is missing"),
    ("sis", 'c = 1\nsteps = 9\nsampling = "quasi-stationary"', "lifetime", '"continuous"'),
    ("sis", RATES + "steps = 9", "lifetime", 'needs sampling = "quasi-stationary"'),
])
def test_mistakes_are_named(episweep, write_job, model, parameters, observable, message):
    path = write_job(job(model, f"{GRAPH}b = 0.3\n{parameters}", [observable]))
    assert message in episweep("run", path, status=2).stderr
