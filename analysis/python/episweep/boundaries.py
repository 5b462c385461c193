"""Where a map crosses a level or has its peak, by the rules of `episweep boundary`."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from typing import Mapping, Optional

import numpy as np
import pandas as pd  # type: ignore
import xarray as xr
from numpy.polynomial import Polynomial

from .result import (Floats, InputError, Result, axes, columns, fixed_axes, floats, is_categorical,
                     load, observables, require, source)
from .selection import Choice, choose_observables, select, spread_points

#: Their peak marks the transition, not a level.
PEAKED = ("susceptibility", "variability")

#: A finite system's order parameter is never quite zero, so the boundary is this part of its top.
_BOUNDARY_FRACTION = 0.02

#: The final size of an outbreak vanishes very slowly with the system's size. On the lattices that
#: one can sweep, it still has about this part of its top at the critical point.
_FINAL_SIZE_FRACTION = 0.4

#: A peak is fitted down to this part of its height below its top.
_PEAK_DEPTH = 0.15


@dataclass(frozen=True)
class Place:
    """Where one curve meets the boundary."""

    status: str
    level: float = math.nan
    value: float = math.nan
    statistical: float = math.nan
    grid: float = math.nan  #: the error that comes from the spacing of the axis

    @property
    def error(self) -> float:
        return math.hypot(self.statistical, self.grid)


def usual_level(result: xr.Dataset, name: str) -> float:
    """A round level near the transition."""
    is_final_size = (name == "recovered" and result.attrs.get("model") in ("sir", "seir")
                     and result.attrs.get("network") == "square")
    fraction = _FINAL_SIZE_FRACTION if is_final_size else _BOUNDARY_FRACTION
    return float(f"{fraction * float(result[name].max()):.1g}")


def _crossings(x: Floats, y: Floats, level: float) -> tuple[list[int], Floats]:
    """The intervals in which the curve crosses the level, and the places."""
    i = np.flatnonzero((y[:-1] >= level) != (y[1:] >= level))
    return i.tolist(), x[i] + (x[i + 1] - x[i]) * (level - y[i]) / (y[i + 1] - y[i])


def crossing(x: Floats, y: Floats, errors: Floats, level: float) -> Place:
    if x.size < 2:
        return Place("empty", level)
    intervals, places = _crossings(x, y, level)
    if not intervals:
        return Place("above" if y[0] >= level else "below", level)
    i, value = intervals[0], float(places[0])
    width = x[i + 1] - x[i]

    shifted = [_crossings(x, y + sign * errors, level)[1] for sign in (1, -1)]
    shifts = [np.abs(others - value).min() for others in shifted if others.size]
    statistical = float(np.mean(shifts)) if shifts else width

    slopes = np.diff(y) / np.diff(x)
    bends = np.abs(np.diff(slopes) / (x[2:] - x[:-2]))[max(i - 1, 0):i + 1]
    grid = width / 2
    if bends.size:
        grid = min(grid, bends.max() * (value - x[i]) * (x[i + 1] - value) / abs(slopes[i]))
    several = places[-1] - value > 4 * math.hypot(statistical, grid)
    return Place("several" if several else "ok", level, value, statistical, grid)


def _summit(x: Floats, y: Floats, degree: int) -> tuple[float, float]:
    """The place and the height of the highest point of the fitted polynomial, within the data."""
    curve = Polynomial.fit(x, y, degree)  # type: ignore[no-untyped-call]
    roots = curve.deriv().roots()
    turns = roots[np.isreal(roots)].real
    place = max([x[0], x[-1], *turns[(turns > x[0]) & (turns < x[-1])]], key=curve)
    return float(place), float(curve(place))


def peak(x: Floats, y: Floats, errors: Floats) -> Place:
    if x.size < 3:
        return Place("empty")
    top = int(y.argmax())
    if top in (0, x.size - 1):
        return Place("outside")
    lower = y + 2 * errors < y[top]
    if not lower[:top].any() or not lower[top:].any():
        return Place("undecided")

    low = np.flatnonzero(y < y[top] - _PEAK_DEPTH * abs(y[top]))
    first = min(low[low < top].max(initial=-1) + 1, top - 1)
    end = max(low[low > top].min(initial=x.size), top + 2)
    x, y, errors = x[first:end], y[first:end], errors[first:end]
    degree = 2 if x.size < 5 else 3
    value, height = _summit(x, y, degree)
    if value in (x[0], x[-1]):
        return Place("undecided")

    def distance(heights: Floats, degree: int) -> float:
        """A summit that has left the window counts as being at its farther end."""
        other = _summit(x, heights, degree)[0]
        return float(np.abs(x - value).max()) if other in (x[0], x[-1]) else abs(other - value)

    # The points share their random numbers, so their errors may all pull one way.
    statistical = sum(distance(y + raised, degree) for raised in np.diag(errors))
    grid = distance(y, 5) if x.size >= 9 else np.diff(x).mean() / 4
    return Place("ok", height, value, statistical, float(grid))


def trace(result: xr.Dataset, name: str, over: str, level: Optional[float]) -> list[Place]:
    """A place for each point of the other axes, the last running fastest. No level: the peaks."""
    x = floats(result[over])
    order = [*(axis for axis in axes(result) if axis != over), over]
    means = floats(result[name].transpose(*order)).reshape(-1, x.size)
    errors = np.zeros_like(means)
    if name + "_stderr" in result:
        errors = np.nan_to_num(floats(result[name + "_stderr"].transpose(*order)))
    curves = [(x[known], y[known], error[known]) for y, error, known
              in zip(means, errors.reshape(means.shape), np.isfinite(means))]
    return [peak(*curve) if level is None else crossing(*curve, level) for curve in curves]


def boundary(result: Result, over: str, *, level: Optional[float] = None, peak: bool = False,
             observable: Optional[str] = None,
             at: Optional[Mapping[str, Choice]] = None) -> pd.DataFrame:
    """For each point of the other axes, the value of `over` at which a map changes phase.

    level       where the observable first crosses this; by default a small part of its top
    peak        where it is highest instead, as is the default for susceptibility and variability
    observable  by default the one that `plot` draws
    at          the part of the map, as for `plot`

    It returns the table of `episweep boundary --csv`. `plot` draws the same line on a heat map.
    """
    if level is not None and (peak or not math.isfinite(level)):
        raise InputError("give level= a number or set peak=True, and not both")
    whole = result if isinstance(result, xr.Dataset) else load(result)
    data = spread_points(select(whole, at or {}), [over])
    over = require(over, axes(data), "axis", data)
    if is_categorical(data[over]):
        raise InputError(f"nothing lies between the values of {over}; choose an axis of numbers")
    peaked = [name for name in PEAKED if peak and name in observables(data)]
    name, = choose_observables(data, [observable] if observable else peaked[:1])
    if level is None and not peak and name not in PEAKED:
        level = usual_level(data, name)
        if not level > 0:
            raise InputError(f"{source(data)}: {name} is nowhere above 0; give a level")

    others = [axis for axis in axes(data) if axis != over]
    names = dict.fromkeys([*axes(whole), *axes(data), *fixed_axes(data)])
    shown = [key for axis in names if axis != over and axis in data.coords
             for key in [axis, *(columns(data) if axis == "point" else [])]]
    coordinates = xr.Dataset(coords=data.coords)
    rows = []
    for indices, place in zip(itertools.product(*(range(data.sizes[axis]) for axis in others)),
                              trace(data, name, over, level)):
        point = coordinates.isel(dict(zip(others, indices)))
        rows.append([*(point[key].item() for key in shown), place.value, place.error,
                     place.statistical, place.grid, name, "peak" if level is None else "level",
                     place.level, place.status])
    return pd.DataFrame(rows, columns=[*shown, over, over + "_error", "statistical", "grid",
                                       "observable", "rule", "level", "status"])
