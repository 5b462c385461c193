"""The Python package on real results: what is drawn is what the file holds."""

import csv
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.colors import to_rgba
from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "analysis/python"))

from episweep import InputError, ResultWarning, animate, combine, load, plot, select  # noqa: E402
from episweep.cli import main  # noqa: E402

JOBS = {
    "map": """
        model = "zombie"
        network = "erdos-renyi"
        replicas = 4
        parameters = { b = { from = 0, to = 0.9, step = 0.1 }, mu = [8, 0, 1, 2, 3, 4, 5, 6, 7], \
                       N = 64, steps = 60, average_last = 1 }
        record = { snapshots = [0] }""",
    "mean-field": """
        model = "sis-mean-field"
        parameters = { b = { from = 0, to = 1, step = 0.1 }, c = [0.1, 0.3], steps = 500 }""",
    "spreading": """
        model = "sir"
        network = "square"
        replicas = 100
        parameters = { c = [0.1, 0.2, 0.3, 0.4], L = 120, steps = 50 }
        record = { observables = ["infected"], series = true }""",
    "runs": """
        model = "quarantine"
        network = "square"
        replicas = 12
        parameters = { zeta = 20, L = [12, 16], steps = 30 }
        record = { series = true, samples = true, snapshots = [0, 3, 6] }""",
    "own": """
        model = "compartments"
        network = "square"
        parameters = { mu = [0.5, 2], k_on = 3, update = "continuous", L = 12, steps = 8, \
                       step_length = 0.5 }
        record = { snapshots = [6], series = true }
        [compartments]
        states = ["dead", %s]
        start = "s1"
        transitions = [{ from = "dead", to = "s1", by = "s1", rate = "k_on" }, %s]""" % (
            ", ".join(f'"s{i}"' for i in range(1, 16)),
            ", ".join(f'{{ from = "s{i}", to = "s{i + 1}", rate = "mu" }}' for i in range(1, 15))),
    "agents": """
        model = "opinion"
        replicas = 1
        parameters = { N = 30, density = 0.5, steps = 5 }
        record = { snapshots = [5], series = true }""",
}


@pytest.fixture(scope="module")
def folder(module_episweep):
    for name, text in JOBS.items():
        (module_episweep.folder / f"{name}.toml").write_text(text)
        module_episweep("run", f"{name}.toml", "-o", f"{name}.h5", "--threads", 1)
    module_episweep("run", "spreading.toml", "-o", "diluted.h5", "--threads", 1,
                    "--set", "dilution=0.2", "--set", "c=[0.02, 0.1, 0.3]")
    module_episweep("run", "spreading.toml", "-o", "sequential.h5", "--threads", 1,
                    "--set", "update=sequential")
    return module_episweep.folder


def heights(ax):
    return [line.get_ydata() for line in ax.lines]


def test_two_long_axes_make_a_heat_map_with_a_boundary(folder):
    result = load(folder / "map.h5")
    ax = plot(result).axes[0]
    assert "$b$" in ax.get_xlabel() and r"$\mu$" in ax.get_ylabel()
    np.testing.assert_array_equal(ax.collections[0].get_array().reshape(9, 10),
                                  result["zombie"].sortby("mu").transpose("mu", "b"))
    assert ax.get_legend().get_texts()[0].get_text().startswith("$z$ = 0.0")


def test_a_map_that_is_all_absorbed_has_no_negative_densities_on_its_scale(folder):
    result = load(folder / "map.h5")
    result["zombie"].values[...] = 0
    assert plot(result, observables="zombie").axes[0].collections[0].get_clim() == (0, 1)


def test_curves_have_bands_of_one_standard_error(folder):
    result = load(folder / "map.h5")
    ax = plot(result, "curves", at={"μ": [8, 2]}).axes[0]
    expected = result.sel(mu=[2, 8]).transpose("mu", "b", ...)
    np.testing.assert_array_equal(heights(ax), expected["zombie"])
    corners = ax.collections[1].get_paths()[0].vertices
    top = [corners[corners[:, 0] == b, 1].max() for b in result["b"].values]
    np.testing.assert_allclose(top, (expected["zombie"] + expected["zombie_stderr"])[1])


