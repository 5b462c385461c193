"""Continuous time, through whole jobs."""

import signal
import time

import numpy as np
import pytest
import xarray


def job(model, parameters, record="", network="erdos-renyi", replicas=20):
    return (f'model = "{model}"\nnetwork = "{network}"\nreplicas = {replicas}\n[parameters]\n'
            f'update = "continuous"\ncontact = "per-edge"\n{parameters}\n[record]\n{record}\n')


GRAPH = "N = 300\nmu = 5\n"

# Between them, the points of each use all the kernels that the model can have.
SWEEPS = {
    "sir": GRAPH + "b = [0, 0.2, 0.5, 3]\nc = [0.5, 1]\nimmune = [0, 0.3]",
    "seir": GRAPH + "b = [0.2, 0.5, 3]\nc = 1\nincubation = [1, 500]\ndilution = 0.2\nsteps = 9\n"
                    "initial_fraction = 0.05",
    "sirs": GRAPH + "b = [0.2, 0.9]\nc = 1\nwaning = [0, 0.3]\nsteps = 9",
    "sis": GRAPH + "b = [0.1, 0.5, 3]\nc = [0.7, 2]\nsteps = 9\ndilution = 0.2\nmobility = 2",
}


@pytest.mark.parametrize("model", SWEEPS)
def test_each_point_alone_gives_the_bits_that_it_has_in_the_grid(episweep, write_job, model):
    path = write_job(job(model, SWEEPS[model], replicas=6))
    episweep("run", path, "-o", "grid.h5")
    grid = xarray.load_dataset(episweep.folder / "grid.h5")
    for place in list(np.ndindex(grid.replicas.shape))[::2]:
        point = grid.isel(dict(zip(grid.replicas.dims, place)))
        sets = [f"--set={axis}={float(point[axis])}" for axis in grid.replicas.dims]
        episweep("run", path, *sets, "-o", "point.h5", "--overwrite")
        alone = xarray.load_dataset(episweep.folder / "point.h5")
        for name in ("susceptible", "duration", "peak", "incidence"):
            assert float(alone[name]) == float(point[name]), (name, sets)


@pytest.mark.light
@pytest.mark.parametrize("model, more", [("sir", ""), ("seir", "incubation = 2\ndilution = 0.2")])
def test_recording_times_changes_no_final_size(episweep, write_job, datasets, model, more):
    parameters = GRAPH + "b = { from = 0, to = 1, step = 0.02 }\nc = [1, 2]\n" + more
    episweep("run", write_job(job(model, parameters, "samples = true")), "-o", "times.h5")
    sizes = 'samples = true\nobservables = ["susceptible", "recovered"]'
    episweep("run", write_job(job(model, parameters, sizes)), "-o", "sizes.h5")
    with_times, alone = (datasets(episweep.folder / name) for name in ("times.h5", "sizes.h5"))
    assert alone["recovered"].max() > 0.3
    for name, values in alone.items():
        assert values.tobytes() == with_times[name].tobytes(), name


def test_plan_says_what_makes_a_sweep_cheap(episweep, write_job):
    path = write_job(job("sir", GRAPH + "b = [0.2, 0.5]\nc = 1", replicas=1))
    assert 'observables = ["recovered"]' in episweep("plan", path).stdout
    assert "one pass" not in episweep("plan", path, "--set", "observables=recovered").stdout


def test_the_axis_t_and_the_times_are_in_units_of_time(episweep, write_job, datasets):
    parameters = GRAPH + "b = 0\nc = 2\ninitial_fraction = 1\nsteps = 8\nstep_length = 0.25"
    episweep("run", write_job(job("sir", parameters, "series = true", replicas=200)), "-o", "o.h5")
    found = datasets(episweep.folder / "o.h5")
    np.testing.assert_array_equal(found["t"], np.arange(9) / 4)
    distance = abs(found["infected_series"] - np.exp(-2 * found["t"]))
    assert (distance <= 4 * found["infected_series_stderr"]).all()
    assert found["duration"] == pytest.approx(2, abs=0.01)


def test_a_rate_above_1_under_a_discrete_update_points_to_continuous_time(episweep, write_job):
    path = write_job(job("sir", GRAPH + "b = 2\nc = 1"))
    message = episweep("run", path, "--set", "update=sequential", status=2).stderr
    assert "b = 2 is out of range" in message and 'update = "continuous"' in message
    assert "b (rate of infection) is missing" in episweep("run", path, "--set", "b=default",
                                                          status=2).stderr


EXTREMES = [
    ("sir", "b = 0\nc = 1", "recovered", 0.02),
    ("sir", "b = 1e-9\nc = 1", "recovered", 0.02),
    ("sir", "b = 1e9\nc = 1", "recovered", 1),
    ("seir", "b = 1e9\nc = 1\nincubation = 1e9", "recovered", 1),
    ("seir", "b = 1e9\nc = 1\nincubation = 0\nsteps = 50", "exposed", 0.04),
    ("sir", "b = 1e9\nc = 1e-9\nsteps = 5", "infected", 1),
    ("sir", "b = 1\nc = 0\nsteps = 500", "infected", 1),
    ("sis", "b = 0\nc = 0\nsteps = 5", "infected", 0.02),
    ("sis", "b = 1e-9\nc = 1e-9\nsteps = 5", "infected", 0.02),
    ("sirs", "b = 0\nc = 1\nwaning = 1e9\nsteps = 50", "susceptible", 1),
    ("sir", "b = 1\nc = 0", "would never end", None),
    ("sir", "b = 1\nc = 1e-9", "set steps", None),
    ("sir", "b = 1e9\nc = 1e9", "unit of time", None),
    ("sis", "b = 1e9\nc = 1\nsteps = 5", "lower it", None),
    ("sis", "b = 1\nc = 1\nsteps = 5\ndilution = 0.1\nmobility = 1e9", "lower it", None),
]


@pytest.mark.light
@pytest.mark.parametrize("model, rates, name, value", EXTREMES)
def test_extreme_rates_are_right_or_refused(episweep, write_job, datasets, model, rates, name,
                                            value):
    path = write_job(job(model, "N = 50\n" + rates, network="ring"))
    if value is None:
        assert name in episweep("run", path, status=2).stderr
    else:
        episweep("run", path, "-o", "out.h5")
        assert datasets(episweep.folder / "out.h5")[name] == pytest.approx(value, abs=1e-12)


@pytest.mark.parametrize("start", ["initial_count = 20", "initial_fraction = 1"])
def test_a_signal_ends_a_step_that_takes_minutes(episweep, write_job, start):
    parameters = f"N = 100000\nmu = 6\nb = 1000\nc = 1\nsteps = 1\nstep_length = 60\n{start}"
    with episweep.start("run", write_job(job("sis", parameters, replicas=1000))) as process:
        assert "1,000 replicas" in process.stderr.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGTERM)
        try:
            assert process.wait(20) == 3
        finally:
            process.kill()
