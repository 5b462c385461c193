"""`show` and `export` against what h5py finds in the same file."""

import csv
import io
import math
import os
import pty

import numpy as np
import pytest

pytestmark = pytest.mark.light

MAP = """
model = "zombie"
network = "erdos-renyi"
replicas = 4
[parameters]
b = { from = 0, to = 0.8, step = 0.1 }
mu = [8, 0, 1, 2, 3, 4, 5, 6, 7]
f = [0, 0.1]
N = 64
steps = 60
average_last = 1
"""

RUNS = """
model = "sir"
network = "square"
replicas = 3
[parameters]
c = [0.1, 1]
L = 8
steps = 5
[record]
observables = ["infected", "infected_surviving", "peak"]
series = true
samples = true
"""


@pytest.fixture(scope="module")
def program(module_episweep):
    for name, text in (("map", MAP), ("runs", RUNS)):
        (module_episweep.folder / f"{name}.toml").write_text(text)
        module_episweep("run", f"{name}.toml", "-o", f"{name}.h5", "--threads", 1)
    return module_episweep


def exported(program, *arguments):
    rows = csv.DictReader(io.StringIO(program("export", *arguments).stdout))
    return [{key: float(text) if text else math.nan for key, text in row.items()} for row in rows]


@pytest.mark.parametrize("file, flags, suffix, dimensions", [
    ("map.h5", [], "", ["b", "f", "mu"]),
    ("runs.h5", ["--series"], "_series", ["c", "t"]),
    ("runs.h5", ["--samples"], "_samples", ["c", "replica"]),
    ("runs.h5", ["--series", "--samples"], "_series_samples", ["c", "replica", "t"]),
])
def test_export_gives_every_value_exactly(program, datasets, file, flags, suffix, dimensions):
    data, rows = datasets(program.folder / file), exported(program, file, *flags)
    assert list(rows[0])[:len(dimensions)] == dimensions
    places = [tuple(list(data[name]).index(row[name]) for name in dimensions) for row in rows]
    assert len(set(places)) == len(rows) == math.prod(data[name].size for name in dimensions)
    columns = [name for name in rows[0] if name not in (*dimensions, "replicas")]
    assert {"zombie", "infected"} & set(columns)
    for column in columns:
        name, _, part = column.rpartition("_")
        dataset = f"{name}{suffix}_{part}" if part in ("stderr", "count") else column + suffix
        np.testing.assert_array_equal([row[column] for row in rows],
                                      [data[dataset][place] for place in places], column)


def test_export_leaves_a_missing_value_empty(program):
    lines = program("export", "runs.h5", "--series", "--observable", "infected_surviving",
                    "--at", "c=1", "--at", "t=5").stdout.splitlines()
    assert lines == ["c,t,replicas,infected_surviving,infected_surviving_stderr,"
                     "infected_surviving_count", "1,5,3,,,0"]


def test_at_takes_values_ranges_and_greek(program):
    rows = exported(program, "map.h5", "--at", "μ=8", "--at", "mu=:1", "--at", "b=0.3:0.4",
                    "--at", "f=0")
    assert [(row["b"], row["mu"]) for row in rows] == [(b, mu) for b in (0.3, 0.4)
                                                       for mu in (0, 1, 8)]


def test_show_draws_the_phases_where_they_are(program):
    text = program("show", "map.h5", env={"LC_ALL": "C"}).stdout
    assert "zombie on erdos-renyi, 4 replicas" in text
    assert "f = 0 (of 2 values; choose with --at)" in text
    area = [line[line.index(" |") + 2:] for line in text.splitlines() if " |" in line]
    assert all(line.startswith(" ") for line in area)  # no zombies at b = 0
    assert area[0][-1] in "%@"
    assert text.isascii() and "\x1b" not in text


def test_show_prints_the_values_of_a_single_point(program, datasets):
    text = program("show", "map.h5", "--at", "b=0.8", "--at", "mu=8", "--at", "f=0.1").stdout
    mean = next(line.split()[1] for line in text.splitlines() if line.startswith("zombie "))
    expected = datasets(program.folder / "map.h5")["zombie"][8, 1, 0]
    assert float(mean) == pytest.approx(expected, 1e-5)


def test_show_prefers_the_series_of_a_few_points(program):
    lines = [line.strip() for line in program("show", "runs.h5").stdout.splitlines()]
    assert lines[1] == "infected" and "t" in lines
    assert "c = 0.1" in lines[-1] and "c = 1" in lines[-1]


@pytest.mark.parametrize("env, escape", [({"COLORTERM": "truecolor"}, b"\x1b[48;2;"),
                                         ({}, b"\x1b[48;5;"), ({"NO_COLOR": "1"}, None)])
def test_a_terminal_gets_the_colours_that_it_offers(program, env, escape):
    ours, theirs = pty.openpty()
    plain = {"TERM": "xterm", "COLORTERM": "", "NO_COLOR": ""}
    with program.start("show", "map.h5", stdout=theirs, env=plain | env):
        os.close(theirs)
        screen = b""
        with pytest.raises(OSError):  # how a terminal ends
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    assert b"zombie" in screen
    assert escape in screen if escape else b"\x1b" not in screen


@pytest.mark.parametrize("arguments, advice", [
    (["show", "map.h5", "--at", "b=0.25"], "try 0.2 or 0.3"),
    (["show", "map.h5", "--at", "b=0,2"], "comma"),
    (["show", "map.h5", "--at", "b"], "AXIS=VALUE"),
    (["show", "map.h5", "--at", "b=2:3"], "runs from 0 to 0.8"),
    (["show", "map.h5", "--x", "b", "--y", "b"], "different axes"),
    (["show", "map.h5", "--x", "t"], "series = true"),
    (["show", "map.h5", "--observable", "zombies"], "did you mean 'zombie'"),
    (["export", "map.h5", "--samples"], "samples = true"),
    (["export", "map.toml"], "map.toml"),
    (["export", "absent.h5"], "absent.h5"),
])
def test_bad_input_gets_advice_and_no_output(program, arguments, advice):
    finished = program(*arguments, status=2)
    assert advice in finished.stderr
    assert finished.stdout == ""


def test_export_to_a_full_disk_fails(program):
    with open("/dev/full", "w") as full:
        program("export", "map.h5", stdout=full, status=1)


@pytest.mark.parametrize("arguments, warning", [
    ("map.h5 --at b=0.5 --at mu=5 --at f=0 --log y", "--log has no effect"),
    ("map.h5 --at b=0.5 --at mu=5 --at f=0 --colours 256", "--colours has no effect"),
    ("map.h5 --at b=0.5 --at mu=5 --at f=0 --width 30", "--width has no effect"),
    ("map.h5 --log x", "values of b that are not above 0 (1 of 9)"),
    ("map.h5 --at mu=0 --at f=0 --observable zombie --log y", "values of zombie that are not"),
])
def test_an_option_that_comes_to_nothing_is_named(program, arguments, warning):
    assert warning in program("show", *arguments.split()).stderr


def test_a_series_that_freezes_with_the_last_case_says_so(episweep, write_job):
    job = write_job('model = "opinion"\nparameters = { N = 20, steps = 5 }\nrecord.series = true')
    for disease in ("sir", "none"):
        episweep("run", job, "--set", f"disease={disease}", "--overwrite")
        shown = episweep("show", "job.h5", "--observable=magnetization").stdout
        assert ("frozen" in shown) == (disease == "sir")
