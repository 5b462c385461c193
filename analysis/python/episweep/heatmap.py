"""The phase diagram: an observable over two axes, with the boundary of its absorbing phase."""

from __future__ import annotations

import itertools
from typing import Any, Optional, Sequence

import matplotlib  # type: ignore
import numpy as np
import xarray as xr
from matplotlib.patheffects import withStroke  # type: ignore

from . import labels, style
from .boundaries import PEAKED, Place, trace, usual_level
from .figure import (Panel, label_side, legend_above, make_panels, positions, set_scales,
                     wants_log)
from .options import Options
from .result import Floats, InputError, axes, floats, is_categorical, require, source, warn
from .selection import choose_observables

_DASHES = ("--", "-", ":", "-.")

#: White with a dark rim shows on every colour of the map, and in the legend.
_INK = {"color": "white", "linewidth": 1, "path_effects": [withStroke(linewidth=2, foreground="k")]}


def heatmap(result: xr.Dataset, options: Options) -> list[Panel]:
    x, y = _plane(result, options)
    names = choose_observables(result, options.observables)
    across = [name for name in axes(result) if name not in (x, y)]
    panels = make_panels(result, across, [[name] for name in names], options, (4.2, 3.2))
    for name in names:
        own = [panel for panel in panels if name in panel.names]
        _draw(own, floats(result[name]), x, y, options)
        _draw_boundaries(own, _levels(result, name, options), x, y, options)
    return panels


def _plane(result: xr.Dataset, options: Options) -> tuple[str, str]:
    """The axes asked for; otherwise the longest, in the file's order."""
    known = axes(result)
    if len(known) < 2:
        raise InputError(f"a heat map needs two axes, and {source(result)} has {len(known)} here")
    asked = [require(name, known, "axis", result) for name in (options.x, options.y) if name]
    if len(set(asked)) < len(asked):
        raise InputError("--x and --y must name different axes")
    free = sorted((name for name in known if name not in asked),
                  key=lambda name: (is_categorical(result[name]), -result.sizes[name]))
    free = sorted(free[:2 - len(asked)], key=lambda name: (is_categorical(result[name]),
                                                           known.index(name)))
    return (asked if options.x else free).pop(0), (asked if options.y else free).pop(0)


def cell_edges(centres: Floats, logarithmic: bool) -> Floats:
    """Each cell reaches half way to its neighbours, however unevenly they lie."""
    if logarithmic:
        return np.exp(cell_edges(np.log(centres), False))
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _draw(panels: Sequence[Panel], everything: Floats, x: str, y: str, options: Options) -> None:
    """Draw the panels of one observable, on one scale of colours."""
    name = panels[0].names[0]
    finite = everything[np.isfinite(everything)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
    if low == high == 0:  # matplotlib would put zero mid-scale, among negative densities
        high = 1
    signed = low < 0 < high
    if signed:
        low, high = -max(-low, high), max(-low, high)
    colours = matplotlib.colormaps["RdBu_r" if signed else "magma"].with_extremes(bad=style.GREY)

    for panel in panels:
        ax, values = panel.ax, floats(panel.data[name].transpose(y, x))
        centres = positions(panel.data[x]), positions(panel.data[y])
        logs = [wants_log(options, letter, panel.data[axis]) for letter, axis in zip("xy", (x, y))]
        mesh = ax.pcolormesh(*map(cell_edges, centres, logs), values, cmap=colours, vmin=low,
                             vmax=high, rasterized=True)
        ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())  # which no error bar shall widen
        label_side(ax.xaxis, x, panel.data)
        label_side(ax.yaxis, y, panel.data)
        set_scales(ax, "x" * logs[0] + "y" * logs[1])
        ax.tick_params(which="both", direction="out", top=False, right=False)

    bar = ax.figure.colorbar(mesh, ax=[panel.ax for panel in panels], aspect=25, pad=0.03,
                             label=labels.label(name, panel.data))
    bar.ax.tick_params(direction="out")


def _levels(result: xr.Dataset, name: str, options: Options) -> list[Optional[float]]:
    """Of the boundaries to draw. None stands for the line of the peaks."""
    low, high = float(result[name].min()), float(result[name].max())
    if options.boundary is None:
        if name in PEAKED:
            return [None]
        level = usual_level(result, name)
        return [level] if 0 <= low < level else []  # only a map with an absorbing phase has one
    levels = sorted({float(level) for level in options.boundary if level != "peak"})
    for level in levels:
        if not low < level < high:
            warn(f"--boundary {level:g} has no effect, since {name} runs from {low:g} to {high:g}")
    return [*(level for level in levels if low < level < high),
            *[None] * ("peak" in options.boundary)]


def _direction(panels: Sequence[Panel], level: Optional[float], x: str, y: str,
               options: Options) -> Optional[str]:
    """The axis along which the boundary is sought: x, unless the boundary mostly runs that way."""
    data, name = panels[0].data, panels[0].names[0]
    numeric = [axis for axis in (x, y) if not is_categorical(data[axis])]
    if options.over:
        return require(options.over, numeric, "side of the map with numbers called", data)

    def merit(axis: str) -> float:
        found = [place.status == "ok" for panel in panels
                 for place in trace(panel.data, name, axis, level)]
        return float(np.mean(found)) * (2 if axis == x else 1)

    return max(numeric, key=merit) if numeric else None


def _draw_boundaries(panels: Sequence[Panel], levels: Sequence[Optional[float]], x: str, y: str,
                     options: Options) -> None:
    key = {}
    for level, dash in zip(levels, itertools.cycle(_DASHES)):
        over = _direction(panels, level, x, y, options)
        for panel in panels if over else []:
            name = panel.names[0]
            places = trace(panel.data, name, str(over), level)
            if np.isnan([place.value for place in places]).all():
                continue
            text = "peak" if level is None else labels.assignment(name, level, panel.data)
            key[text] = _draw_places(panel, places, y if over == x else x, over == x, dash)
            if any(place.status == "several" for place in places):
                _draw_contour(panel, level, x, y)
    if key:
        legend_above(panels, list(key.values()), list(key))
    elif "peak" in (options.boundary or []):
        warn("--boundary peak has no effect, since no curve has a clear peak inside the map")


def _draw_places(panel: Panel, places: Sequence[Place], across: str, along_x: bool,
                 dash: str) -> Any:
    """The line of `boundary`, with its error as a pale band."""
    rows = positions(panel.data[across])
    values, errors = np.array([(place.value, place.error) for place in places]).T
    known = np.pad(np.isfinite(values), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    if is_categorical(panel.data[across]):
        alone, dash = known[1:-1], "none"
    else:
        band = panel.ax.fill_betweenx if along_x else panel.ax.fill_between
        band(rows, values - errors, values + errors, color="white", alpha=0.35, linewidth=0)
    line, = panel.ax.plot(*((values, rows) if along_x else (rows, values)), linestyle=dash,
                          marker="o" if alone.any() else None, markevery=alone.tolist(), **_INK)
    return line


def _draw_contour(panel: Panel, level: Optional[float], x: str, y: str) -> None:
    """The line has only the first crossing of each curve. This shows the others too, faintly."""
    data = panel.data
    if not is_categorical(data[x]) and not is_categorical(data[y]):
        panel.ax.contour(floats(data[x]), floats(data[y]),
                         floats(data[panel.names[0]].transpose(y, x)), [level], colors="white",
                         linewidths=0.5, linestyles="-", alpha=0.7)