def test_the_overlay_is_taken_at_the_parameters_of_the_job(folder):
    ax = plot(folder / "map.h5", "curves", observables="zombie", at={"mu": 8, "b": slice(0.2, 0.8)},
              overlay=folder / "mean-field.h5").axes[0]
    b, z = ax.lines[-1].get_data()
    assert b.size == 7
    np.testing.assert_allclose(z, 1 - 0.1 / b, atol=1e-6)


def legend_of(picture):
    legend, = filter(None, (ax.get_legend() for ax in picture.axes))
    return [text.get_text() for text in legend.get_texts()]


def test_an_overlay_is_labelled_by_what_differs_and_has_its_band(folder):
    main, other = folder / "spreading.h5", load(folder / "sequential.h5")
    picture = plot(main, at={"c": 0.2}, overlay=other, fit=False)
    assert legend_of(picture) == ["update = synchronous", "update = sequential"]
    corners = picture.axes[0].collections[-1].get_paths()[0].vertices
    expected = (other["infected_series"] + other["infected_series_stderr"]).sel(c=0.2)
    np.testing.assert_allclose([corners[corners[:, 0] == t, 1].max() for t in range(51)], expected)

    assert legend_of(plot(main, overlay=other, fit=False))[3:] \
        == ["$c$ = 0.4", "update = synchronous", "update = sequential"]
    assert legend_of(plot(main, "curves", overlay=folder / "diluted.h5", at={"c": [0.1, 0.3]})) \
        == ["dilution = 0", "dilution = 0.2"]
    assert legend_of(plot(main, "curves", overlay=main)) == ["spreading.h5"]
    assert legend_of(plot(folder / "map.h5", "curves", observables="zombie", at={"mu": 8},
                          overlay=folder / "mean-field.h5")) == ["mean field"]


def test_jobs_that_differ_in_a_word_share_a_picture(folder):
    both = combine([load(folder / "spreading.h5"), load(folder / "sequential.h5")])
    picture = plot(both, "curves")
    assert legend_of(picture) == ["update = sequential", "update = synchronous"]
    np.testing.assert_array_equal(heights(picture.axes[0])[0],
                                  load(folder / "sequential.h5")["infected"])


def test_a_spreading_series_gets_log_axes_and_its_exponent(folder):
    result = select(load(folder / "spreading.h5"), {"c": 0.2})
    ax = plot(result).axes[0]
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")

    result["infected_series"] = 1e-4 * result["t"] ** np.where(result["t"] < 10, 2, 0.625)
    ax = plot(result, fit=slice(10, None)).axes[0]
    assert ax.texts[0].get_text() == r"$\theta$ = $0.625$, $r^2$ = 1.0000"


def test_the_picture_and_the_fit_command_agree(folder, episweep):
    table = episweep("fit", folder / "spreading.h5", "--best", "--csv", "--window", "5:40").stdout
    best, = csv.DictReader(table.splitlines())
    text = plot(folder / "spreading.h5", fit=slice(5, 40)).axes[0].texts[0].get_text()
    assert f"$c$ = {best['c']}\n" in text and f"${float(best['theta']):.3f}$" in text


def test_the_critical_line_joins_the_straightest_series_of_several_jobs(folder):
    results = [load(folder / name) for name in ("diluted.h5", "spreading.h5")]
    for result, critical in zip(results, (0.1, 0.2)):
        bend = np.exp((critical - result["c"]) * result["t"])
        result["infected_series"] = bend * result["t"] ** 0.6
    line = plot(combine(results), over="c").axes[0].lines[0]
    np.testing.assert_array_equal(line.get_xydata(), [[0, 0.2], [0.2, 0.1]])


