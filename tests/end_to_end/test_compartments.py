"""A model of the user's own, written in the job file."""

import csv

import h5py
import numpy as np
import pytest

RUMOUR = """model = "compartments"
network = "erdos-renyi"
replicas = 12

[compartments]
states = ["ignorant", "spreader", "stifler"]
start = "spreader"
transitions = [
  { from = "ignorant", to = "spreader", by = "spreader", rate = "belief" },
  { from = "spreader", to = "stifler", by = "spreader", rate = "boredom" },
  { from = "spreader", to = "stifler", rate = "0.5 * (1 - boredom)" },
]

[parameters]
belief = { from = 0.1, to = 1, step = 0.1 }
boredom = [0.4, 0.9]
initial_count = 5
steps = 30
N = 200
mu = 5

[record]
series = true
samples = true
snapshots = [0, 10]
"""

SEIRS = """[compartments]
states = ["susceptible", "exposed", "infected", "recovered"]
start = "infected"
[[compartments.transitions]]
from = "recovered"
to = "susceptible"
rate = "waning"
[[compartments.transitions]]
from = "susceptible"
to = "exposed"
by = "infected"
rate = "b"
[[compartments.transitions]]
from = "exposed"
to = "infected"
rate = "incubation"
[[compartments.transitions]]
from = "infected"
to = "recovered"
rate = "c"
"""

SETTINGS = {
    "lanes": ("erdos-renyi", "N = 100\nmu = [3, 6]\ndilution = 0.2\nmobility = 0.3"),
    "per-edge": ("barabasi-albert", 'N = 100\nm = 2\ncontact = "per-edge"'),
    "front": ("square", "L = 20\ndilution = 0.1"),
    "sequential front": ("square", 'L = 20\nupdate = "sequential"'),
    "planes": ("square", "L = 20\ndilution = 0.2\nmobility = 0.5"),
    "events": ("square", 'L = 20\nupdate = "continuous"'),
}


@pytest.mark.light
@pytest.mark.parametrize("kernel", SETTINGS)
def test_seirs_spelt_as_a_table_gives_the_bits_of_seirs(episweep, write_job, datasets, kernel):
    network, parameters = SETTINGS[kernel]
    rest = (f'network = "{network}"\nreplicas = 20\n[parameters]\nb = [0.5, 0.9]\nc = 0.1\n'
            f"incubation = 0.4\nwaning = 0.05\nsteps = 40\n{parameters}\n"
            "[record]\nseries = true\nsnapshots = [20]\n")
    episweep("run", write_job('model = "seirs"\n' + rest), "-o", "built-in.h5")
    episweep("run", write_job('model = "compartments"\n' + rest + SEIRS), "-o", "table.h5")
    built_in, table = (datasets(episweep.folder / name) for name in ("built-in.h5", "table.h5"))

    # A table's peak is that of all carriers, the exposed too.
    same = [name for name in built_in if not name.startswith(("peak", "infected_surviving"))]
    assert {"recovered_series", "duration", "incidence", "snapshot_state"} <= set(same)
    for name in same:
        assert table[name].tobytes() == built_in[name].tobytes(), name
    np.testing.assert_allclose(table["prevalence"], table["exposed"] + table["infected"])
    assert (table["peak"] > built_in["peak"]).all()


@pytest.fixture(scope="module")
def rumour(module_episweep):
    (module_episweep.folder / "job.toml").write_text(RUMOUR)
    module_episweep("run", "job.toml", "-o", "out.h5")
    return module_episweep.folder / "out.h5"


def test_the_states_are_observables_that_add_up(rumour, datasets):
    found = datasets(rumour)
    total = sum(found[name + "_series_samples"] for name in ("ignorant", "spreader", "stifler"))
    np.testing.assert_allclose(total, 1)
    assert found["stifler"][-1, 0] > found["stifler"][0, 0] > 0
    with h5py.File(rumour) as file:
        assert file["snapshot_state"].attrs["flag_meanings"] == b"empty ignorant spreader stifler"


def test_every_name_in_a_rate_is_batched(episweep, write_job):
    assert "each one replica of up to 20 points" in episweep(
        "plan", write_job(RUMOUR), "--set", "replicas=1").stdout


