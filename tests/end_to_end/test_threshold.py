"""`episweep threshold` on the engine. The statistics are tested in tests/analysis."""

import csv
import io

import pytest

# The contact process on a ring, whose critical b / c is 3.29785.
RING = """
model = "sis"
network = "ring"
replicas = 4000

[parameters]
c = [0.02, 0.6]
update = "sequential"
N = 2000
steps = 400
"""

SMALL = ("--set", "steps=64", "--set", "replicas=400")


@pytest.fixture
def threshold(episweep, write_job):
    job = write_job(RING)
    return lambda *arguments, **options: episweep("threshold", job, "--over", "c", "--csv",
                                                  *arguments, **options)


def rows(process):
    return list(csv.DictReader(io.StringIO(process.stdout)))


def test_finds_the_contact_process_and_its_exponents(threshold):
    (row,) = rows(threshold())
    assert row["status"] == "ok"
    assert float(row["c_error"]) < 0.006
    for name, known in {"c": 1 / 4.29785, "theta": 0.3137, "delta": 0.1595, "z": 1.2652}.items():
        assert abs(float(row[name]) - known) < 3 * float(row[name + "_error"]), name


def test_the_answer_is_the_same_on_any_ranks_and_beside_any_points(threshold):
    alone = rows(threshold(*SMALL, "--set", "seed=[2]", "--threads", 1, "-o", "alone"))
    among = rows(threshold(*SMALL, "--set", "seed=[1, 2]", "--threads", 2, ranks=2))
    assert alone[0]["c"]
    assert among[1] == alone[0]
    assert among[0]["c"] != alone[0]["c"]


def test_a_stopped_search_goes_on_and_redoes_nothing(threshold, tmp_path):
    whole = threshold(*SMALL, "-o", "whole").stdout
    assert "saved in" in threshold(*SMALL, "--time-limit", "0.001s", status=3).stderr
    assert threshold(*SMALL).stdout == whole

    *earlier, last = sorted((tmp_path / "job.threshold").glob("*.h5"))
    written = [file.stat().st_mtime_ns for file in earlier]
    last.unlink()
    assert threshold(*SMALL).stdout == whole
    assert [file.stat().st_mtime_ns for file in earlier] == written


def test_a_changed_job_is_not_answered_from_old_rounds(threshold):
    before = threshold(*SMALL).stdout
    changed = threshold(*SMALL, "--set", "b=0.7").stdout
    assert changed != before
    assert changed == threshold(*SMALL, "--set", "b=0.7", "-o", "fresh").stdout


@pytest.mark.light
@pytest.mark.parametrize("bracket, status", [("[0.4, 0.9]", "all-absorbing"),
                                             ("[0.001, 0.02]", "all-active")])
def test_says_when_the_bracket_holds_no_transition(threshold, bracket, status):
    process = threshold("--set", "steps=128", "--set", "replicas=200", "--set", f"c={bracket}")
    assert [(row["c"], row["status"]) for row in rows(process)] == [("", status)]
    assert "no transition" in process.stderr


def test_warns_of_short_runs(threshold):
    assert "runs this short" in threshold(*SMALL, "--set", "seed=2").stderr


def test_says_when_outbreaks_reach_the_edge(threshold):
    process = threshold("--set", "steps=100", "--set", "replicas=1000", "--set", "N=60")
    assert float(rows(process)[0]["reached_edge"]) > 0.01
    assert rows(process)[0]["status"] != "ok"
    assert "reached the lattice's edge" in process.stderr


def test_best_r2_is_the_rule_of_fit(threshold, episweep, tmp_path):
    (row,) = rows(threshold(*SMALL, "--rule", "best-r2", "--set", "c=[0.19, 0.22, 0.26, 0.3]"))
    (result,) = (tmp_path / "job.threshold").glob("*.h5")
    (best,) = rows(episweep("fit", result, "--best", "--csv"))
    assert row["c"] == best["c"]
    assert float(row["theta"]) == pytest.approx(float(best["theta"]), rel=1e-9)


def test_without_a_search_all_rules_read_the_same_runs(threshold, tmp_path):
    given = ("--set", "steps=200", "--set", "replicas=1000", "--set", "c=0.21:0.25:0.01")
    threshold(*given, "--rule", "best-r2")
    (row,) = rows(threshold(*given, "--no-search", "--theta", 0.3137))
    assert len(list((tmp_path / "job.threshold").glob("*.h5"))) == 1
    assert abs(float(row["c"]) - 1 / 4.29785) < 3 * float(row["c_error"]) < 0.02


@pytest.mark.light
@pytest.mark.parametrize("arguments, message", [
    (("--over", "mobilty"), "did you mean"),
    (("--over", "N"), "no continuous parameter"),
    (("--over", "dilution"), "needs a bracket"),
    (("--over", "c", "--rule", "best-r2"), "three or more"),
    (("--over", "c", "--rule", "best"), "best-r2"),
    (("--over", "c", "--theta", "0,58"), "comma"),
    (("--over", "c", "--theta", "2"), "below 1"),
    (("--over", "c", "--observable", "zombie"), "infected"),
    (("--over", "c", "--set", "steps=10"), "64 or more"),
    (("--over", "c", "--set", "replicas=10"), "200 or more"),
    (("--over", "c", "--set", "initial_fraction=0.5"), "initial_count = 1"),
    (("--over", "c", "-o", "job.toml"), "cannot make this folder"),
])
def test_mistakes_are_named(episweep, write_job, arguments, message):
    refusal = episweep("threshold", write_job(RING), *arguments, status=2)
    assert message in refusal.stderr
    assert not refusal.stdout


def test_a_mistake_is_reported_once_on_many_ranks(threshold):
    refusal = threshold("--set", "replicas=10", ranks=2, status=2)
    assert refusal.stderr.count("too few") == 1