def test_combine_keeps_each_point_and_invents_none(folder):
    plain, diluted = load(folder / "spreading.h5"), load(folder / "diluted.h5")
    whole = combine([plain, diluted])
    np.testing.assert_array_equal(whole["infected"].sel(dilution=0.2, c=diluted["c"]),
                                  diluted["infected"])
    absent = whole.sel(dilution=0, c=0.02)
    assert np.isnan(absent["infected"]) and absent["replicas"] == 0
    with pytest.raises(InputError, match="episweep merge"):
        combine([plain, plain.assign(infected=plain["infected"] + 1)])
    with pytest.raises(InputError, match="differ in"):
        combine([plain, load(folder / "map.h5")])


def test_a_histogram_counts_every_replica(folder):
    ax = plot(folder / "runs.h5", "histogram", at={"L": 16}).axes[0]
    assert ax.patches[0].get_data().values.sum() == 12


def test_logarithmic_bins_have_room_for_twice_as_many_sizes_each(folder):
    result = load(folder / "runs.h5").sel(L=16)
    result["recovered_samples"].values = np.array([0, 1, 1, 2, 3, 4, 7, 8, 15, 16, 63, 64]) / 300
    with pytest.warns(ResultWarning, match="1 of 12"):
        ax = plot(result, "histogram", observables="recovered", log="x").axes[0]
    counts, edges, _ = ax.patches[0].get_data()
    assert ax.get_xscale() == "log" and list(counts) == [2, 2, 2, 2, 1, 1, 1]
    np.testing.assert_allclose(edges * 300, 2 ** np.arange(8))

    result["recovered_samples"].values = np.linspace(0.3, 0.9, 12)
    counts, edges, _ = plot(result, "histogram", observables="recovered",
                            log="xy").axes[0].patches[0].get_data()
    assert counts.sum() == 12 and np.ptp(np.diff(np.log(edges))) < 1e-12


@pytest.mark.parametrize("kind, at", [("runs", {}), ("snapshots", {"step": 3}), ("series", {})])
def test_a_transposed_or_cut_result_gives_the_same_picture(folder, kind, at):
    result = load(folder / "runs.h5")
    assert plot(result.sel(L=16, **at).transpose(), kind).render("png", 30) \
        == plot(result, kind, at={"L": 16, **at}).render("png", 30)


def test_a_series_that_freezes_with_the_last_case_says_so(folder):
    result = load(folder / "agents.h5")
    assert "frozen" in plot(result, "series", observables="magnetization").axes[0].get_xlabel()
    assert "frozen" not in plot(result, "series", observables="infected").axes[0].get_xlabel()
    result.attrs["job"] = result.attrs["job"].replace('"sir"', '"none"')
    assert "frozen" not in plot(result, "series", observables="magnetization").axes[0].get_xlabel()


def test_a_choice_of_steps_or_replicas_chooses_the_picture(folder):
    assert plot(folder / "map.h5", at={"step": 0, "b": [0, 0.1], "mu": 2}).axes[0].get_aspect() == 1
    ax = plot(folder / "runs.h5", at={"replica": slice(0, 4), "L": 16}).axes[0]
    assert ax.patches[0].get_data().values.sum() == 5


def test_two_spellings_of_an_axis_add_up(folder):
    assert list(select(load(folder / "map.h5"), {"mu": 2, "μ": 5})["mu"]) == [2, 5]


def test_an_unfinished_file_of_release_1_0_comes_with_a_warning(source):
    with pytest.warns(ResultWarning, match="small outbreaks"):
        load(source / "tests/samples/format-1/half-finished.h5")


@pytest.mark.filterwarnings("ignore:--runs 12")
def test_single_runs_can_be_chosen_by_their_outcome(folder):
    result = load(folder / "runs.h5").sel(L=16)
    times = result["peak_time_samples"].values
    ax = plot(result, "runs", where={"peak_time": times[-1]}, runs=12).axes[0]
    assert 0 < len(ax.lines) < 12
    expected = result["infected_series_samples"][times == times[-1]]
    np.testing.assert_array_equal(heights(ax), expected)


