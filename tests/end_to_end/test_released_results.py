"""A seed keeps its results from release to release, or old files could not be resumed or merged.

Other tests show that these results are right. This one only notices when a kernel's draws change.
"""

import pytest

LATTICE = 'model = "sir"\nnetwork = "square"\n[parameters]\nL = 40\nc = 0.15\ndilution = 0.2\n'
MOBILE = "N = 200\ndilution = 0.2\nmobility = 0.5\nsteps = 50\n"


def on(network, parameters):
    return f'model = "zombie"\nnetwork = "{network}"\n[parameters]\nb = 0.5\n{MOBILE}{parameters}'


JOBS = {
    "front": (LATTICE, "recovered", 0.14953487619470984),
    "sequential front": (LATTICE + 'update = "sequential"', "recovered", 0.05132590827982106),
    "planes": (LATTICE + "mobility = 0.4", "recovered", 0.6689579392797715),
    "per-edge lanes": (LATTICE + 'contact = "per-edge"\ninitial_count = 3', "recovered",
                       0.9955569026900203),
    "erdos-renyi": (on("erdos-renyi", "mu = 12"), "zombie", 0.4862167484688462),
    "watts-strogatz": (on("watts-strogatz", "mu = 4\nrewiring = 0.2"), "zombie",
                       0.5466163728878677),
    "barabasi-albert": (on("barabasi-albert", "m = 2"), "zombie", 0.4989001813011802),
    "geometric": (on("geometric", "mu = 6"), "zombie", 0.5307525418990937),
    "quarantine": ('model = "quarantine"\nnetwork = "square"\n[parameters]\nL = 30\nzeta = 20',
                   "recovered", 0.5752222222222222),
    "opinion": ('model = "opinion"\n[parameters]\nN = 200', "magnetization", 0.18),
}


@pytest.mark.light
@pytest.mark.parametrize("name", JOBS)
def test_a_seed_gives_what_it_always_has(episweep, write_job, datasets, name):
    job, observable, released = JOBS[name]
    episweep("run", write_job(job), "--set", "replicas=20", "-o", "out.h5")
    assert float(datasets(episweep.folder / "out.h5")[observable]) == released
