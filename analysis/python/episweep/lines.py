"""What the pictures made of coloured lines share: who gets which colour, labels and legends."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy as np
import xarray as xr

from . import labels, style
from .figure import Panel, label_side, last_of_first_row, legend_beside, set_scales
from .options import Options
from .result import floats, require, settings

#: Longer legends go beside the panel, and the longest name only some of their lines.
_MOST_INSIDE = 4
_MOST_LABELS = 12

#: Observables that stay below 1 and yet count no agents.
_NO_DENSITIES = ("magnetization", "reputation_minus", "survival", "major", "plus_won", "waves",
                 "susceptibility", "variability", "lifetime")

#: What would go on changing in the model `opinion` if its runs did not end with the last case.
_OPINION_DYNAMICS = ("magnetization", "active", "reputation_minus")


@dataclass(frozen=True)
class Line:
    data: xr.Dataset
    name: str  #: of the observable
    label: str
    colour: Any
    marker: str


def colour_axis(result: xr.Dataset, candidates: Sequence[str], options: Options) -> Optional[str]:
    """The axis that gets a line for each value. None gives the colours to the observables."""
    if options.by == "none":
        return None
    if options.by:
        return require(options.by, candidates, "further axis", result)
    if len(options.observables) > 1:
        return None
    return max(candidates, key=result.sizes.__getitem__, default=None)


def group_observables(result: xr.Dataset, names: Sequence[str], suffix: str,
                      apart: bool) -> list[list[str]]:
    """The observables of each panel. Only fractions of the population share a scale."""
    def is_density(name: str) -> bool:
        return name not in _NO_DENSITIES and not (floats(result[name + suffix]) > 1 + 1e-6).any()

    if apart or not all(map(is_density, names)):
        return [[name] for name in names]
    return [list(names)]


def lines_of(panel: Panel, by: Optional[str]) -> list[Line]:
    def marker(place: int) -> str:
        return style.MARKERS[place % len(style.MARKERS)]

    if by is None and len(panel.names) == 1:
        # A lone line is named by its axis, and stays out of the legend.
        name = panel.names[0]
        return [Line(panel.data, name, "_", style.state_colours([name], panel.data)[0], marker(0))]
    if by is None:
        colours = style.state_colours(panel.names, panel.data)
        return [Line(panel.data, name, labels.short_label(name, panel.data), colours[place],
                     marker(place))
                for place, name in enumerate(panel.names)]
    parts = [panel.data.isel({by: place}) for place in range(panel.data.sizes[by])]
    named = set(np.linspace(0, len(parts) - 1, min(len(parts), _MOST_LABELS)).round())
    return [Line(part, panel.names[0], ("" if place in named else "_") + labels.place(by, part),
                 colour, marker(place))
            for place, (part, colour) in enumerate(zip(parts, style.ordered_colours(len(parts))))]


def finish(panels: Sequence[Panel], x: str, log: str, beside: bool = False) -> None:
    """Set the scales, and label the axes and the lines."""
    for panel in panels:
        names = panel.names
        label_side(panel.ax.xaxis, x, panel.data)
        panel.ax.set_ylabel(labels.label(names[0], panel.data) if len(names) == 1 else "density")
        if x == "t":
            panel.ax.margins(x=0)
            if _freezes(panel):
                note = "(a run is frozen once its last case recovers)"
                panel.ax.set_xlabel(f"{panel.ax.get_xlabel()}\n{note}")
        set_scales(panel.ax, log)
    add_legend(panels, beside)


def _freezes(panel: Panel) -> bool:
    return (panel.data.attrs.get("model") == "opinion"
            and any(name in _OPINION_DYNAMICS for name in panel.names)
            and settings(panel.data).get("disease") != "none")


def add_legend(panels: Sequence[Panel], beside: bool = False) -> None:
    """One legend for all panels."""
    entries = {label: handle for panel in panels
               for handle, label in zip(*panel.ax.get_legend_handles_labels())}
    if not entries:
        return
    ax = last_of_first_row(panels).ax
    if beside or len(panels) > 1 or len(entries) > _MOST_INSIDE:
        legend_beside(ax, list(entries.values()), list(entries))
    else:
        ax.legend(entries.values(), entries)
