"""Pictures of the replicas themselves: histograms and single runs."""

from __future__ import annotations

from typing import Mapping, Sequence

import numpy as np
import xarray as xr

from . import labels, style
from .figure import Panel, make_panels, set_scales
from .lines import add_legend, colour_axis, finish, group_observables, lines_of
from .options import Options
from .result import Floats, InputError, axes, floats, observables, require, source, warn
from .selection import choose_observables

_DEFAULT_RUNS = 5
_MOST_BINS = 60

#: The ratio of the largest value to the smallest from which logarithmic bins double.
_LEAST_SPAN = 32


def _matching(data: xr.Dataset, where: Mapping[str, float]) -> xr.Dataset:
    """The replicas of one point whose observables have these values."""
    keep = np.ones(data.sizes["replica"], dtype=bool)
    for name, value in where.items():
        found = require(name, observables(data, "_samples"), "samples of", data)
        keep &= np.isclose(floats(data[found + "_samples"]), value)
    return data.isel(replica=keep)


def _none_match(result: xr.Dataset, where: Mapping[str, float]) -> InputError:
    wanted = " and ".join(f"{name} = {value:g}" for name, value in where.items())
    return InputError(f"no replica in {source(result)} has {wanted}; run more of them")


def bin_edges(values: Floats) -> Floats:
    """Whole numbers get bins of whole width, so that no bin holds more of them than another."""
    low, high = values.min(), values.max()
    bins = int(np.clip(np.sqrt(values.size), 10, _MOST_BINS))
    if (values == values.round()).all():
        width = np.ceil((high - low + 1) / bins)
        return np.arange(low - 0.5, high + width, width, dtype=np.float64)
    return np.histogram_bin_edges(values, bins)


def log_bin_edges(values: Floats) -> Floats:
    """For positive values. Bins double, unless the values lie too close together for that.

    Sizes are multiples of the smallest, so each doubled bin has room for exactly twice as many.
    """
    low, high = values.min(), values.max()
    if high >= _LEAST_SPAN * low or low == high or (values == values.round()).all():
        return np.asarray(low * 2.0 ** np.arange(np.floor(np.log2(high / low)) + 2))
    return np.geomspace(low, high, bin_edges(values).size)


def _positive(samples: Sequence[Floats], name: str) -> list[Floats]:
    hidden = sum(int((values <= 0).sum()) for values in samples)
    if hidden:
        warn(f"--log x leaves out the replicas whose {name} is not above 0 ({hidden} of "
             f"{sum(values.size for values in samples)})")
    return [values[values > 0] for values in samples]


def histogram(result: xr.Dataset, options: Options) -> list[Panel]:
    names = choose_observables(result, options.observables, "_samples")
    by = colour_axis(result, axes(result), options)
    across = [name for name in axes(result) if name != by]
    panels = make_panels(result, across, [[name] for name in names], options, (3.6, 2.8))
    log = options.log or ""
    empty = True
    for panel in panels:
        name, lines = panel.names[0], lines_of(panel, by)
        samples = [floats(_matching(line.data, options.where)[name + "_samples"]) for line in lines]
        samples = [values[np.isfinite(values)] for values in samples]
        panel.ax.set(xlabel=labels.label(name, panel.data), ylabel="replicas")
        if not any(values.size for values in samples):
            continue
        empty = False
        shown = _positive(samples, name) if "x" in log else samples
        if not any(values.size for values in shown):
            continue
        edges = (log_bin_edges if "x" in log else bin_edges)(np.concatenate(shown))
        if "x" not in log and edges[1] - edges[0] >= 1:
            panel.ax.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
        for line, values in zip(lines, samples):
            counts = np.histogram(values, edges)[0]
            panel.ax.stairs(counts, edges, fill=True, color=line.colour, alpha=0.35)
            panel.ax.stairs(counts, edges, color=line.colour, label=line.label)
            if values.size:
                panel.ax.axvline(values.mean(), color=line.colour, linestyle="--", linewidth=0.9)
        set_scales(panel.ax, log)
    if empty:
        raise _none_match(result, options.where)
    if not any(panel.ax.patches for panel in panels):
        raise InputError(f"no replica in {source(result)} has a value above 0 here, so --log x "
                         "would show nothing; leave it out")
    add_legend(panels)
    return panels


def runs(result: xr.Dataset, options: Options) -> list[Panel]:
    suffix = "_series_samples"
    names = choose_observables(result, options.observables, suffix)
    groups = group_observables(result, names, suffix, apart=options.by == "replica")
    if options.by not in (None, "none", "replica"):
        raise InputError("single runs are coloured --by replica or by observable, not by an axis")
    together = len(groups[0]) > 1
    count = options.runs or (1 if together else _DEFAULT_RUNS)
    panels = make_panels(result, axes(result), groups, options, (3.6, 2.8))
    for panel in panels:
        data = _matching(panel.data, options.where)
        begun = np.isfinite(floats(data[panel.names[0] + suffix])).any(axis=1)
        chosen = np.flatnonzero(begun)[:count]
        if 0 < chosen.size < (options.runs or 0):
            warn(f"--runs {options.runs}: only {chosen.size} can be drawn")
        colours = style.ordered_colours(chosen.size)
        for place, replica in enumerate(chosen):
            for line in lines_of(panel, None):
                values = data[line.name + suffix].isel(replica=replica)
                if options.smooth:
                    window = values.rolling(t=min(options.smooth, values.size), min_periods=1)
                    values = window.mean().where(values.notnull())
                panel.ax.plot(floats(data["t"]), floats(values), linewidth=0.9,
                              color=line.colour if together else colours[place],
                              label=line.label if together and place == 0 else None)
    if not any(panel.ax.lines for panel in panels):
        raise _none_match(result, options.where)
    finish(panels, "t", options.log or "")
    return panels
