"""`episweep models`."""

import re

import pytest

pytestmark = pytest.mark.light


def listed_models(episweep):
    models = episweep("models").stdout.split("\n\n")[0]
    return re.findall(r"^  (\S+)", models, re.MULTILINE)


def test_the_job_file_of_every_listed_model_runs(episweep, write_job, datasets):
    names = listed_models(episweep)
    assert "quarantine" in names
    for name in names:
        job = episweep("models", name).stdout
        assert f'\nmodel = "{name}"\n' in job
        episweep("run", write_job(job), "--set", "replicas=1", "-o", f"{name}.h5")
        assert (datasets(episweep.folder / f"{name}.h5")["replicas"] == 1).all()


def test_a_name_is_read_as_in_a_job_file(episweep):
    assert 'model = "sir-mean-field"' in episweep("models", "SIR_mean_field").stdout
    assert "did you mean 'opinion'?" in episweep("models", "opnion", status=2).stderr
