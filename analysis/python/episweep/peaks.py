"""Finite-size scaling: the peaks of a search, the crossing of `moment_ratio`, and the collapse."""

from __future__ import annotations

import dataclasses
from typing import Optional, Sequence

import numpy as np
import xarray as xr

from . import labels, style
from .curves import draw_line
from .figure import Panel, make_panels
from .lines import Line, add_legend, lines_of
from .options import Options
from .result import InputError, axes
from .searches import SIZES

#: A curve is drawn this many widths to each side of its peak. Further out it has few replicas.
_WIDTHS = 3

#: The curves of `moment_ratio` cross at small angles, which show only from nearer.
_WIDTHS_AT_CROSSING = 1.5

_COLLAPSE = "collapse"


def peaks(search: xr.Dataset, options: Options) -> list[Panel]:
    over, peaked = search.attrs["over"], search.attrs["peaked"]
    if over not in axes(search):
        raise InputError(f"a peak needs several values of {over}; choose a range with --at")
    others = [name for name in axes(search) if name != over]
    size = next((name for name in others if name in SIZES), None)
    by = size or max(others, key=search.sizes.__getitem__, default=None)
    views = [peaked]
    if size:
        views += ["moment_ratio"] + [_COLLAPSE] * _can_collapse(search)
    panels = make_panels(search, [name for name in others if name != by],
                         [[view] for view in views], options, (3.8, 3.3))
    for panel in panels:
        view = panel.names[0]
        name = peaked if view == _COLLAPSE else view
        lines = _near_peaks(lines_of(dataclasses.replace(panel, names=[name]), by), over,
                            _WIDTHS_AT_CROSSING if view == "moment_ratio" else _WIDTHS,
                            apart=view == _COLLAPSE)
        if view == _COLLAPSE:
            _draw_collapse(panel, lines, over, str(size))
            continue
        for line in lines:
            draw_line(panel.ax, line, over)
            if view == peaked:
                panel.ax.plot(float(line.data["peak_place"]), 0.025, "v", color=line.colour,
                              markersize=4, transform=panel.ax.get_xaxis_transform())
        _draw_limit(panel, size)
        panel.ax.set(xlabel=labels.label(over, search), ylabel=labels.label(name, search))
    add_legend(panels)
    return panels


def _can_collapse(search: xr.Dataset) -> bool:
    return "limit" in search and bool((search["limit"] + search["width_exponent"]).notnull().any())


def _near_peaks(lines: Sequence[Line], over: str, reach: float, apart: bool) -> list[Line]:
    """The lines cut to the surroundings of all their peaks, or each of its own if `apart`."""
    places, widths = (np.array([float(line.data[name]) for line in lines])
                      for name in ("peak_place", "peak_width"))
    lows, highs = places - reach * widths, places + reach * widths
    if np.isnan(lows).any():  # the whole curve shows why it has no peak
        return list(lines)
    if not apart:
        lows[:], highs[:] = lows.min(), highs.max()
    return [dataclasses.replace(line, data=line.data.sel({over: slice(low, high)}))
            for line, low, high in zip(lines, lows, highs)]


def _draw_limit(panel: Panel, size: Optional[str]) -> None:
    if size is None or "limit" not in panel.data or panel.data["limit"].isnull():
        return
    limit, error = float(panel.data["limit"]), float(panel.data["limit_error"])
    panel.ax.axvspan(limit - error, limit + error, color=style.GREY, alpha=0.4, linewidth=0)
    panel.ax.axvline(limit, color=style.BLACK, linestyle="--", linewidth=0.8,
                     label=rf"${size} \to \infty$")


def _draw_collapse(panel: Panel, lines: Sequence[Line], over: str, size: str) -> None:
    limit, height, width = (float(panel.data[name])
                            for name in ("limit", "height_exponent", "width_exponent"))
    if np.isnan(limit + height + width):
        panel.ax.text(0.5, 0.5, "no extrapolation", ha="center", va="center")
        return
    for line in lines:
        data, scale = line.data, float(line.data[size])
        scaled = data.assign({name: data[name] / scale**height
                              for name in (line.name, line.name + "_stderr")})
        scaled = scaled.assign_coords({over: (data[over].values - limit) * scale**width})
        draw_line(panel.ax, dataclasses.replace(line, data=scaled), over)
    along, name = (labels.symbol(key, panel.data) for key in (over, lines[0].name))
    panel.ax.set(xlabel=f"({along}$\\,{-limit:+.4g}$) ${size}^{{{width:.2f}}}$",
                 ylabel=f"{name} / ${size}^{{{height:.2f}}}$")
