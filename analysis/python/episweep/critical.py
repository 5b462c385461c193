"""The critical line by the rule of Cruz (2013): where the series is nearest to a power law."""

from __future__ import annotations

import dataclasses

import numpy as np
import xarray as xr

from . import labels
from .curves import curves
from .figure import Panel
from .options import Options
from .power_law import fit_power_law
from .result import Floats, InputError, axes, floats, require, source, warn
from .selection import choose_observables


def straightest(result: xr.Dataset, name: str, over: str, window: slice) -> xr.DataArray:
    """At each point of the other axes, the value of `over` whose series has the highest r squared.

    Of equals, the first wins. NaN where no series can be fitted.
    """
    times, candidates = floats(result["t"]), floats(result[over])

    def best(rows: Floats) -> float:
        fits = [fit_power_law(times, row, window) for row in rows]
        scores = [(fit.merit, value) for fit, value in zip(fits, candidates) if fit]
        return float(max(scores, key=lambda score: score[0])[1]) if scores else np.nan

    found: xr.DataArray = xr.apply_ufunc(best, result[name + "_series"], vectorize=True,
                                         input_core_dims=[[over, "t"]])
    return found


def critical(result: xr.Dataset, options: Options) -> list[Panel]:
    if options.over is None:
        raise InputError("say which axis has the critical value, as in --over c")
    over = require(options.over, axes(result), "axis", result)
    name, *more = choose_observables(result, options.observables, "_series")
    if more:
        raise InputError("a critical line comes from the series of one observable")
    if axes(result) == [over]:
        raise InputError(f"a critical line needs an axis besides {over}, and {source(result)} has "
                         "none here; `episweep fit` prints the single value")
    if options.fit is False:
        warn("--fit none has no effect, since a critical line is made of fits")
    window = options.fit if isinstance(options.fit, slice) else slice(None)
    values = straightest(result, name, over, window)
    if values.isnull().all():
        raise InputError(f"no series of {name} has three positive values to fit; widen --fit")
    line = xr.Dataset({"critical": values, "critical_stderr": values * np.nan},
                      attrs={**result.attrs, "observables": "critical"})
    line.encoding = result.encoding
    panels = curves(line, dataclasses.replace(options, observables=[], fit=None))
    for panel in panels:
        panel.ax.set_ylabel(f"critical {labels.symbol(over, result)} (best $r^2$)")
    return panels
