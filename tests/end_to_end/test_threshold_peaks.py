"""`episweep threshold` off the lattice, against the exact peaks of the complete graph."""

import csv
import io

import numpy as np
import pytest

SITES = 16

JOB = f"""
model = "sis"
network = "complete"
replicas = 40

[parameters]
update = "continuous"
b = [0.1, 6]
c = 1
N = {SITES}
steps = 400
"""

SIR = ("--set", "model=sir", "--set", "replicas=4000")
SEQUENTIAL = ("--set", "update=sequential", "--set", "c=0.25", "--set", "b=[0.02, 1]",
              "--set", "replicas=1000", "--set", "steps=128")
RATES = np.arange(0.3, 3, 0.002)


def susceptibility(b):
    """The quasi-stationary state is the slowest mode of the chain of the number of cases."""
    n = np.arange(1.0, SITES + 1)
    up = b * n * (SITES - n) / (SITES - 1)
    rates, modes = np.linalg.eig(np.diag(-up - n) + np.diag(up[:-1], -1) + np.diag(n[1:], 1))
    p = modes[:, rates.real.argmax()].real
    return (p @ n**2) / (p @ n) - (p @ n) / p.sum()


def variability(b):
    """From the probability of each number of cases so far, and of recoveries."""
    p = np.zeros((SITES + 2, SITES + 1, b.size))
    p[1, 0] = 1
    for cases in range(1, SITES + 1):
        odds = b * (SITES - cases) / (SITES - 1)
        for recovered in range(cases):
            p[cases + 1, recovered] += p[cases, recovered] * odds / (1 + odds)
            p[cases, recovered + 1] += p[cases, recovered] / (1 + odds)
    n = np.arange(SITES + 1)
    return np.sqrt(n**2 @ p[n, n] / (n @ p[n, n])**2 - 1)


@pytest.fixture(scope="module")
def exact():
    """The place and the height of each rule's peak."""
    curves = {"susceptibility": np.array([susceptibility(b) for b in RATES]),
              "variability": variability(RATES)}
    return {rule: (RATES[curve.argmax()], curve.max()) for rule, curve in curves.items()}


@pytest.fixture
def threshold(episweep, write_job):
    job = write_job(JOB)
    return lambda *arguments, **options: episweep("threshold", job, "--over", "b", "--csv",
                                                  *arguments, **options)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


# Sequential updates have the quasi-stationary state of continuous time with the same b / c.
@pytest.mark.parametrize("settings, rule, c", [
    ((), "susceptibility", 1),
    (("--set", "b=[0, 40]"), "susceptibility", 1),
    (SEQUENTIAL, "susceptibility", 0.25),
    (SIR, "variability", 1),
])
def test_finds_the_exact_peak(threshold, exact, settings, rule, c):
    process = threshold(*settings)
    (row,) = rows(process.stdout)
    place, height = exact[rule]
    assert (row["status"], row["rule"]) == ("ok", rule)
    assert abs(float(row["b"]) / c - place) < 3 * float(row["b_error"]) / c < 0.2 * place
    assert abs(float(row["height"]) - height) < 3 * float(row["height_error"]) < 0.15 * height
    assert "finite network" in process.stderr


def test_the_answer_is_the_same_on_any_ranks_and_from_saved_rounds(threshold):
    small = ("--set", "b=[0.8, 2.5]", "--set", "replicas=20", "--threads", 1)
    alone = threshold(*small).stdout
    assert rows(alone)[0]["b"]
    assert threshold(*small, "-o", "ranks", ranks=2).stdout == alone
    assert threshold(*small).stdout == alone


def test_sizes_are_extrapolated_and_drawn(threshold, episweep):
    table = threshold(*SIR, "--set", "N=[16, 40, 100]", "--set", "b=[0.2, 3]").stdout
    *finite, limit = rows(table)
    assert [row["N"] for row in finite] == ["16", "40", "100"]
    assert (limit["N"], limit["status"]) == ("inf", "ok")
    assert abs(float(limit["b"]) - 1) < 3 * float(limit["b_error"]) < 0.7
    assert 0.2 < float(limit["width_exponent"]) < 0.6
    assert (episweep.folder / "job.threshold/peaks.csv").read_text() == table
    episweep("plot", "job.threshold", "-o", "peaks.png")


@pytest.mark.light
@pytest.mark.parametrize("bracket", ["[0.1, 0.7]", "[3, 5]"])
def test_a_peak_beyond_the_bracket_is_not_ok(threshold, bracket):
    process = threshold("--set", f"b={bracket}", "--set", "steps=64")
    assert [(row["b"], row["status"]) for row in rows(process.stdout)] == [("", "outside")]
    assert "widen the bracket" in process.stderr


def test_the_local_slope_takes_no_plateau_for_a_power_law(threshold):
    found = [threshold("--rule", "local-slope", "--set", "update=synchronous", "--set", "c=0.2",
                       "--set", f"b=[0.02, {top}]", "--set", "N=60", "--set", "steps=128",
                       "--set", "replicas=1000") for top in (0.6, 1)]
    statuses = [rows(process.stdout)[0]["status"] for process in found]
    assert "ok" not in statuses and "filled" in statuses
    assert all("leave out --rule" in process.stderr for process in found)


@pytest.mark.light
@pytest.mark.parametrize("arguments, message", [
    (("--rule", "variability"), "use --rule susceptibility"),
    ((*SIR, "--rule", "susceptibility"), "use --rule variability"),
    ((*SIR, "--set", "initial_fraction=0.5"), "small seed"),
    ((*SIR, "--set", "c=0"), "never end"),
    (("--rule", "susceptibility", "--no-search"), "boundary --peak"),
    (("--rule", "susceptibility", "--theta", "0.3"), "only in the rule local-slope"),
    (("--set", "sampling=quasi-stationary", "--theta", "0.3"), "remove sampling"),
    (("--set", "replicas=5"), "20 or more"),
    (("--set", "replicas=200", "--rule", "local-slope"), "leave out --rule"),
])
def test_mistakes_are_named(threshold, arguments, message):
    assert message in threshold(*arguments, status=2).stderr
