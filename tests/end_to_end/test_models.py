"""`episweep models`."""

import re

import pytest

pytestmark = pytest.mark.light


def listed_models(episweep):
    models = episweep("models").stdout.split("\n\n")[0]
    return re.findall(r"^  (\S+)", models, re.MULTILINE)


def test_every_listed_model_has_a_job_file(episweep):
    names = listed_models(episweep)
    assert "quarantine" in names
    for name in names:
        assert f'\nmodel = "{name}"\n' in episweep("models", name).stdout


def test_a_name_is_read_as_in_a_job_file(episweep):
    assert 'model = "sir-mean-field"' in episweep("models", "SIR_mean_field").stdout
    assert "did you mean 'opinion'?" in episweep("models", "opnion", status=2).stderr
