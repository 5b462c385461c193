"""Cutting a result down to the part that a picture shows."""

from __future__ import annotations

import math
from typing import Mapping, Sequence, Union

import numpy as np
import xarray as xr

from .result import (INNER_DIMENSIONS, InputError, axes, floats, listed, observables, require,
                     source)

#: One value, a closed range such as slice(0, 100), or several of either.
Choice = Union[float, slice, Sequence[Union[float, slice]]]

#: The densities of a model's states, which belong in one picture.
COMPARTMENTS = ("alive", "zombie", "dead", "susceptible", "unquarantined", "quarantined",
                "exposed", "infected", "recovered")

_ORDER_PARAMETERS = ("zombie", "recovered", "infected", "magnetization")
_PREVALENCES = ("zombie", "infected", "magnetization")

#: Messages print six digits, and what they print can be typed back. Whole numbers must be exact.
_TOLERANCE = 5e-6

#: The dimensions of what a job records, and the mark in the names of the datasets that have them.
RECORDED = {"t": "_series", "step": "snapshot_", "replica": "_samples"}

_RECORD_KEYS = {"_series": "series = true", "_samples": "samples = true",
                "_series_samples": "series = true and samples = true"}


def select(result: xr.Dataset, at: Mapping[str, Choice]) -> xr.Dataset:
    """Keep the chosen values of axes, or of `t`, `step` and `replica`.

    Every axis comes back in ascending order, and one with a single value left is no longer a
    dimension. A value that is not on its axis is an error, never its nearest neighbour.
    """
    result = _in_order(result)
    known = axes(result) + [name for name in RECORDED if name in result.dims]
    choices: dict[str, list[Union[float, slice]]] = {}
    for name, choice in at.items():  # two spellings of one name add up
        choices.setdefault(require(name, known, "axis", result), []).extend(
            np.array(choice, dtype=object).ravel())
    places: dict[str, Union[int, list[int]]] = {}
    for name in known:
        values = floats(result[name])
        chosen = _places(result, name, choices[name]) if name in choices else range(values.size)
        ordered = sorted(chosen, key=lambda place: float(values[place]))
        if len(ordered) == 1 and name in axes(result):
            places[name] = ordered[0]
        elif ordered != list(range(values.size)):
            places[name] = ordered
    return result.isel(places)


def _in_order(result: xr.Dataset) -> xr.Dataset:
    """With the dimensions as a run writes them, however the user has transposed or cut them."""
    for name in axes(result):
        if name not in result.coords or not result.sizes[name]:
            raise InputError(f"{source(result)}: {name} has no values; save it again with some")
    for name, mark in RECORDED.items():
        if name in result.coords and name not in result.dims:
            having = [key for key in result.data_vars if mark in str(key)]
            cut = result[having].expand_dims(name)
            result = result.drop_vars([*having, name]).assign({key: cut[key] for key in having})
    ordered = result.transpose(*axes(result), *INNER_DIMENSIONS, ..., missing_dims="ignore")
    ordered.encoding = result.encoding
    return ordered


def _places(result: xr.Dataset, name: str, choice: Choice) -> set[int]:
    values = floats(result[name])
    slack = np.where(values == np.round(values), 0, _TOLERANCE * np.abs(values))
    found: set[int] = set()
    for item in np.array(choice, dtype=object).ravel():
        if isinstance(item, slice):
            low = -math.inf if item.start is None else item.start
            high = math.inf if item.stop is None else item.stop
            inside = (values + slack >= low) & (values - slack <= high)
            found.update(np.flatnonzero(inside).tolist())
            continue
        nearest = np.argsort(np.abs(values - item))[:2]
        if not abs(values[nearest[0]] - item) <= slack[nearest[0]]:
            offer = " or ".join(f"{value:g}" for value in sorted(values[nearest]))
            raise InputError(f"{source(result)} has no {name} = {item:.10g}; try {offer}")
        found.add(int(nearest[0]))
    if not found:
        raise InputError(f"{source(result)} has no {name} in that range; "
                         f"it runs from {values.min():g} to {values.max():g}")
    return found


def parse_number(text: str, context: str) -> float:
    if "," in text:
        raise InputError(f"{context}: write a decimal point, not a comma, "
                         "and repeat the option to give several values")
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{context}: '{text}' is not a number")
    return number


def parse_range(text: str, context: str) -> slice:
    """FROM:TO, either of which may be left out."""
    ends = text.split(":")
    if len(ends) != 2:
        raise InputError(f"{context}: write a range as FROM:TO")
    return slice(*(parse_number(end, context) if end.strip() else None for end in ends))


def split_assignment(text: str, option: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"{option} {text}: write NAME=VALUE")
    return name.strip(), value


def parse_at(texts: Sequence[str]) -> dict[str, Choice]:
    """The choices that a list of AXIS=VALUE and AXIS=FROM:TO makes."""
    choices: dict[str, list[Union[float, slice]]] = {}
    for text in texts:
        name, value = split_assignment(text, "--at")
        context = f"--at {text}"
        choices.setdefault(name, []).append(
            parse_range(value, context) if ":" in value else parse_number(value, context))
    return dict(choices)


def _preferred(result: xr.Dataset, over_time: bool) -> Sequence[str]:
    """The observables that best tell the phases apart, the best first."""
    if listed(result, "states"):
        return ["prevalence"] if over_time else listed(result, "default_observable")
    return _PREVALENCES if over_time else _ORDER_PARAMETERS


def choose_observables(result: xr.Dataset, asked: Sequence[str], suffix: str = "",
                       several: bool = False) -> list[str]:
    """The observables to draw from the datasets with this suffix.

    Unless some are `asked` for, that is the one that best tells the phases apart, or all the
    compartments if the picture has room for `several`.
    """
    known = observables(result, suffix)
    what = suffix.replace("_", " ").strip() or "means"
    if not known:
        raise InputError(f"{source(result)} has no {what}; run the job with "
                         f"{_RECORD_KEYS.get(suffix, 'observables')} under [record]")
    names = [require(name, known, f"{what} of", result) for name in asked]
    if not names:
        telling = [name for name in known if (np.abs(floats(result[name + suffix])) > 0).any()]
        states = listed(result, "states") or COMPARTMENTS
        names = [name for name in telling if name in states] if several else []
        preferred = _preferred(result, "series" in suffix)
        names = names or ([name for name in preferred if name in telling] + telling + known)[:1]
    if all(np.isnan(floats(result[name + suffix])).all() for name in names):
        raise InputError(f"{source(result)} has no data for {', '.join(names)} here: the job has "
                         "not come this far, or no replica had a value")
    return names
