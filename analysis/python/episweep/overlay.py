"""Finding the curve of a second result, usually a mean field, that goes with one of the first."""

from __future__ import annotations

from typing import Optional

import xarray as xr

from .result import Floats, InputError, axes, fixed_axes, floats, settings, source
from .selection import select

#: Names that mean the same in different models.
_SYNONYMS = ({"zombie", "infected", "prevalence"}, {"alive", "susceptible"},
             {"b", "beta", "beta_n"}, {"c", "gamma"})


def _counterpart(name: str, suffix: str, overlay: xr.Dataset) -> Optional[str]:
    others = sorted(other for group in _SYNONYMS if name in group for other in group)
    return next((other + suffix for other in [name, *others] if other + suffix in overlay), None)


def overlay_curve(overlay: xr.Dataset, point: xr.Dataset, name: str, suffix: str,
                  x: str) -> Optional[tuple[Floats, Floats]]:
    """The overlay's observable along `x`, where its other axes have the values that `point` has.

    None if it does not have that observable.
    """
    variable, along = _counterpart(name, suffix, overlay), _counterpart(x, "", overlay)
    if variable is None:
        return None
    if along is None or along not in overlay[variable].dims:
        raise InputError(f"the overlay {source(overlay)} must vary along {x} too")
    values = {**settings(point), **{axis: float(point[axis]) for axis in fixed_axes(point)}}
    shared = {_counterpart(key, "", overlay): value for key, value in values.items()
              if isinstance(value, float) and key != x}
    overlay = select(overlay, {axis: shared[axis] for axis in axes(overlay) if axis in shared})
    for axis in axes(overlay):
        if axis != along:
            raise InputError(f"the overlay {source(overlay)} varies along {axis}, and the picture "
                             f"does not; run it for one value of {axis}")
    return floats(overlay[along]), floats(overlay[variable])


def overlay_label(overlay: xr.Dataset) -> str:
    model = str(overlay.attrs.get("model", "overlay"))
    return "mean field" if model.endswith("mean-field") else model
