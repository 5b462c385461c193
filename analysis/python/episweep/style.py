"""How pictures look: type, symbols, and colours that colour-blind readers can tell apart."""

from __future__ import annotations

from typing import Any, Sequence

import matplotlib  # type: ignore
import numpy as np

from .result import Floats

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
    "zombie": VERMILION, "infected": VERMILION,
    "exposed": ORANGE, "quarantined": ORANGE,
    "recovered": BLUE, "dead": BLACK, "exterminator": BLUE, "exterminators": BLUE,
    "cooperators": GREEN, "defectors": SKY,
    "plus": BLUE, "minus": ORANGE,
    "active": PURPLE, "inactive": GREY,
    "largest": VERMILION, "other": SKY,
}

#: The words and the symbol of each quantity that the papers have a symbol for.
_QUANTITIES = {
    "b": ("infection probability", "b"),
    "c": ("recovery probability", "c"),
    "f": ("exterminator fraction", "f"),
    "mu": ("mean degree", r"\mu"),
    "m": ("links per new site", "m"),
    "q": ("inactivity", "q"),
    "L": ("lattice side", "L"),
    "N": ("system size", "N"),
    "t": ("time", "t"),
    "step": ("time", "t"),
    "beta": ("infection rate", r"\beta"),
    "beta_n": ("infection rate", r"\beta_N"),
    "beta_q": ("infection rate", r"\beta_Q"),
    "beta_a": ("infection rate", r"\beta_a"),
    "beta_plus": ("infection rate", r"\beta_{+}"),
    "beta_minus": ("infection rate", r"\beta_{-}"),
    "gamma": ("recovery rate", r"\gamma"),
    "omega": ("cost of quarantine", r"\Omega"),
    "zeta": ("perceived risk", r"\zeta"),
    "alive": ("living density", "v"),
    "zombie": ("zombie density", "z"),
    "dead": ("dead density", "m"),
    "susceptible": ("susceptible density", r"\rho_S"),
    "exposed": ("exposed density", r"\rho_E"),
    "infected": ("infected density", r"\rho_I"),
    "recovered": ("recovered density", r"\rho_R"),
    "domains": ("domains", "n_d"),
    "largest_domain": ("largest domain", "s_d"),
    "components": ("components", "n_c"),
    "largest_component": ("largest component", "s_c"),
    "magnetization": ("magnetization", "m"),
    "spread": ("mean squared spread", "R^2"),
}

#: Names that do not read well as they are.
_WORDS = {
    "plus_fraction": "initial share of opinion $+1$",
    "plus_won": "share of runs won by $+1$",
    "reputation_minus": "reputation of opinion $-1$",
    "infected_plus": "infected (consensus on $+1$)",
    "infected_minus": "infected (consensus on $-1$)",
    "major": "share of major outbreaks",
}


def _words(name: str) -> str:
    if name in _WORDS:
        return _WORDS[name]
    for suffix, runs in (("_major", "major outbreaks"), ("_surviving", "surviving runs")):
        if name.endswith(suffix):
            return f"{_words(name[:-len(suffix)])} ({runs})"
    return name.replace("_", " ")


def label(name: str) -> str:
    """A quantity's name, for an axis."""
    if name not in _QUANTITIES:
        return _words(name)
    words, letter = _QUANTITIES[name]
    return f"{words} ${letter}$"


def short_label(name: str) -> str:
    """A quantity's name, for a legend."""
    return label(name).replace(" density", "")


def symbol(name: str) -> str:
    """A quantity in a formula, without the dollar signs."""
    if name in _QUANTITIES:
        return _QUANTITIES[name][1]
    return r"\mathrm{" + name.replace("_", r"\ ") + "}"


def assignment(name: str, value: float) -> str:
    number = f"{value:.0f}" if float(value).is_integer() else f"{value:g}"
    if name in _QUANTITIES:
        return f"${symbol(name)}$ = {number}"
    return f"{_words(name)} = {number}"


def state_colours(names: Sequence[str]) -> list[str]:
    """A colour for each state or observable, the same in every picture as far as they go round."""
    wished = [_STATE_COLOURS.get(name.partition("_")[0]) for name in names]
    spare = [colour for colour in (GREEN, PURPLE, *PALETTE, YELLOW) if colour not in wished]
    spare = list(dict.fromkeys(spare))
    colours: list[str] = []
    for colour in wished:
        if colour is None or colour in colours:
            colour = spare.pop(0) if spare else GREY
        colours.append(colour)
    return colours


def area_colours(states: Sequence[str]) -> list[str]:
    """The same for patches, where yellow shows well and orange is lost beside vermilion."""
    colours = state_colours(states)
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
    return bool(ratios.std() / ratios.mean() < gaps.std() / gaps.mean())
