"""The phase diagram: an observable over two axes, with the boundary of its absorbing phase."""

from __future__ import annotations

from typing import Sequence

import matplotlib  # type: ignore
import numpy as np
import xarray as xr

from . import labels, style
from .figure import Panel, make_panels, set_scales, wants_log
from .options import Options
from .result import Floats, InputError, axes, floats, require, source, warn
from .selection import choose_observables

#: A finite system's order parameter is never quite zero, so the boundary is this part of its top.
_BOUNDARY_FRACTION = 0.02

#: The final size of an outbreak vanishes very slowly with the system's size. On the lattices that
#: one can sweep, it still has about this part of its top at the critical point.
_FINAL_SIZE_FRACTION = 0.4


def heatmap(result: xr.Dataset, options: Options) -> list[Panel]:
    x, y = _plane(result, options)
    names = choose_observables(result, options.observables)
    across = [name for name in axes(result) if name not in (x, y)]
    panels = make_panels(result, across, [[name] for name in names], options, (4.2, 3.2))
    for name in names:
        _draw([panel for panel in panels if name in panel.names], floats(result[name]), x, y,
              options)
    return panels


def _plane(result: xr.Dataset, options: Options) -> tuple[str, str]:
    """The axes asked for; otherwise the longest, in the file's order."""
    known = axes(result)
    if len(known) < 2:
        raise InputError(f"a heat map needs two axes, and {source(result)} has {len(known)} here")
    asked = [require(name, known, "axis", result) for name in (options.x, options.y) if name]
    if len(set(asked)) < len(asked):
        raise InputError("--x and --y must name different axes")
    free = sorted((name for name in known if name not in asked), key=lambda n: -result.sizes[n])
    free = sorted(free[:2 - len(asked)], key=known.index)
    return (asked if options.x else free).pop(0), (asked if options.y else free).pop(0)


def boundary_levels(values: Floats, name: str, result: xr.Dataset) -> list[float]:
    """A round level near the transition, if the map has both an absorbing and an active phase."""
    low, high = np.nanmin(values), np.nanmax(values)
    is_final_size = (name == "recovered" and result.attrs.get("model") in ("sir", "seir")
                     and result.attrs.get("network") == "square")
    level = float(f"{(_FINAL_SIZE_FRACTION if is_final_size else _BOUNDARY_FRACTION) * high:.1g}")
    return [level] if 0 <= low < level else []


def cell_edges(centres: Floats, logarithmic: bool) -> Floats:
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
    levels = options.boundary
    if levels is None:
        levels = boundary_levels(finite, name, panels[0].data) if finite.size else []
    for level in options.boundary or []:
        if finite.size and not finite.min() < level < finite.max():
            warn(f"--boundary {level:g} has no effect, since {name} runs from {finite.min():g} to "
                 f"{finite.max():g}")

    for panel in panels:
        ax, values = panel.ax, floats(panel.data[name].transpose(y, x))
        centres = floats(panel.data[x]), floats(panel.data[y])
        logs = [wants_log(options, letter, panel.data[axis]) for letter, axis in zip("xy", (x, y))]
        mesh = ax.pcolormesh(*map(cell_edges, centres, logs), values, cmap=colours, vmin=low,
                             vmax=high, rasterized=True)
        ax.set(xlabel=labels.label(x, panel.data), ylabel=labels.label(y, panel.data))
        set_scales(ax, "x" * logs[0] + "y" * logs[1])
        ax.tick_params(which="both", direction="out", top=False, right=False)
        _draw_boundary(panel, centres, values, levels)

    bar = ax.figure.colorbar(mesh, ax=[panel.ax for panel in panels], aspect=25, pad=0.03,
                             label=labels.label(name, panel.data))
    bar.ax.tick_params(direction="out")


def _draw_boundary(panel: Panel, centres: tuple[Floats, Floats], values: Floats,
                   levels: Sequence[float]) -> None:
    ax, name = panel.ax, panel.names[0]
    finite = values[np.isfinite(values)]
    crossed = [level for level in sorted(set(levels))
               if finite.size and finite.min() < level < finite.max()]
    dashes = ("--", "-", ":", "-.")
    for place, level in enumerate(crossed):
        dash = dashes[place % len(dashes)]
        ax.contour(*centres, values, [level], colors="white", linewidths=1, linestyles=dash)
        ax.plot([], [], dash, color="white", linewidth=1,
                label=labels.assignment(name, level, panel.data))
    if crossed:
        ax.legend(loc="upper right", frameon=True, facecolor="black", edgecolor="none",
                  framealpha=0.6, labelcolor="white")
