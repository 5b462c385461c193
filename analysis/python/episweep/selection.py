"""Cutting a result down to the part that a picture shows."""

from __future__ import annotations

import math
from typing import Iterable, Mapping, Optional, Sequence, Union

import numpy as np
import xarray as xr

from .result import (INNER_DIMENSIONS, InputError, Value, axes, columns, floats, is_words, listed,
                     observables, require, snapshot_fields, source, values_of)

#: One number or word, a closed range such as slice(0, 100), or several of these.
Choice = Union[Value, slice, Sequence[Union[Value, slice]]]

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
    """Keep the chosen values of axes, of columns of `[points]`, or of `t`, `step` and `replica`.

    Every axis of numbers comes back in ascending order, and one with a single value left is no
    longer a dimension. A value that is not on its axis is an error, never its nearest neighbour.
    """
    result = _in_order(result)
    known = axes(result) + [name for name in RECORDED if name in result.dims]
    along_points = columns(result) if "point" in known else []
    choices: dict[str, list[Union[Value, slice]]] = {}
    for name, choice in at.items():  # two spellings of one name add up
        choices.setdefault(require(name, known + along_points, "axis", result), []).extend(
            _items(choice))
    places: dict[str, Union[int, list[int]]] = {}
    for name in known:
        values = values_of(result[name])
        chosen = set(range(len(values)))
        for key in choices.keys() & {name, *(along_points if name == "point" else [])}:
            chosen &= _places(result, key, choices[key])
        if not chosen:
            raise InputError(f"{source(result)} has no point with all of those values")
        ordered = sorted(chosen, key=None if is_words(result[name]) else values.__getitem__)
        if len(ordered) == 1 and name in axes(result):
            places[name] = ordered[0]
        elif ordered != list(range(len(values))):
            places[name] = ordered
    return result.isel(places)


def _items(choice: Choice) -> list[Union[Value, slice]]:
    return list(np.array(choice, dtype=object).ravel())


def spread_points(result: xr.Dataset, names: Iterable[Optional[str]]) -> xr.Dataset:
    """If some of the names are columns of `[points]`, make them axes in the place of `point`.

    So do as many further columns as it takes to tell the points apart. Where that leaves a grid
    with holes, even `replicas` is NaN in them.
    """
    known = columns(result) if "point" in result.dims else []
    keys = list(dict.fromkeys(name for name in names if name in known and name))
    if not keys:
        return result

    def distinct(names: Sequence[str]) -> int:
        return len(set(zip(*(values_of(result[name]) for name in names))))

    for name in known:
        if distinct([*keys, name]) > distinct(keys):
            keys.append(name)
    unused = [name for name in known if name not in keys]
    snapshots = ["snapshot_" + field for field in snapshot_fields(result)]
    grid = result.drop_vars(["point", *unused, *snapshots])
    if len(keys) == 1:
        grid = grid.swap_dims(point=keys[0])
    else:
        grid = grid.set_index(point=keys).unstack("point")
    for name in keys:
        grid[name].attrs = {}
    rest = [name for name in listed(result, "axes") if name != "point"]
    grid.attrs = {**result.attrs, "axes": " ".join(keys + rest)}
    grid.encoding = result.encoding
    return select(grid, {})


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


def _number_or_range(name: str, item: Union[Value, slice]) -> Union[float, slice]:
    if not isinstance(item, str):
        return item
    context = f"--at {name}={item}"
    return parse_range(item, context) if ":" in item else parse_number(item, context)


def _places(result: xr.Dataset, name: str, items: Sequence[Union[Value, slice]]) -> set[int]:
    if is_words(result[name]):
        words = [str(word) for word in values_of(result[name])]
        chosen = {require(str(item), list(dict.fromkeys(words)), name, result) for item in items}
        return {place for place, word in enumerate(words) if word in chosen}
    values = floats(result[name])
    slack = np.where(values == np.round(values), 0, _TOLERANCE * np.abs(values))
    found: set[int] = set()
    for item in (_number_or_range(name, item) for item in items):
        if isinstance(item, slice):
            low = -math.inf if item.start is None else item.start
            high = math.inf if item.stop is None else item.stop
            inside = (values + slack >= low) & (values - slack <= high)
            found.update(np.flatnonzero(inside).tolist())
            continue
        nearest = np.abs(values - item).argmin()
        if not abs(values[nearest] - item) <= slack[nearest]:
            distinct = np.unique(values)
            offer = np.sort(distinct[np.argsort(np.abs(distinct - item))[:2]])
            raise InputError(f"{source(result)} has no {name} = {item:.10g}; try "
                             + " or ".join(f"{value:g}" for value in offer))
        found.update(np.flatnonzero(values == values[nearest]).tolist())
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
    """The choices that a list of AXIS=VALUE and AXIS=FROM:TO makes. `select` reads the values."""
    choices: dict[str, list[str]] = {}
    for text in texts:
        name, value = split_assignment(text, "--at")
        choices.setdefault(name, []).append(value)
    return dict(choices)


def spell_at(at: Mapping[str, Choice]) -> list[str]:
    """The other way round: the choices as options of a command."""
    def spell(item: Union[Value, slice]) -> str:
        ends = (item.start, item.stop) if isinstance(item, slice) else (item,)
        return ":".join("" if end is None else str(end) for end in ends)

    return [f"--at={name}={spell(item)}" for name, choice in at.items() for item in _items(choice)]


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
