"""The Python package on uneven axes, words and points; growing; boundaries and peaks."""

import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from conftest import MPI_SETTINGS, SOURCE

sys.path.insert(0, str(SOURCE / "analysis/python"))

import episweep as package  # noqa: E402
from episweep import InputError, boundary, load, plot, select  # noqa: E402
from episweep.searches import read_table  # noqa: E402

UPDATES = ["synchronous", "sequential"]

MAP = {"model": "sir", "network": "erdos-renyi", "replicas": 300,
       "parameters": {"b": [{"from": 0.05, "to": 0.95, "step": 0.1}, *np.arange(0.16, 0.4, 0.02)],
                      "c": 0.9, "mu": [0.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8], "N": 200,
                      "contact": "per-edge", "update": UPDATES},
       "record": {"observables": ["recovered", "variability"]}}

PAIRS = {"model": "sir", "network": "square", "replicas": 10,
         "parameters": {"c": np.linspace(0.05, 0.45, 5), "L": 12},
         "points": pd.DataFrame({"dilution": [0.2, 0.1, 0.1, 0.3], "mobility": [0.5, 0, 0.5, 0]})}


@pytest.fixture(scope="module")
def program(module_episweep):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(module_episweep.folder)
        for name, value in {**MPI_SETTINGS, "EPISWEEP": str(module_episweep.path)}.items():
            patch.setenv(name, value)
        package.run(MAP, "map.h5")
        package.run(PAIRS, "pairs.h5")
        yield module_episweep


def legend_of(picture):
    legend, = filter(None, (ax.get_legend() for ax in picture.axes))
    return [text.get_text() for text in legend.get_texts()]


def test_words_get_a_line_each_in_the_order_of_the_job(program):
    result = load("map.h5")
    picture = plot(result, at={"mu": 4})
    assert legend_of(picture) == [f"update = {word}" for word in UPDATES]
    np.testing.assert_array_equal(picture.axes[0].lines[1].get_ydata(),
                                  result["recovered"].sel(mu=4, update="sequential"))
    ax = plot(result, at={"mu": 4, "b": 0.3}).axes[0]
    assert [label.get_text() for label in ax.get_xticklabels()] == UPDATES
    with pytest.raises(InputError, match="did you mean 'sequential'"):
        select(result, {"update": "sequental"})


def test_cells_have_their_true_width(program):
    result = load("map.h5")
    ax = plot(result, at={"update": "Sequential"}, log="none").axes[0]
    b, edges = result["b"].values, ax.collections[0].get_coordinates()[0, :, 0]
    np.testing.assert_allclose(edges[1:-1], (b[1:] + b[:-1]) / 2)


@pytest.mark.parametrize("values", [
    [0.05, 0.1, 0.11, 0.12, 0.13, 0.14, 0.15, 0.2, 0.4, 0.6, 0.8], [0.02, 0.05, 0.1, 0.2, 0.5],
    [0.001, 0.002, 0.003, 0.01, 0.02, 0.03, 0.1, 0.2, 0.3], [0.1, 0.2, 0.3, 0.5, 1]])
def test_show_and_plot_choose_the_same_scale(program, values):
    result = package.run(MAP, "scale.h5", overwrite=True,
                         set={"b": values, "mu": 4, "update": "sequential", "replicas": 3})
    log = {"log": "x", "linear": "none"}[plot(result).axes[0].get_xscale()]
    assert program("show", "scale.h5").stdout == program("show", "scale.h5", "--log", log).stdout


def test_the_columns_of_points_choose_label_and_become_axes(program):
    result = load("pairs.h5")
    assert list(select(result, {"dilution": 0.1})["point"]) == [1, 2]
    assert select(result, {"dilution": "0.1:", "mobility": 0, "point": [0, 3]})["point"] == 3
    with pytest.raises(InputError, match="no point with all"):
        select(result, {"dilution": 0.2, "mobility": 0})
    assert legend_of(plot(result))[0] == "dilution = 0.2, mobility = 0.5"

    still, moving = plot(result, at={"c": 0.05}, x="dilution").axes[0].lines
    expected = result["recovered"].sel(c=0.05).values
    np.testing.assert_array_equal(still.get_data(), [[0.1, 0.3], expected[[1, 3]]])
    np.testing.assert_array_equal(moving.get_data(), [[0.1, 0.2], expected[[2, 0]]])


