"""jobs/figures.sh. Running all of it takes minutes, and is a stage of .ci/run."""

import os
import re
import subprocess

import pytest


@pytest.fixture
def figures(source, episweep):
    def run(*arguments, status=0):
        finished = subprocess.run([source / "jobs/figures.sh", *arguments], cwd=episweep.folder,
                                  env=os.environ | {"EPISWEEP": str(episweep.path)}, text=True,
                                  capture_output=True, timeout=300)
        assert finished.returncode == status, finished.stderr
        return finished
    return run


def test_every_published_figure_has_a_job(figures, source):
    rows = [line.split() for line in figures("--list").stdout.splitlines()]
    for _, *jobs in rows:
        assert jobs and all((source / f"jobs/{job}.toml").is_file() for job in jobs)
    published = {*(f"zombie-{n}" for n in range(3, 11)), *(f"opinion-{n}" for n in range(1, 12)),
                 "cruz-3.4", "cruz-3.5", *(f"cruz-5.{n}" for n in range(2, 12)),
                 *(f"cruz-table-5.{n}" for n in range(1, 9)),
                 "quarantine-2.2", "quarantine-2.6", "quarantine-2.7",
                 *(f"quarantine-3.{n}" for n in range(2, 13))}
    assert published <= {re.sub("[a-f]+$", "", name) for name, *_ in rows}


def test_one_figure_runs_only_the_jobs_that_it_needs(figures, tmp_path):
    finished = figures("--quick", "--output", "my figures", "--format", "svg", "zombie-5a")
    assert finished.stdout == "my figures/zombie-5a.svg\n"
    made = {path.name for path in (tmp_path / "my figures").iterdir()}
    assert made == {"zombie-5a.svg", "zombie-growth.h5", "zombie-mean-field.h5"}


def test_an_unknown_name_is_refused_before_any_work(figures, tmp_path):
    assert "zombie-99" in figures("zombie-4", "zombie-99", status=2).stderr
    assert not list(tmp_path.iterdir())
