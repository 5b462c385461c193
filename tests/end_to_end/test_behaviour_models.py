"""The quarantine, opinion and mean-field models, as a user meets them."""

import numpy as np
import pytest

pytestmark = pytest.mark.light


def test_a_negative_omega_is_explained(episweep, write_job):
    job = write_job('model = "quarantine"\nnetwork = "square"\n'
                    '[parameters]\nL = 20\nzeta = 20\nomega = -1.2\n')
    log = episweep("run", job, "-o", "out.h5", status=2).stderr
    assert "omega is a cost" in log
    assert "use omega = 1.2" in log


def test_runs_without_consensus_are_reported_and_left_out(episweep, write_job, tmp_path, datasets):
    job = write_job('model = "opinion"\nreplicas = 200\n'
                    '[parameters]\nN = 20\ndisease = "none"\nstep_limit = 60\n')
    assert "cut off" in episweep("run", job, "-o", "out.h5").stderr
    assert "cut off" in episweep("merge", "out.h5", "-o", "merged.h5").stderr
    found = datasets(tmp_path / "out.h5")
    assert 0.2 < found["cut_off"] < 0.8
    assert found["duration_count"] == found["plus_won_count"] == round(200 * (1 - found["cut_off"]))
    assert found["duration"] < 60


def test_a_mean_field_series_lies_on_its_own_time_axis(episweep, write_job, tmp_path, datasets):
    job = write_job('model = "sis-mean-field"\n[parameters]\nb = [0.5, 2]\nc = 0.25\n'
                    'steps = 20\ninterval = 0.1\n[record]\nseries = true\n')
    episweep("run", job, "-o", "out.h5")
    found = datasets(tmp_path / "out.h5")
    b, t = found["b"][:, np.newaxis], found["t"]
    assert t.tolist() == [tenths / 10 for tenths in range(201)]
    level = 1 - 0.25 / b
    logistic = level / (1 + (level / 0.01 - 1) * np.exp((0.25 - b) * t))
    np.testing.assert_allclose(found["infected_series"], logistic, rtol=1e-6)