def test_a_lattice_is_drawn_without_its_padding(folder):
    result = load(folder / "runs.h5")
    ax = plot(result, at={"L": 12, "step": 3}).axes[0]
    legend = ax.get_legend()
    key = {text.get_text(): patch.get_facecolor()
           for text, patch in zip(legend.get_texts(), legend.get_patches())}
    shown = (ax.images[0].get_array() == key["infected"]).all(axis=2)
    assert shown.shape == (12, 12)
    assert shown.mean() == pytest.approx(result["infected_series_samples"].sel(L=12, t=3)[0], 1e-5)


def test_each_of_sixteen_states_has_one_colour_of_its_own(folder):
    ax = plot(folder / "own.h5", at={"mu": 2}).axes[0]
    legend = ax.get_legend()
    key = {text.get_text(): patch.get_facecolor()
           for text, patch in zip(legend.get_texts(), legend.get_patches())}
    assert len(set(key.values())) == 16 and ax.figure.texts[0].get_text() == r"$\mu$ = 2"
    assert ax.get_title("left") == "$t$ = 3"
    line, = plot(folder / "own.h5", "series", at={"mu": 2}, observables="s2").axes[0].lines
    assert to_rgba(line.get_color()) == key["s2"]


def test_the_names_in_a_table_do_not_get_the_meanings_of_other_models(folder):
    ax = plot(folder / "own.h5", "curves", observables="dead").axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"$\mu$", "dead density")


def test_continuous_time_has_rates(folder):
    result = load(folder / "spreading.h5")
    assert plot(result, "curves").axes[0].get_xlabel() == "recovery probability $c$"
    result.attrs["job"] = result.attrs["job"].replace('"synchronous"', '"continuous"')
    assert plot(result, "curves").axes[0].get_xlabel() == "recovery rate $c$"


def test_a_network_is_drawn_with_all_its_links(folder):
    result = load(folder / "map.h5")
    links, sites = plot(result, "snapshots", at={"b": 0, "mu": 2}).axes[0].collections
    assert len(sites.get_offsets()) == 64
    ends = result["snapshot_edges"].sel(b=0, mu=2, step=0).dropna("edge").values.astype(int)
    np.testing.assert_array_equal(links.get_segments(), sites.get_offsets()[ends])


def test_links_between_agents_take_the_short_way_round(folder):
    links, agents = plot(folder / "agents.h5", field="opinion").axes[0].collections
    assert len(agents.get_offsets()) == 30
    lengths = np.linalg.norm(np.diff(links.get_segments(), axis=1), axis=2)
    assert 0 < lengths.max() <= 2 / np.sqrt(30 / 0.5)


def test_a_gif_has_a_frame_for_each_snapshot(folder, tmp_path):
    animate(folder / "runs.h5", tmp_path / "a.gif", at={"L": 12}, dpi=40)
    assert Image.open(tmp_path / "a.gif").n_frames == 3


@pytest.mark.parametrize("name, start", [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"),
                                         ("a.svg", b"<?xml")])
def test_equal_pictures_are_equal_files(folder, tmp_path, name, start):
    contents = []
    for _ in range(2):
        plot(folder / "map.h5").save(tmp_path / name, dpi=50)
        contents.append((tmp_path / name).read_bytes())
    assert contents[0].startswith(start) and contents[0] == contents[1]


def test_an_unfinished_result_is_drawn_with_gaps(folder):
    result = load(folder / "map.h5")
    result["zombie"][{"b": 3}] = np.nan
    assert plot(result).axes[0].collections[0].get_array().count() == 81
    result["zombie"][:] = np.nan
    with pytest.raises(InputError, match="no data"):
        plot(result, observables="zombie")


