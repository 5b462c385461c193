"""What pictures call things: the papers' words and symbols, or the user's own names."""

from __future__ import annotations

from typing import Optional

import numpy as np
import xarray as xr

from .result import Value, listed, parameters_of, settings, values_of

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
    "susceptibility": ("susceptibility", r"\chi"),
    "variability": ("variability", r"\Delta"),
    "lifetime": ("lifetime", r"\tau"),
    "moment_ratio": ("moment ratio", r"\langle\rho^2\rangle/\langle\rho\rangle^2"),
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
    "immune": "immune share",
    "immune_share": "immune density",
}

#: The names that TeX has a letter for.
_GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
          "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi "
          "Omega").split()


def _words(name: str) -> str:
    if name in _WORDS:
        return _WORDS[name]
    for suffix, runs in (("_major", "major outbreaks"), ("_surviving", "surviving runs")):
        if name.endswith(suffix):
            return f"{_words(name[:-len(suffix)])} ({runs})"
    return name.replace("_", " ")


def _updates(result: xr.Dataset) -> set[str]:
    if "update" in result.coords:
        return set(map(str, np.ravel(result["update"])))
    return {str(settings(result).get("update"))}


def _describe(name: str, result: xr.Dataset) -> tuple[str, Optional[str]]:
    """A quantity's words, which may be empty, and its symbol if it has one."""
    if name in listed(result, "states"):
        return f"{name.replace('_', ' ')} density", None
    if name in listed(result, "rates"):
        letter, _, index = name.partition("_")
        if len(letter) > 1 and letter not in _GREEK or "_" in index:
            return name.replace("_", " "), None
        lowered = r"_\mathrm{" + index + "}" if index else ""
        return "", "\\" * (letter in _GREEK) + letter + lowered
    words, letter = _QUANTITIES.get(name, (_words(name), ""))
    updates = _updates(result)
    if "continuous" in updates:
        words = words.replace("probability", "rate" if len(updates) == 1 else "probability or rate")
    return words, letter or None


def label(name: str, result: xr.Dataset) -> str:
    """A quantity's name, for an axis."""
    words, letter = _describe(name, result)
    return f"{words} ${letter}$".lstrip() if letter else words


def short_label(name: str, result: xr.Dataset) -> str:
    """A quantity's name, for a legend."""
    return label(name, result).replace(" density", "")


def symbol(name: str, result: xr.Dataset) -> str:
    """A quantity's symbol, or its words if it has none."""
    letter = _describe(name, result)[1]
    return f"${letter}$" if letter else short_label(name, result)


def value_text(value: Value) -> str:
    if isinstance(value, str):
        return value.replace("$", r"\$")
    return f"{value:.0f}" if float(value).is_integer() else f"{value:g}"


def assignment(name: str, value: Value, result: xr.Dataset) -> str:
    if name == "step" and settings(result).get("step_length", 1) != 1:
        return assignment("t", float(value) * float(settings(result)["step_length"]), result)
    return f"{symbol('t' if name == 'step' else name, result)} = {value_text(value)}"


def place(axis: str, result: xr.Dataset) -> str:
    """Where a result is on an axis that has been cut to one value."""
    return ", ".join(assignment(name, values_of(result[name])[0], result)
                     for name in parameters_of(result, axis))
