"""A job keeps its results from release to release, to the last bit of every dataset.

Other tests show that the results are right. This one only notices when they change.

Release 1.0 itself made the digests. After adding a job to released_jobs.py, build that release
and run this file as a script. It adds the missing digests, and leaves the others alone:

    EPISWEEP=release-1.0/build/episweep python3 tests/end_to_end/test_released_results.py
"""

import json
import tempfile
from pathlib import Path

import pytest

from conftest import SOURCE, Program
from digests import digests_of
from released_jobs import EDGES, JOBS

pytestmark = pytest.mark.light

DIGESTS = SOURCE / "tests/samples/release-1/digests.json"
RELEASED = json.loads(DIGESTS.read_text())


def run(episweep, job, recording):
    (episweep.folder / "edges.txt").write_text(EDGES)
    (episweep.folder / "job.toml").write_text(job.text(recording))
    episweep("run", "job.toml", "-o", "out.h5", "--overwrite")
    return digests_of(episweep.folder / "out.h5")


def test_every_job_has_digests():
    assert JOBS.keys() == RELEASED.keys()


@pytest.mark.parametrize("name", JOBS)
def test_every_dataset_is_as_released(episweep, name):
    found = run(episweep, JOBS[name], recording=True)
    assert [path for path, released in RELEASED[name].items() if found.get(path) != released] == []


@pytest.mark.parametrize("name", JOBS)
def test_the_means_are_the_same_when_nothing_else_is_recorded(episweep, name):
    """The kernels then take their fastest paths."""
    found = run(episweep, JOBS[name], recording=False)
    shared = [path for path in found if path in RELEASED[name] and not path.startswith("state/")]
    assert any(path.endswith("_stderr") for path in shared)
    assert [path for path in shared if found[path] != RELEASED[name][path]] == []


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        added = {name: run(Program(Path(folder)), job, recording=True)
                 for name, job in JOBS.items() if name not in RELEASED}
    rows = [f'"{name}": {json.dumps(digests)}' for name, digests in (RELEASED | added).items()]
    DIGESTS.write_text("{\n" + ",\n".join(rows) + "\n}\n")