@pytest.mark.parametrize("name, at", [("map", {"mu": 4}), ("pairs", {}), ("pairs", {"point": 2})])
def test_a_result_that_is_saved_again_gives_the_same_picture(program, name, at):
    result = load(f"{name}.h5")
    result.sel(at).to_netcdf("again.nc", engine="h5netcdf")
    assert plot("again.nc").render("png", 30) == plot(result, at=at).render("png", 30)


@pytest.mark.parametrize("file, over, keywords", [
    ("map.h5", "b", {}), ("map.h5", "mu", {"level": 0.3}), ("map.h5", "b", {"peak": True}),
    ("map.h5", "mu", {"observable": "variability"}), ("map.h5", "b", {"level": 0.0085}),
    ("map.h5", "b", {"observable": "variability", "level": 1.1}), ("pairs.h5", "c", {})])
def test_the_boundary_is_that_of_the_command(program, file, over, keywords):
    options = [f"--{key}" + f"={value}" * (value is not True) for key, value in keywords.items()]
    printed = program("boundary", file, "--over", over, "--csv", *options).stdout
    found = boundary(file, over, **keywords)
    assert found[over].count() >= 2
    pd.testing.assert_frame_equal(found, read_table(io.StringIO(printed)), check_dtype=False,
                                  rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("observable", ["recovered", "variability"])
def test_a_map_has_that_line_and_its_legend_hides_nothing(program, observable):
    at = {"update": "synchronous"}
    picture = plot("map.h5", at=at, observables=observable)
    ax, line = picture.axes[0], boundary("map.h5", "b", at=at, observable=observable)
    np.testing.assert_array_equal(ax.lines[0].get_xydata(), line[["b", "mu"]])
    picture.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert legend.y0 >= ax.get_window_extent().y1 - 0.5 and legend.y1 <= picture.bbox.y1


def test_refine_adds_to_a_copy_what_the_command_adds(program):
    job = MAP | {"replicas": 20}
    changes = {"b": {"from": 0, "to": 1, "count": 7}, "mu": np.arange(1, 3) * 4 / 3}
    coarse = package.run(job, "coarse.h5", set=changes)
    fine = package.refine(coarse, "b", add=5, at={"b": slice(0.1, None)})
    assert fine.sizes["b"] == 12 and load("coarse.h5").identical(coarse)
    assert package.refine("coarse.h5", "b", add=5, at={"b": slice(0.1, None)}).identical(fine)
    assert len(list(Path("episweep-results").glob("*.h5"))) == 1

    program("refine", "coarse.h5", "--over=b", "--add=5", "--at=b=0.1:")
    assert load("coarse.h5").identical(fine)
    with pytest.raises(InputError, match="nothing lies between"):
        package.refine(fine, "update")


def test_a_named_output_grows_with_its_job(program):
    package.run(PAIRS, "grown.h5", set={"c": np.linspace(0.05, 0.25, 3)})
    assert "60.0% of the job" in package.plan(PAIRS, "grown.h5").text
    assert package.run(PAIRS, "grown.h5").identical(load("pairs.h5"))


def test_a_search_over_sizes_shows_its_peaks_their_crossing_and_their_collapse(program):
    sizes = [100, 400, 1600]
    table = package.threshold({"model": "sir", "network": "erdos-renyi", "replicas": 6000,
                               "parameters": {"b": [0.05, 0.9], "c": 1, "contact": "per-edge",
                                              "update": "continuous", "mu": 6, "N": sizes,
                                              "network_seed": 1}}, "b", "sizes.threshold")
    limit, curves = table.iloc[-1], read_table(Path("sizes.threshold/curves.csv"))
    picture = plot(table)
    assert len(picture.axes) == 3
    assert legend_of(picture) == [*(f"$N$ = {size}" for size in sizes), r"$N \to \infty$"]
    for ax, name in zip(picture.axes, ["variability", "moment_ratio", "variability"]):
        for size, line in zip(sizes, (line for line in ax.lines if len(line.get_xdata()) > 2)):
            x, y = line.get_data()
            if ax is picture.axes[2]:
                x = x / size ** limit["width_exponent"] + limit["b"]
                y = y * size ** limit["height_exponent"]
            own = curves[curves["N"] == size]
            assert x.size > 5
            np.testing.assert_allclose(y, np.interp(x, own["b"], own[name]))

    assert len(plot(table, at={"N": 400}).axes) == 1
    assert program("plot", "sizes.threshold", "--dpi=30").stdout == "sizes.png\n"
    with pytest.raises(InputError, match="no finished search"):
        plot(".")
