"""Job files as people save and type them, through the whole program."""

import subprocess

import pytest

JOB = """# São João, 2013
model = "zombie"
network = "erdos-renyi"
replicas = 4

[parameters]
b = { from = 0.2, to = 0.3, step = 0.025 }
mu = 2.5
N = 100
steps = 20
"""

# Refusing takes no more than this. The sanitizers need more address space, so these are not light.
CAPS = ["prlimit", f"--as={2 << 30}", "--cpu=20"]


@pytest.fixture(scope="module")
def expected(module_episweep):
    (module_episweep.folder / "job.toml").write_text(JOB, encoding="utf-8")
    module_episweep("run", "job.toml", "-o", "out.h5")
    return module_episweep.folder / "out.h5"


@pytest.mark.light
@pytest.mark.parametrize("saved", [
    JOB.replace("\n", "\r\n").encode("latin-1"),
    JOB.replace("mu", "μ").replace("erdos-renyi", "Erdős–Rényi").encode("utf-16"),
], ids=["latin-1", "utf-16"])
def test_the_way_a_job_was_saved_changes_nothing(episweep, expected, assert_same_datasets, saved):
    (episweep.folder / "job.toml").write_bytes(saved)
    episweep("run", "job.toml", "-o", "out.h5")
    assert_same_datasets(expected, episweep.folder / "out.h5")


def test_a_locale_with_a_decimal_comma_changes_nothing(episweep, write_job, expected, require,
                                                       assert_same_datasets):
    require("localedef", "/usr/sbin/locale-gen")  # the second comes with the locales' sources
    subprocess.run(["localedef", "-i", "pt_BR", "-f", "ISO-8859-1", episweep.folder / "pt_BR"],
                   check=True)
    brazil = {"LOCPATH": str(episweep.folder), "LC_ALL": "pt_BR"}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=brazil) == b"1,0"

    episweep("run", write_job(JOB), "--set", "mu=2.5", "-o", "out.h5", env=brazil)
    assert_same_datasets(expected, episweep.folder / "out.h5")
    table = episweep("export", "out.h5", env=brazil).stdout
    assert "0.225," in table
    assert table == episweep("export", expected).stdout


@pytest.mark.light
def test_a_bad_job_is_refused_once_and_leaves_nothing(episweep, write_job):
    job = write_job(JOB.replace("2.5", "2,5"))
    errors = episweep("run", job, "-o", "out.h5", ranks=3, status=2).stderr
    assert errors.count("job.toml:8: ") == 1
    assert "decimal comma" in errors
    assert list(episweep.folder.iterdir()) == [job]


@pytest.mark.parametrize("settings, fix", [
    (["b=0:1:1e-12"], "the limit is 10000000"),
    (["b=0:1:1e-4", "mu=0:10:1e-3"], "the grid is too large"),
    (["N=1e10"], "from 1 to 1073741824"),
    (["N=1e9", "mu=1000"], "edges, and the limit is"),
    (["steps=1e10"], "to 1000000000"),
    (["replicas=1e10"], "to 1000000000"),
    (["b=0:1:1e-5", "steps=1e9", "series=true"], "memory"),
    (["mu=" + "[" * 50_000], "nested more than 16"),
])
def test_what_is_beyond_a_limit_is_refused_cheaply(episweep, write_job, settings, fix):
    options = [f"--set={setting}" for setting in settings]
    assert fix in episweep("run", write_job(JOB), *options, prefix=CAPS, status=2).stderr


def test_a_job_file_without_end_is_refused_cheaply(episweep):
    assert "limit of 1 MiB" in episweep("run", "/dev/zero", prefix=CAPS, status=2).stderr


@pytest.mark.parametrize("settings, fix", [
    (["model=sis", "b=0.3", "c=0.1"], "steps"),
    (["model=sir", "b=0.3", "c=0"], "steps"),
    (["model=sir", "c=0.2", "mu=4"], "not a parameter of the network square"),
    (["model=sir", "c=0.2", "f=0.1"], "not a parameter of the model sir"),
    (["model=quarantine", "zeta=1", "omega=-1.2"], "use omega = 1.2"),
])
def test_a_job_that_cannot_run_says_why(episweep, write_job, settings, fix):
    job = write_job('network = "square"\n[parameters]\nL = 8\n')
    options = [f"--set={setting}" for setting in settings]
    assert fix in episweep("run", job, *options, status=2).stderr