@pytest.mark.parametrize("arguments, advice", [
    (["map.h5", "--at", "b=0.25"], "try 0.2 or 0.3"),
    (["map.h5", "--at", "b=0,2"], "comma"),
    (["map.h5", "--observable", "zombies"], "did you mean 'zombie'"),
    (["map.h5", "--kind", "series"], "series = true"),
    (["map.h5", "--kind", "snapshots"], "--at"),
    (["map.h5", "--kind", "heatmap", "--smooth", "3"], "does not apply"),
    (["map.h5", "--log", "x"], "--at b=0.1:"),
    (["map.h5", "--title", r"$\nosuch$"], "TeX"),
    (["map.h5", "-o", "map.h5"], ".png, .pdf"),
    (["map.h5", "-o", "absent/map.png", "--dpi", "20"], "cannot write"),
    (["runs.h5", "--where", "waves=99"], "no replica"),
    (["spreading.h5", "--over", "c"], "episweep fit"),
    (["runs.h5", "--kind", "curves", "--at", "t=5"], "--at t does not apply"),
    (["runs.h5", "--kind", "series", "--at", "replica=1"], "--kind histogram or runs"),
    (["runs.h5", "--kind", "histogram", "--at", "step=3"], "--at step does not apply"),
    (["runs.h5", "--at", "t=5", "-o", "a.gif"], "--at t does not apply"),
    (["runs.h5", "--where", "waves=1", "--where", "waves=2"], "two values"),
    (["map.h5", "--x="], "needs a value"),
    (["map.toml"], "not an episweep result"),
    (["absent.h5"], "No such file"),
])
def test_bad_input_gets_advice(folder, monkeypatch, capsys, arguments, advice):
    monkeypatch.chdir(folder)
    assert main(arguments) == 2
    assert advice in capsys.readouterr().err
    assert not list(folder.glob("*.png"))


@pytest.mark.parametrize("arguments, warning", [
    ("map.h5 --boundary 7", "--boundary 7 has no effect"),
    ("map.h5 --boundary none --boundary 0.1", "--boundary none has no effect"),
    ("spreading.h5 --fit 5:6", "--fit has no effect"),
    ("spreading.h5 diluted.h5 --over c --fit none", "--fit none has no effect"),
    ("runs.h5 --runs 50 --at L=12", "only 12"),
    ("map.h5 --at mu=0 --observable zombie --log y", "nowhere above 0"),
    ("spreading.h5 --fit none -o a.svg", "--dpi has no effect"),
])
def test_an_option_that_comes_to_nothing_is_named(folder, monkeypatch, capsys, tmp_path, arguments,
                                                  warning):
    monkeypatch.chdir(tmp_path)
    words = [str(folder / word) if word.endswith(".h5") else word for word in arguments.split()]
    assert main([*words, "--dpi=20"]) == 0
    assert warning in capsys.readouterr().err


def test_a_picture_replaces_only_a_picture(folder, tmp_path):
    (tmp_path / "a.png").symlink_to(shutil.copy(folder / "map.h5", tmp_path))
    with pytest.raises(InputError, match="no picture"):
        plot(tmp_path / "map.h5").save(tmp_path / "a.png", dpi=20)
    load(tmp_path / "map.h5")


def test_damaged_and_newer_files_are_refused(folder, tmp_path):
    path = Path(shutil.copy(folder / "map.h5", tmp_path))
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 3
    with pytest.raises(InputError, match="newer episweep"):
        load(path)
    path.write_bytes((folder / "map.h5").read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged"):
        load(path)


def test_the_command_passes_on_its_words_as_they_are(folder, episweep):
    (episweep.folder / "random.py").write_text("raise SystemExit('not the library')")
    title = "-1; `it's` 5 °C"
    finished = episweep("plot", folder / "spreading.h5", folder / "diluted.h5", "-o", "a b.svg",
                        f"--title={title}")
    assert finished.stdout == "a b.svg\n"
    assert title in (episweep.folder / "a b.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("env", [{"PATH": "/absent", "EPISWEEP_PYTHON": ""},
                                 {"EPISWEEP_PYTHON": "false"}])
def test_without_python_the_command_says_what_to_install(folder, episweep, env):
    finished = episweep("plot", folder / "map.h5", env=env, status=1)
    assert "apt-get install python3-matplotlib" in finished.stderr
    episweep("show", folder / "map.h5", env=env)
