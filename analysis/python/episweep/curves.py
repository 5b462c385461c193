"""Means with bands of one standard error, along an axis of the grid or along time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy as np
import xarray as xr

from . import style
from .figure import Panel, make_panels, positions, wants_log
from .lines import Line, colour_axis, finish, group_observables, lines_of
from .options import Options
from .overlay import contrast, overlay_curve
from .power_law import fit_power_law
from .result import Floats, InputError, axes, floats, is_categorical, require, source, warn
from .selection import choose_observables

#: A curve of up to this many points marks each of them.
_MOST_MARKERS = 45


@dataclass(frozen=True)
class _Plan:
    x: str
    suffix: str
    log: str
    window: Optional[slice]  #: where to fit a power law


def curves(result: xr.Dataset, options: Options) -> list[Panel]:
    known = axes(result)
    if not known:
        raise InputError(f"curves need an axis, and {source(result)} is a single point here")
    free = [name for name in known if name != options.by] or known
    longest = max(free, key=lambda name: (not is_categorical(result[name]), result.sizes[name]))
    x = require(options.x or longest, known, "axis", result)
    if is_categorical(result[x]) and (options.fit or options.overlay is not None):
        raise InputError(f"--fit and --overlay need an axis of numbers, which {x} is not; choose "
                         "one with --x")
    return _draw(result, x, "", options)


def series(result: xr.Dataset, options: Options) -> list[Panel]:
    return _draw(result, "t", "_series", options)


def _is_spreading(values: xr.DataArray) -> bool:
    """Whether a long series starts from next to nothing and stays low, as near a critical point."""
    start = values.isel(t=0)
    return bool(values.sizes["t"] >= 50 and start.min() > 0 and start.max() <= 1e-3
                and values.max() < 0.05)


def _draw(result: xr.Dataset, x: str, suffix: str, options: Options) -> list[Panel]:
    others = [name for name in axes(result) if name != x]
    by = colour_axis(result, others, options)
    names = choose_observables(result, options.observables, suffix, several=by is None)

    fit = options.fit
    if fit is None and options.log in (None, "xy") and x == "t" and len(names) == 1:
        fit = _is_spreading(result[names[0] + suffix])
    if options.log is None and fit:
        log = "xy"
    elif x == "t":
        log = options.log or ""
    else:
        log = "x" * wants_log(options, "x", result[x]) + "y" * ("y" in (options.log or ""))
    plan = _Plan(x, suffix, log, slice(None) if fit is True else fit or None)

    groups = group_observables(result, names, suffix, apart=by is not None)
    across = [name for name in others if name != by]
    panels = make_panels(result, across, groups, options, (3.6, 2.8))
    overlaid = False
    for panel in panels:
        lines = lines_of(panel, by)
        for line in lines:
            draw_line(panel.ax, line, x, suffix, log)
        if plan.window and not _draw_fit(panel.ax, lines, plan) and options.fit:
            warn("--fit has no effect where its range has fewer than three positive values")
        if options.overlay is not None:
            overlaid |= _draw_overlay(panel.ax, lines, options.overlay, plan)
    if options.overlay is not None and not overlaid:
        raise InputError(f"the overlay {source(options.overlay)} has no "
                         f"{' or '.join(name + suffix for name in names)}")
    # Among lone markers, those of a legend would pass for data.
    finish(panels, x, log, beside=plan.window is not None or is_categorical(result[x]))
    return panels


def _draw_band(ax: Any, x: Floats, mean: Floats, error: Floats, colour: Any, log: str) -> None:
    low = mean - error
    if "y" in log:
        low = np.maximum(low, mean / 10)  # a band that reaches zero has no lower edge here
    ax.fill_between(x, low, mean + error, color=colour, alpha=0.25, linewidth=0)


def draw_line(ax: Any, line: Line, along: str, suffix: str = "", log: str = "") -> None:
    data = line.data
    x, mean = positions(data[along]), floats(data[line.name + suffix])
    error = floats(data[line.name + suffix + "_stderr"])
    if "replicas" in data and data["replicas"].dims == (along,):
        exists = data["replicas"].notnull().values  # a hole in the grid is no gap in the line
        x, mean, error = x[exists], mean[exists], error[exists]
    if "x" in log:
        mean = np.where(x > 0, mean, np.nan)
    if "y" in log:
        if np.isfinite(mean).any() and not (mean > 0).any():
            warn(f"--log y leaves out a curve of {line.name} that is nowhere above 0")
        mean = np.where(mean > 0, mean, np.nan)
    if is_categorical(data[along]):
        ax.errorbar(x, mean, error, fmt=line.marker, color=line.colour, label=line.label)
        ax.set_xlim(-0.5, data.sizes[along] - 0.5)
        return
    _draw_band(ax, x, mean, error, line.colour, log)

    # A point between two gaps has no line to show it.
    known = np.pad(np.isfinite(mean), 1)
    marked = known[1:-1] & ~known[:-2] & ~known[2:]
    if along != "t" and x.size <= _MOST_MARKERS:
        marked = known[1:-1]
    ax.plot(x, mean, color=line.colour, label=line.label, markevery=marked.tolist(),
            marker=line.marker if marked.any() else None)


def _draw_fit(ax: Any, lines: Sequence[Line], plan: _Plan) -> bool:
    """Draw the power law of the straightest curve, and write its numbers in a free corner."""
    fits = [(fit, line) for line in lines
            if (fit := fit_power_law(floats(line.data[plan.x]),
                                     floats(line.data[line.name + plan.suffix]),
                                     plan.window or slice(None)))]
    if not fits:
        return False
    fit, line = max(fits, key=lambda pair: pair[0].merit)
    x = np.geomspace(fit.start, fit.stop, 50)
    ax.plot(x, fit.amplitude * x**fit.exponent, "--", color="black", linewidth=0.9)
    letter = r"$\theta$" if plan.x == "t" and line.name in ("infected", "prevalence") else "slope"
    text = f"{letter} = ${fit.exponent:.3f}$, $r^2$ = {fit.determination:.4f}"
    if len(lines) > 1:
        text = f"straightest: {line.label.lstrip('_')}\n{text}"
    rises = fit.exponent > 0
    ax.text(0.04, 0.95 if rises else 0.05, text, transform=ax.transAxes, fontsize=9,
            va="top" if rises else "bottom")
    return True


def _draw_overlay(ax: Any, lines: Sequence[Line], overlay: xr.Dataset, plan: _Plan) -> bool:
    """Draw a dotted curve for each line, and say in the legend how the two jobs differ."""
    pairs = [(line, curve) for line in lines
             if (curve := overlay_curve(overlay, line.data, line.name, plan.suffix, plan.x))]
    if not pairs:
        return False
    ours, theirs = contrast([(line.data, curve.data) for line, curve in pairs], plan.x)
    if len(lines) == 1:
        ax.lines[0].set_label(ours)
    elif ours:
        ax.plot([], [], color=style.BLACK, label=ours)
    ax.plot([], [], ":", color=style.BLACK, label=theirs)

    shown = floats(lines[0].data[plan.x])
    for line, curve in pairs:
        inside = (curve.x >= shown[0]) & (curve.x <= shown[-1])
        if inside.sum() < 2:
            warn(f"--overlay has no effect, since {source(overlay)} has fewer than two values "
                 f"of {plan.x} in the picture's range")
        # A theory is black, to show on top of the line that follows it.
        is_measured = bool((curve.error > 0).any())
        colour = line.colour if is_measured and len(lines) > 1 else style.BLACK
        x, mean, error = curve.x[inside], curve.mean[inside], curve.error[inside]
        if is_measured:
            _draw_band(ax, x, mean, error, colour, plan.log)
        ax.plot(x, mean, ":", color=colour)
    return True
