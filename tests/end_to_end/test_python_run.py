"""Running jobs from Python: dicts, graphs, progress, interrupts and finding the program."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from conftest import MPI_SETTINGS, SOURCE

PACKAGE = SOURCE / "analysis/python"
sys.path.insert(0, str(PACKAGE))

import episweep as package  # noqa: E402
from episweep import InputError, ResultWarning, plan, program, run, threshold  # noqa: E402
from episweep.jobs import spell  # noqa: E402
from episweep.result import tomllib  # noqa: E402

SIR = {"model": "sir", "network": "square", "replicas": 20,
       "parameters": {"c": np.arange(0.1, 0.45, 0.1), "L": range(8, 13, 4)}}

#: Every link transmits, so a snapshot shows just who can be reached.
FLOOD = {"b": 1, "c": 1, "contact": "per-edge"}


@pytest.fixture(autouse=True)
def here(episweep, monkeypatch):
    monkeypatch.chdir(episweep.folder)
    for name, value in {**MPI_SETTINGS, "EPISWEEP": str(episweep.path)}.items():
        monkeypatch.setenv(name, value)


def changed(job, **parameters):
    return job | {"parameters": job["parameters"] | parameters}


def test_a_dict_is_the_job_that_one_would_type(write_job, assert_same_datasets):
    job = write_job('model = "sir"\nnetwork = "square"\nreplicas = 2\n[parameters]\n'
                    "c = { from = 0.1, to = 0.4, step = 0.1 }\nL = [8, 12]\nsteps = 3\n")
    typed = run(job, set={"replicas": np.int64(20), "steps": None}, threads=1)
    result = run(SIR, "-a b.h5")
    assert result.identical(typed) and list(result["c"]) == [0.1, 0.2, 0.3, 0.4]
    assert_same_datasets("job.h5", "-a b.h5")


def test_values_read_back_as_they_were():
    random = np.random.default_rng(1)
    for _ in range(200):
        text = "".join(map(chr, random.choice([*range(160), 0x3B2, 0x2028, 0x1F600], 8)))
        value = {text: [text, random.normal() * 10.0 ** random.integers(-30, 30), 2**53 - 1]}
        assert tomllib.loads(f"key = {spell(value, 'key')}") == {"key": value}
        start, step = random.integers(0, 1000), random.integers(1, 50)
        axis = np.arange(start / 1000, (start + 200.5 * step) / 1000, step / 1000)
        typed = [(start + i * step) / 1000 for i in range(201)]
        assert tomllib.loads(f"key = {spell(axis, 'key')}")["key"] == typed
    assert spell(np.float32([0.1, 0.7]), "key") == "[0.1, 0.7]"


def test_each_job_has_a_file_of_its_own_and_is_computed_once(capsys):
    first = run(SIR)
    other = run(changed(SIR, L=8))
    assert other["recovered"].equals(first["recovered"].sel(L=8, drop=True))
    capsys.readouterr()
    again = run(dict(reversed(SIR.items())))
    assert "complete already" in capsys.readouterr().err and again.identical(first)
    assert len(list(Path("episweep-results").iterdir())) == 2


@pytest.mark.parametrize("job, options, message", [
    (changed(SIR, stpes=5), {}, "^`stpes = 5`: unknown key 'stpes'; did you mean 'steps'"),
    (changed(SIR, c=np.array([0.1, np.nan])), {}, "not a finite number"),
    (changed(SIR, c=np.eye(2)), {}, "has a list or a range"),
    (changed(SIR, L=None), {}, "^the job: L .* is missing"),
    (changed(SIR, c=print), {}, "give a number"),
    (SIR, {"thread": 2}, "--threads"),
    (SIR, {"graph": nx.path_graph(3)}, "leave out network"),
    (SIR, {"graph": [(0, 1)]}, "networkx graph, not a list"),
    ("absent.toml", {}, "absent.toml"),
    (5, {}, "a dict or the path")])
def test_a_bad_job_raises_input_error(job, options, message):
    with pytest.raises(InputError, match=message):
        run(job, "out.h5", **options)
    assert not list(Path().iterdir())


def test_another_job_does_not_replace_a_result():
    first = run(SIR, "out.h5")
    with pytest.raises(InputError, match="seed: 1 -> 2.*overwrite=True"):
        run(SIR | {"seed": 2}, "out.h5")
    assert package.load("out.h5").identical(first)
    assert not run(SIR | {"seed": 2}, "out.h5", overwrite=True).equals(first)


NAMES = {"numbers": [10, 9, 100, 2, 33], "signed": [10, -9, 100, 2, 33],
         "digits": ["10", "9", "007", "2.0", "33"], "pairs": [(0, 1), (1, 0), (10, 2), (2, 2), ()],
         "texts": ['<a & "b">', "Zoë", "a,b\n", "#c", " z"]}


@pytest.mark.parametrize("names", NAMES)
def test_a_graph_keeps_its_names_direction_and_isolated_nodes(names):
    source, first, second, upstream, alone = NAMES[names]
    graph = nx.DiGraph([(source, first), (first, second), (upstream, source)])
    graph.add_node(alone)
    result = run({"model": "sir", "parameters": FLOOD | {"initial_sites": [source]},
                  "record": {"snapshots": [1]}}, graph=graph)
    assert result["recovered"] == pytest.approx(3 / 5)
    states = result["snapshot_state"].attrs["flag_meanings"].split()
    found = {str(site): states[code]
             for site, code in result["snapshot_state"].sel(step=1).to_series().items()}
    assert found == {str(source): "recovered", str(first): "infected",
                     **{str(node): "susceptible" for node in (second, upstream, alone)}}


@pytest.mark.parametrize("keys, rate", [({}, 3), ({"weight_column": "hours"}, 0.25),
                                        ({"weights": "ignore"}, 1)])
def test_a_graph_keeps_its_weights(keys, rate):
    graph = nx.Graph([("a", "b", {"weight": np.float32(3), "hours": 0.25})])
    result = run({"model": "sir", "replicas": 2000,
                  "parameters": FLOOD | {"update": "continuous"} | keys}, graph=graph)
    expected = (1 + rate / (rate + 1)) / 2
    assert abs(result["recovered"] - expected) < 4 * result["recovered_stderr"] < 0.03


def test_a_result_on_a_graph_can_be_run_again_from_its_file(episweep, write_job):
    job = write_job('model = "sir"\nreplicas = 9\n[parameters]\nb = 0.5\nc = 0.3\n')
    Path("far").mkdir()
    result = run(job, "far/out.h5", graph=nx.petersen_graph())
    episweep("run", write_job(result.attrs["job"], "again.toml"), "-o", "again.h5")
    assert package.load("again.h5").equals(result)
    with pytest.raises(InputError, match="contents of edges"):
        run(job, "far/out.h5", graph=nx.path_graph(10))


@pytest.mark.parametrize("graph, message", [
    (nx.Graph([(1, "1")]), "same name"), (nx.Graph([("a", "\x01")]), "control character"),
    (nx.Graph([(1, 2, {"weight": -1})]), "from 1 to 2 has the weight -1"),
    (nx.Graph(), "no edges")])
def test_a_graph_that_cannot_be_run_is_refused(graph, message):
    with pytest.raises(InputError, match=message):
        run({"model": "sir", "parameters": FLOOD}, graph=graph)


def test_the_warnings_of_the_program_are_warnings():
    graph = nx.MultiGraph([(0, 1, {"weight": 2}), (0, 1, {"weight": 3})])
    with pytest.warns(ResultWarning, match="add") as caught:
        run({"model": "sir", "parameters": FLOOD | {"update": "continuous"}}, graph=graph,
            progress=False)
    assert caught[0].filename == __file__


def test_a_plan_writes_nothing():
    found = plan({"model": "sir", "parameters": {"c": np.linspace(0.5, 1, 1001)}},
                 graph=nx.path_graph(4), threads=1)
    assert found.points == 1001 and 0 < found.core_hours < 1e-3 and "sir on file" in repr(found)
    assert not list(Path().iterdir())


@pytest.mark.filterwarnings("ignore:runs this short")
def test_a_threshold_is_a_table():
    table = threshold({"model": "sir", "network": "square", "replicas": 1000,
                       "parameters": FLOOD | {"b": [0.3, 0.8], "L": 200, "steps": 64}}, "b")
    assert list(table["status"]) == ["ok"] and table["b"].item() == pytest.approx(0.5, abs=0.01)


#: It would take years.
ENDLESS = {"model": "sir", "network": "square", "replicas": 10**9,
           "parameters": {"c": 0.1, "L": 32}}


@pytest.mark.parametrize("whole_group", [False, True], ids=["python alone", "ctrl-c"])
def test_an_interrupt_saves_and_the_same_call_goes_on(whole_group):
    script = f"import episweep; episweep.run({ENDLESS}, 'out.h5', threads=1)"
    screen, terminal = os.openpty()
    with subprocess.Popen([sys.executable, "-c", script], stderr=terminal, start_new_session=True,
                          env=os.environ | {"PYTHONPATH": str(PACKAGE)}) as python:
        try:
            shown = b""
            while b"ETA" not in shown:
                shown += os.read(screen, 1000)
                assert b"Traceback" not in shown
            (os.killpg if whole_group else os.kill)(python.pid, signal.SIGINT)
            assert python.wait(60) == -signal.SIGINT
        finally:
            python.kill()
    assert b"[---" in shown and not Path("out.h5.lock").exists()

    saved = package.load("out.h5")["replicas"]
    with pytest.warns(ResultWarning, match="time limit"):
        later = run(ENDLESS, "out.h5", threads=1, time_limit=1)
    assert 0 < saved < later["replicas"]


def test_the_package_prefers_the_program_that_it_came_with(episweep, tmp_path, monkeypatch):
    def found_from(folder):
        monkeypatch.setattr(program, "__file__", str(tmp_path / folder / "episweep/program.py"))
        return Path(program.find_program()).parent.relative_to(tmp_path).as_posix()

    record = tmp_path / "site/episweep-1.dist-info/direct_url.json"  # where pip notes its source
    record.parent.mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.delenv("EPISWEEP")
    monkeypatch.setenv("PATH", str(tmp_path / "other"))
    with pytest.raises(FileNotFoundError, match="cmake --build"):
        found_from("checkout/analysis/python")
    for folder in ("other", "checkout/build", "prefix/bin"):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "episweep").symlink_to(episweep.path)
    assert found_from("checkout/analysis/python") == "checkout/build"
    assert found_from("prefix/share/episweep/python") == "prefix/bin"
    assert found_from("site") == "other"

    record.write_text(f'{{"url": "{(tmp_path / "checkout/analysis/python").as_uri()}"}}')
    assert found_from("site") == "checkout/build"
    with pytest.raises(FileNotFoundError, match="program= names 'absent'"):
        run(SIR, program="absent")
