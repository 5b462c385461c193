"""Finding the curve of a second result, usually a mean field, that goes with one of the first."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Optional, Sequence

import numpy as np
import xarray as xr

from . import labels
from .result import (Floats, InputError, Value, axes, fixed_values, floats, is_words, parameters_of,
                     settings, source)
from .selection import select, spread_points

#: A legend names this many differences between two jobs.
_MOST_DIFFERENCES = 3

#: Names that mean the same in different models.
_SYNONYMS = ({"zombie", "infected", "prevalence"}, {"alive", "susceptible"},
             {"b", "beta", "beta_n"}, {"c", "gamma"})


def _counterpart(name: str, suffix: str, overlay: xr.Dataset) -> Optional[str]:
    others = sorted(other for group in _SYNONYMS if name in group for other in group)
    return next((other + suffix for other in [name, *others] if other + suffix in overlay), None)


@dataclass(frozen=True)
class Curve:
    data: xr.Dataset  #: the part of the overlay that it comes from
    x: Floats
    mean: Floats
    error: Floats


def _values(data: xr.Dataset) -> dict[str, Value]:
    return {**settings(data), **fixed_values(data)}


def overlay_curve(overlay: xr.Dataset, point: xr.Dataset, name: str, suffix: str,
                  x: str) -> Optional[Curve]:
    """The overlay's observable along `x`, where its other axes have the values that `point` has.

    None if it does not have that observable.
    """
    variable, along = _counterpart(name, suffix, overlay), _counterpart(x, "", overlay)
    if variable is None:
        return None
    overlay = spread_points(overlay, [along])
    if along is None or along not in overlay[variable].dims:
        raise InputError(f"the overlay {source(overlay)} must vary along {x} too")
    shared = {_counterpart(key, "", overlay): value for key, value in _values(point).items()
              if key != x}
    swept = [key for axis in axes(overlay) for key in parameters_of(overlay, axis)]
    overlay = select(overlay, {key: shared[key] for key in swept if key in shared
                               and isinstance(shared[key], str) == is_words(overlay[key])})
    for axis in axes(overlay):
        if axis != along:
            raise InputError(f"the overlay {source(overlay)} varies along {axis}, and the picture "
                             f"does not; run it for one value of {axis}")
    mean = floats(overlay[variable])
    has_errors = variable + "_stderr" in overlay
    return Curve(overlay, floats(overlay[along]), mean,
                 floats(overlay[variable + "_stderr"]) if has_errors else np.zeros_like(mean))


def contrast(pairs: Sequence[tuple[xr.Dataset, xr.Dataset]], x: str) -> tuple[str, str]:
    """Labels for the lines of a picture and for their overlays: what differs between the two.

    Each pair has the data of one line and of its overlay. The first label may be empty.
    """
    first, second = pairs[0]
    if str(second.attrs.get("model")).endswith("mean-field") \
            and second.attrs["model"] != first.attrs.get("model"):
        return "", "mean field"
    ours, theirs = ([_values(data) for data in side] for side in zip(*pairs))
    keys = [key for key in {**ours[0], **theirs[0]} if key not in (x, "points")
            and any(one.get(key) != other.get(key) for one, other in zip(ours, theirs))]
    if {"model", "network"} & set(keys):  # which bring their own parameters
        keys = [key for key in keys if key in ours[0] and key in theirs[0]]
    if not keys or {"compartments", "edges_digest"} & set(keys):
        return _file_name(first), _file_name(second)

    def describe(side: Sequence[dict[str, Value]], data: xr.Dataset) -> str:
        fixed = [key for key in keys if all(values.get(key) == side[0].get(key) for values in side)]
        parts = [str(side[0][key]) if key in ("model", "network")
                 else labels.assignment(key, side[0].get(key, "default"), data) for key in fixed]
        return ", ".join(parts[:_MOST_DIFFERENCES] + ["..."] * (len(parts) > _MOST_DIFFERENCES))

    return describe(ours, first), describe(theirs, second) or _file_name(second)


def _file_name(result: xr.Dataset) -> str:
    return labels.value_text(os.path.basename(source(result)).lstrip("_"))