def test_a_point_alone_is_the_point_in_the_grid(episweep, write_job, rumour, datasets):
    episweep("run", write_job(RUMOUR), "--set", "belief=0.7", "--set", "boredom=0.9", "-o", "1.h5")
    np.testing.assert_array_equal(datasets(episweep.folder / "1.h5")["stifler_series_samples"],
                                  datasets(rumour)["stifler_series_samples"][6, 1])


def test_the_result_alone_reruns_the_job_in_shards(episweep, write_job, rumour,
                                                   assert_same_datasets):
    with h5py.File(rumour) as file:
        again = write_job(file.attrs["job"].decode())
    for shard in (0, 1):
        episweep("run", again, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    episweep("merge", "0.h5", "1.h5", "-o", "again.h5")
    assert_same_datasets(rumour, episweep.folder / "again.h5")


def test_a_changed_table_is_another_job_but_its_spacing_is_not(module_episweep, rumour):
    job = module_episweep.folder / "changed.toml"
    job.write_text(RUMOUR.replace("0.5 * (1 - boredom)", "0.50*(1-boredom)"))
    module_episweep("run", job, "-o", rumour)
    job.write_text(RUMOUR.replace("0.5 * (1", "0.4 * (1"))
    assert "transitions: " in module_episweep("run", job, "-o", rumour, status=2).stderr


def test_the_pictures_have_the_names_of_the_states(episweep, rumour):
    over_time = ("--at", "belief=1", "--at", "boredom=0.4")
    shown = episweep("show", rumour, "--x", "t", *over_time).stdout
    episweep("plot", rumour, "--kind", "series", *over_time, "-o", "series.svg")
    drawn = (episweep.folder / "series.svg").read_text()
    for state in ("ignorant", "spreader", "stifler"):
        assert state in shown and state in drawn
    assert "stifler" in episweep("show", rumour).stdout


def test_a_fit_follows_the_carriers_along_the_first_rate(episweep, rumour):
    rows = list(csv.DictReader(episweep("fit", rumour, "--best", "--csv").stdout.splitlines()))
    assert sorted((row["boredom"], row["observable"]) for row in rows) \
        == [("0.4", "prevalence"), ("0.9", "prevalence")]


@pytest.mark.parametrize("name, carriers, default_observable", [
    ("silent-carriers", "exposed infected silent", "removed"),
    ("sirs-vaccination", "infected", "prevalence"),
    ("two-strains", "arriving strain_a strain_b", "prevalence")])
def test_the_example_jobs_run_and_say_what_to_draw(episweep, source, name, carriers,
                                                   default_observable):
    episweep("run", source / f"jobs/{name}.toml", "--set", "replicas=1", "--set", "N=100")
    with h5py.File(episweep.folder / f"{name}.h5") as file:
        assert file.attrs["carriers"].decode() == carriers
        assert file.attrs["default_observable"].decode() == default_observable
    assert default_observable in episweep("show", f"{name}.h5").stdout


def test_a_threshold_follows_the_carriers_whatever_their_name(episweep, write_job):
    job = write_job("""model = "compartments"\nnetwork = "square"\nreplicas = 1000
[compartments]\nstates = ["tree", "fire", "ash"]\nstart = "fire"
transitions = [{from = "tree", to = "fire", by = "fire", rate = "p"},
               {from = "fire", to = "ash", rate = 1}]
[parameters]\np = [0.3, 0.8]\ncontact = "per-edge"\nL = 200\nsteps = 64""")
    header, row = episweep("threshold", job, "--over", "p", "--csv").stdout.splitlines()
    assert float(dict(zip(header.split(","), row.split(",")))["p"]) == pytest.approx(0.5, abs=0.01)


MISTAKES = [
    ('to = "stifler", rate', 'to = "stiffler", rate', ":11:", "did you mean 'stifler'?"),
    ('rate = "belief"', 'rate = "beleif"', ":9:", "did you mean 'belief'?"),
    ('rate = "belief"', 'rate = "belief * zeal"', ":9:", "unknown name 'zeal'"),
    ('rate = "belief"', 'rate = "belief / mu"', ":9:", "a parameter of the network erdos-renyi"),
    ('rate = "belief"', 'rate = "belief * dilution"', ":9:", "every compartment model"),
    ('rate = "belief"', 'rate = "belief * seed"', ":9:", "a key of the job"),
    ('rate = "belief"', 'rate = "belief * t"', ":9:", "a name in the result file"),
    ('rate = "belief"', 'rate = "belief * spreader"', ":9:", "name its state with by"),
    ('rate = "belief"', 'rate = "0,5 * belief"', ":9:", "with a point"),
    ('rate = "belief"', "rate = [0.1, 0.2]", ":9:", "to sweep it"),
    ('rate = "belief"', 'rat = "belief"', ":9:", "did you mean 'rate'?"),
    (', rate = "belief"', "", ":9:", "needs from, to and rate"),
    ('rate = "belief"', 'rate = "belief - 0.25"', ":9:", "is -0.15 at belief = 0.1"),
    ('rate = "belief"', 'rate = "belief * 1e300 * 1e300"', ":9:", "is inf at belief = 0.1"),
    ('rate = "belief"', 'rate = "belief / 100 / (1 - belief)"', ":9:", "zero at belief = 1"),
    ('rate = "boredom"', 'rate = "1.1 * boredom"', ":10:", "= 1.04 at boredom = 0.9"),
    ('"stifler"]', '"stifler", "peak"]', ":6:", "'peak' is an observable"),
    ('"stifler"]', '"stifler", "stifler_series"]', ":6:", "a name in the result file"),
    ('"stifler"]', '"stifler", "N"]', ":6:", "a parameter of the network"),
    ('"stifler"]', '"stifler", "at home"]', ":6:", "cannot name a state"),
    ('"stifler"]', '"stifler", ' + "".join(f"s{i}, " for i in range(14)) + "]", ":6:", "2 to 16"),
    ('start = "spreader"', 'start = "ignorant"', ":7:", "name another"),
    ("steps = 30", "steps = 30\nzeal = 1", ":19:", "no rate uses 'zeal'"),
    ('model = "compartments"', 'model = "sir"', ":6:", 'is for model = "compartments"'),
]


@pytest.mark.light
@pytest.mark.parametrize("old, new, line, advice", MISTAKES, ids=[m[1][:30] for m in MISTAKES])
def test_a_mistake_is_refused_with_its_line(episweep, write_job, old, new, line, advice):
    assert RUMOUR.count(old) == 1
    message = episweep("run", write_job(RUMOUR.replace(old, new)), status=2).stderr
    assert f"job.toml{line}" in message and advice in message
    assert not list(episweep.folder.glob("*.h5"))


def test_only_a_model_that_is_sure_to_end_may_leave_out_steps(episweep, write_job, datasets):
    job = RUMOUR.replace("steps = 30\n", "").partition("[record]")[0]
    episweep("run", write_job(job), "-o", "ends.h5")
    assert (datasets(episweep.folder / "ends.h5")["spreader"] == 0).all()

    assert "never end" in episweep("run", write_job(job), "--set", "boredom=1", status=2).stderr
    relapse = job.replace("transitions = [", 'transitions = [{from="stifler", to="spreader", '
                          'by="spreader", rate=0.1},')
    assert "steps" in episweep("run", write_job(relapse), status=2).stderr


def test_per_edge_contacts_with_two_outcomes_need_continuous_time(episweep, source):
    job = (source / "jobs/two-strains.toml", "--set", "contact=per-edge", "--set", "replicas=1",
           "--set", "N=50", "--set", "steps=50")
    assert 'update = "continuous"' in episweep("run", *job, status=2).stderr
    episweep("run", *job, "--set", "update=continuous")


def test_spread_has_room_for_the_longest_outbreaks(episweep, write_job, datasets):
    steps = 2_200_000
    episweep("run", "-o", "out.h5", write_job(
        'model = "sir"\nnetwork = "ring"\nreplicas = 2\n[parameters]\nN = 5000000\nb = 1\nc = 1\n'
        f'contact = "per-edge"\nsteps = {steps}\n[record]\nobservables = ["spread"]\n'))
    assert datasets(episweep.folder / "out.h5")["spread"] == steps ** 2
