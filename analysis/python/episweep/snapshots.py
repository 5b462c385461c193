"""The state of replica 0: a lattice, a network, or mobile agents in their box."""

from __future__ import annotations

import functools
import itertools
from typing import Any, Optional, Sequence

import numpy as np
import xarray as xr
from matplotlib.collections import LineCollection  # type: ignore
from matplotlib.colors import to_rgba_array  # type: ignore
from matplotlib.patches import Patch  # type: ignore

from . import layout, style
from .figure import Panel, last_of_first_row, legend_beside, make_panels
from .layout import Indices
from .options import Options
from .result import Floats, InputError, axes, floats, require, settings, snapshot_fields, source

#: The code that pads a point which is smaller than the largest, or has not been run.
_PADDING = 255

#: A field that is worked out from the links, not stored.
_COMPONENT = "component"

#: The links of a complete graph are drawn up to this size; beyond it they would be a grey disc.
_MOST_COMPLETE = 40


def snapshots(result: xr.Dataset, options: Options) -> list[Panel]:
    field = choose_field(result, options.field)
    panels = make_panels(result, axes(result) + ["step"], [[field]], options, (2.7, 2.9))
    if field == _COMPONENT:
        states = ["other components", "largest component"]
        colours = style.state_colours(["other", "largest"], result)
    else:
        states = str(result["snapshot_" + field].attrs["flag_meanings"]).split()
        colours = style.area_colours(states, result)
    for panel in panels:
        panel.ax.set(xticks=[], yticks=[], aspect="equal")
        _draw(panel, to_rgba_array(colours))
    key = {state.replace("_", " "): Patch(facecolor=colour, edgecolor="black", linewidth=0.4)
           for state, colour in zip(states, colours)}
    if "empty" in key and not (result["snapshot_" + field] == states.index("empty")).any():
        del key["empty"]
    if options.ax is None:
        # The plain constrained layout lets a legend beside square panels run off the page.
        panels[0].ax.figure.set_layout_engine("compressed")
    legend_beside(last_of_first_row(panels).ax, list(key.values()), list(key))
    return panels


def choose_field(result: xr.Dataset, asked: Optional[str]) -> str:
    coded = [name for name in snapshot_fields(result)
             if "flag_meanings" in result["snapshot_" + name].attrs]
    if not coded:
        raise InputError(f"{source(result)} has no snapshots; run the job with steps such as "
                         "snapshots = [0, 10, 100] under [record]")
    if (result["snapshot_" + coded[0]] == _PADDING).all():
        raise InputError(f"{source(result)} has no snapshot here yet")
    default = "state" if "state" in coded else coded[0]
    return require(asked or default, coded + [_COMPONENT], "snapshot field", result)


def _draw(panel: Panel, colours: Floats) -> None:
    data, field = panel.data, panel.names[0]
    codes = data["snapshot_" + ("state" if field == _COMPONENT else field)].values
    if (codes == _PADDING).all():
        panel.ax.text(0.5, 0.5, "no data", ha="center", va="center")
        return
    if codes.ndim == 3:
        codes = codes[int((codes[0, 0] != _PADDING).sum()) // 2]  # the plane of the centre
    if codes.ndim == 2:
        side = int((codes[0] != _PADDING).sum())
        codes = codes[:side, :side]
        if field != _COMPONENT:
            panel.ax.imshow(colours[codes], origin="lower", interpolation="none")
            return
    codes = codes[codes != _PADDING]
    points, edges = _geometry(data, codes.size)
    if field == _COMPONENT:
        whole = data.attrs.get("network") == "complete"
        codes = (layout.in_largest_component(codes.size, edges) | whole).astype(int)
    periodic = "snapshot_position" in data
    _draw_graph(panel.ax, points, _segments(points, edges, periodic), colours[codes])
    if not periodic:
        panel.ax.set_frame_on(False)


def _geometry(data: xr.Dataset, sites: int) -> tuple[Floats, Indices]:
    """The sites' positions in the unit square, and the links between them."""
    network = data.attrs.get("network")
    pairs: Sequence[tuple[int, int]] = []
    if network in ("square", "triangular", "cubic"):
        diagonals = 2 if settings(data).get("neighbourhood") == "moore" else 0
        return _lattice(round(sites**0.5), 1 if network == "triangular" else diagonals)
    if network == "ring":
        pairs = [(site, (site + 1) % sites) for site in range(sites)]
    elif network == "complete" and sites <= _MOST_COMPLETE:
        pairs = list(itertools.combinations(range(sites), 2))
    edges = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    if "snapshot_edges" in data:
        ends = floats(data["snapshot_edges"])
        edges = ends[np.isfinite(ends).all(axis=1)].astype(np.int64).reshape(-1, 2)
    if "snapshot_position" in data:
        return floats(data["snapshot_position"])[:sites], edges
    if network in ("ring", "complete", "watts-strogatz"):
        return layout.circle(sites), edges
    return _springs(sites, edges.tobytes()), edges


@functools.lru_cache(maxsize=32)
def _springs(sites: int, edges: bytes) -> Floats:
    """Every step of a run has the same network, so it is laid out once."""
    return layout.springs(sites, np.frombuffer(edges, dtype=np.int64).reshape(-1, 2))


def _lattice(side: int, diagonals: int) -> tuple[Floats, Indices]:
    """Without the links that wrap round."""
    site = np.arange(side * side, dtype=np.int64).reshape(side, side)
    ends = [(site[:, :-1], site[:, 1:]), (site[:-1], site[1:])]
    ends += [(site[:-1, :-1], site[1:, 1:]), (site[:-1, 1:], site[1:, :-1])][:diagonals]
    edges = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in ends])
    return (np.column_stack([site.ravel() % side, site.ravel() // side]) + 0.5) / side, edges


def _segments(points: Floats, edges: Indices, periodic: bool) -> Floats:
    """In a periodic box a link takes the short way, and is drawn from both sides of a wall."""
    start, end = points[edges[:, 0]], points[edges[:, 1]]
    if not periodic:
        return np.stack([start, end], axis=1)
    wrap = np.round(end - start)
    crossing = wrap.any(axis=1)
    return np.concatenate([np.stack([start, end - wrap], axis=1),
                           np.stack([start + wrap, end], axis=1)[crossing]])


def _draw_graph(ax: Any, points: Floats, segments: Floats, colours: Floats) -> None:
    many = len(points) + len(segments) > 20_000
    width = float(np.clip(10 / np.sqrt(len(segments) + 1), 0.1, 0.8))
    ax.add_collection(LineCollection(segments, colors="#777777", linewidths=width, zorder=1,
                                     rasterized=many))
    area = float(np.clip(2500 / len(points), 0.3, 36))
    ax.scatter(*points.T, s=area, c=colours, edgecolors="black", linewidths=0.06 * area**0.5,
               zorder=2, rasterized=many, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, 1))
