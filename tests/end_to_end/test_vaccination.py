"""Chosen first cases and vaccination, and the page of the manual that shows them."""

import os
import re
import subprocess

import numpy as np
import pytest
import xarray

from conftest import MPI_SETTINGS

#: Every link transmits, so an outbreak takes just those whom it can reach.
JOB = """model = "sir"
network = "file"
replicas = 2000
[parameters]
edges = "star.txt"
contact = "per-edge"
b = 1
c = 1
"""


@pytest.fixture
def run(episweep, write_job, tmp_path):
    """On a hub with nine leaves. Gives the result, or the message if `status` is not 0."""
    (tmp_path / "star.txt").write_text("".join(f"Zoë leaf{leaf}\n" for leaf in range(9)), "utf-8")

    def run(keys, status=0):
        done = episweep("run", write_job(JOB + keys), "--overwrite", status=status)
        return done.stderr if status else xarray.load_dataset(tmp_path / "job.h5")
    return run


@pytest.mark.light
def test_each_way_to_vaccinate_protects_the_hub_as_often_as_it_should(run):
    result = run('initial_sites = ["leaf3"]\nimmune = [0, 0.1]\n'
                 'immunization = ["random", "acquaintance", "hubs"]')
    np.testing.assert_allclose(result["recovered"].sel(immune=0), 1)
    one = result.sel(immune=0.1)
    np.testing.assert_allclose(one["immune_share"], 0.1)
    # Nine leaves name the hub, which names one of the eight healthy leaves with the chance 8 / 9.
    hub_is_immune = np.array([1 / 9, 9 / (9 + 8 / 9), 1])
    distance = abs(one["recovered"] - (0.9 - 0.8 * hub_is_immune))
    assert (distance < 4 * one["recovered_stderr"] + 1e-12).all() and distance.max() < 0.03


@pytest.mark.light
@pytest.mark.parametrize("keys, first_step", [
    ('seeding = "hubs"', 0.9), ('initial_sites = "Zoe\u0308"', 0.9),
    ('initial_sites = ["leaf1", "leaf2", "leaf1"]', 0.1),
    ('seeding = "hubs"\nimmune = 0.3\nimmunization = "hubs"', 0.6),
    ("immune = 1", 0)])
def test_the_outbreak_starts_where_it_is_told_to_and_never_among_the_immune(run, keys, first_step):
    result = run(keys + "\nsteps = 1")
    assert result["infected"] == pytest.approx(first_step) and result["recovered"] > 0


@pytest.mark.light
@pytest.mark.parametrize("keys, advice", [
    ('initial_sites = ["Zoe"]', "no site 'Zoe'; use the ids of its file"),
    ("initial_sites = []", "one or more sites"),
    ('initial_sites = ["Zoë"]\ninitial_count = 2', "keep one of them"),
    ('initial_sites = ["Zoë"]\nseeding = "hubs"', "keep one of them"),
    ('seeding = "hub"', "did you mean 'hubs'"),
    ("immune = 30", "from 0 to 1"),
    ('immunization = "hubs"', "give immune"),
    ('immunisation = "hubs"', "did you mean 'immunization'")])
def test_a_mistake_is_refused_with_its_line(run, keys, advice):
    message = run(keys, status=2)
    assert "job.toml:9:" in message and advice in message


def test_the_page_runs_as_written_and_prints_what_it_shows(episweep, source, write_job):
    page = (source / "docs/vaccination.md").read_text(encoding="utf-8")
    blocks = re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", page)
    write_job(dict(blocks)["toml"], "vaccination.toml")
    script = "".join(text for kind, text in blocks if kind == "sh")
    path = f"{episweep.path.parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-ec", script], cwd=episweep.folder, capture_output=True,
                          text=True, env=os.environ | MPI_SETTINGS | {"PATH": path})
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    shown = {line for kind, text in blocks if not kind for line in text.splitlines()}
    assert len(shown) > 5 and shown - {"..."} <= set(done.stdout.splitlines())
    assert (episweep.folder / "maps.png").exists()
