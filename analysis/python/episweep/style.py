"""How pictures look: type, and colours that colour-blind readers can tell apart."""

from __future__ import annotations

from typing import Any, Sequence

import matplotlib  # type: ignore
import numpy as np
import xarray as xr

from .result import Floats, listed

RC = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.titlesize": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.handlelength": 1.6,
    "legend.labelspacing": 0.3,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "episweep",
}

# From Okabe and Ito, "Color Universal Design".
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW, BLACK = "#CC79A7", "#56B4E9", "#F0E442", "#000000"
GREY = "#BBBBBB"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)
MARKERS = "os^Dv<>"

_STATE_COLOURS = {
    "empty": "#FFFFFF",
    "alive": SKY, "susceptible": SKY, "unquarantined": SKY,
    "zombie": VERMILION, "infected": VERMILION, "prevalence": VERMILION,
    "exposed": ORANGE, "quarantined": ORANGE,
    "recovered": GREEN, "dead": BLACK, "exterminator": GREEN, "exterminators": GREEN,
    "immune": GREY,
    "cooperators": BLUE, "defectors": SKY,
    "plus": BLUE, "minus": ORANGE,
    "active": PURPLE, "inactive": GREY,
    "largest": VERMILION, "other": SKY,
}

#: For a user's own states: warm colours for the carriers, and cool ones for the others. Those after
#: Okabe and Ito's are mostly from Tol, "Colour Schemes".
_WARM = (VERMILION, ORANGE, PURPLE, "#882255", "#8C510A", "#DDCC77", "#AA44DD", "#FFC8C8")
_COOL = (SKY, GREEN, BLUE, BLACK, "#332288", "#999933", "#99EEDD", "#666666")


def _colours_of_table(result: xr.Dataset) -> dict[str, str]:
    """By their places in the table, so that a state has one colour in every picture."""
    states, carriers = listed(result, "states"), listed(result, "carriers")
    free = [*_WARM, *_COOL]
    colours = {}
    for state in states[:len(free)]:
        family = _WARM if state in carriers else _COOL
        colours[state] = next((colour for colour in family if colour in free), free[0])
        free.remove(colours[state])
    return colours


def state_colours(names: Sequence[str], result: xr.Dataset) -> list[str]:
    """A colour for each state or observable, the same in every picture as far as they go round."""
    own = _colours_of_table(result)
    wished = [own.get(name) or _STATE_COLOURS.get(name.partition("_")[0]) for name in names]
    spare = [colour for colour in (GREEN, PURPLE, *PALETTE, YELLOW) if colour not in wished]
    spare = list(dict.fromkeys(spare))
    colours: list[str] = []
    for colour in wished:
        if colour is None or colour in colours:
            colour = spare.pop(0) if spare else GREY
        colours.append(colour)
    return colours


def area_colours(states: Sequence[str], result: xr.Dataset) -> list[str]:
    """The same for patches, where yellow shows well and orange is lost beside vermilion."""
    colours = state_colours(states, result)
    return [YELLOW if colour == ORANGE and VERMILION in colours else colour for colour in colours]


def ordered_colours(count: int) -> list[Any]:
    """Colours for the values of an axis."""
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count)))


def is_logarithmic(values: Floats) -> bool:
    """Whether ascending values are spaced more evenly in their logarithms than in themselves."""
    if values.size < 4 or values[0] <= 0 or values[-1] < 8 * values[0]:
        return False
    gaps, ratios = np.diff(values), np.diff(np.log(values))
    # Even ranges that were joined or refined stay linear, unless they span over two decades.
    repeats = np.pad(np.abs(np.diff(gaps)) <= 1e-6 * gaps[:-1], 1)
    if values[-1] < 200 * values[0] and 3 * (repeats[:-1] | repeats[1:]).sum() > 2 * gaps.size:
        return False
    return bool(ratios.std() / ratios.mean() < gaps.std() / gaps.mean())
