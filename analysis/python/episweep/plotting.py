"""Choosing the picture that suits a result, and drawing it."""

from __future__ import annotations

import io
import os
from typing import Any, Callable, Mapping, Optional, Sequence, Union, cast

import matplotlib  # type: ignore
import numpy as np
import pandas as pd  # type: ignore
import xarray as xr
from PIL import Image  # type: ignore

from . import style
from .critical import critical
from .curves import curves, series
from .figure import Panel, Picture, write
from .heatmap import heatmap
from .options import Options
from .peaks import peaks
from .result import (InputError, PathLike, Result, axes, columns, fixed_axes, load,
                     observables, require, snapshot_fields, source)
from .samples import histogram, runs as single_runs
from .searches import is_search, load_search
from .selection import RECORDED, Choice, parse_number, select, spread_points
from .snapshots import choose_field, snapshots

#: Each kind of picture, and what only some kinds take: options, and dimensions that `at` may cut.
KINDS: dict[str, tuple[Callable[[xr.Dataset, Options], list[Panel]], str]] = {
    "heatmap": (heatmap, "observables x y log boundary over"),
    "curves": (curves, "observables x by log fit overlay"),
    "series": (series, "observables by log fit overlay t"),
    "critical": (critical, "observables over x by fit t"),
    "histogram": (histogram, "observables by log where replica"),
    "runs": (single_runs, "observables by log where runs smooth t replica"),
    "snapshots": (snapshots, "field step"),
    "peaks": (peaks, ""),
}

LOG_SCALES = ("x", "y", "xy", "none")

#: An axis with more values than this is too long to give each its own line.
_MOST_LINES = 12

#: Two axes with more values than this each are better seen as a map.
_FEW = 8


def plot(result: Union[Result, pd.DataFrame], kind: Optional[str] = None, *,
         observables: Union[str, Sequence[str]] = (), at: Optional[Mapping[str, Choice]] = None,
         x: Optional[str] = None, y: Optional[str] = None, by: Optional[str] = None,
         over: Optional[str] = None, log: Optional[str] = None,
         fit: Union[bool, slice, None] = None,
         overlay: Optional[Result] = None,
         boundary: Union[float, str, Sequence[Union[float, str]], None] = None,
         runs: Optional[int] = None, where: Optional[Mapping[str, float]] = None,
         smooth: Optional[int] = None, field: Optional[str] = None, title: Optional[str] = None,
         ax: Any = None) -> Picture:
    """Draw a result, given as a dataset or a path. Whatever is left out is chosen to suit it.

    It also draws a search for peaks, given as its folder or as the table that `threshold` returned.

    kind         heatmap, curves, series, critical, histogram, runs, snapshots or peaks
    observables  what to draw
    at           values to keep: {"dilution": 0.2, "mu": [2, 5], "t": slice(0, 100)}
    x, y         the axes of the grid that the picture's axes show; any others make panels
    by           the axis that gets one line for each value, or "none"
    over         the axis whose critical value is drawn: that of the straightest series, or on a
                 heat map the boundary
    log          the logarithmic scales: "x", "y", "xy" or "none"
    fit          whether to fit a power law, or the slice of x over which to fit it
    overlay      a second result, usually a mean field, drawn dotted
    boundary     the levels of a heat map's boundaries, or "peak"; [] for none
    runs         how many single runs to draw
    where        only replicas with these values: {"waves": 3}
    smooth       average single runs over this many steps
    field        what colours a snapshot: "state", "opinion", "active" or "component"
    title        replaces the values chosen by `at` above the picture
    ax           matplotlib axes to draw on, one for each panel; their figure is returned
    """
    if log not in (None, *LOG_SCALES):
        raise InputError(f"--log is one of {', '.join(LOG_SCALES)}, not '{log}'")
    for name, count in (("runs", runs), ("smooth", smooth)):
        if count is not None and count < 1:
            raise InputError(f"--{name} must be at least 1")
    for name, word in (("x", x), ("y", y), ("by", by), ("field", field)):
        if word == "":
            raise InputError(f"--{name} needs a name")
    options = Options(
        observables=[observables] if isinstance(observables, str) else list(observables),
        x=x, y=y, by=by, over=over, log=log, fit=fit,
        overlay=None if overlay is None else open_result(overlay),
        boundary=None if boundary is None else _levels(boundary), runs=runs,
        where=where or {}, smooth=smooth, field=field, title=title, ax=ax)
    part = select(open_result(result), at or {})
    data = spread_points(part, (x, y, by, over))
    given = [name for name, value in vars(options).items()
             if name not in ("title", "ax") and _is_given(name, value)]
    given += _cut_records(part, at or {})
    if kind is None:
        kind = choose_kind(data, given, timed="t" in given)
    if kind not in KINDS:
        raise InputError(f"--kind is one of {', '.join(KINDS)}, not '{kind}'")
    if is_search(data) != (kind == "peaks"):
        raise InputError("--kind peaks draws the folder of `episweep threshold`, and the other "
                         "kinds draw result files; leave out --kind")
    _check_taken(given, kind)
    with matplotlib.rc_context(style.RC):
        return cast(Picture, KINDS[kind][0](data, options)[0].ax.figure)


def _cut_records(result: xr.Dataset, at: Mapping[str, Choice]) -> list[str]:
    known = [*axes(result), *fixed_axes(result), *columns(result), *RECORDED]
    named = (require(name, known, "axis", result) for name in at)
    return [name for name in named if name in RECORDED]


def _check_taken(given: Sequence[str], kind: str) -> None:
    for name in given:
        if name not in KINDS[kind][1].split():
            option = f"at {name}" if name in RECORDED else name.replace("observables", "observable")
            takers = [other for other, (_, taken) in KINDS.items() if name in taken.split()]
            instead = "" if kind == "peaks" else f", or choose --kind {' or '.join(takers)}"
            raise InputError(f"--{option} does not apply to --kind {kind}; leave it out{instead}")


def open_result(result: Union[Result, pd.DataFrame]) -> xr.Dataset:
    if isinstance(result, xr.Dataset):
        return result
    if isinstance(result, xr.DataArray):
        raise InputError(f"give plot the whole dataset, with observables={result.name!r}")
    if not isinstance(result, pd.DataFrame):
        return load_search(result) if os.path.isdir(result) else load(result)
    if "folder" not in result.attrs:
        raise InputError("of all tables, plot draws only that of `threshold`; for a boundary, "
                         "give it the map")
    return load_search(result.attrs["folder"])


def _levels(boundary: Union[float, str, Sequence[Union[float, str]]]) -> list[Union[float, str]]:
    levels = np.array(boundary, dtype=object).ravel()
    return [level if level == "peak" else parse_number(str(level), "--boundary")
            for level in levels if level != "none"]


def _is_given(name: str, value: object) -> bool:
    return bool(value) if name in ("observables", "where") else value is not None


def choose_kind(result: xr.Dataset, given: Sequence[str] = (), timed: bool = False) -> str:
    """The picture that shows most of a result, among those that take the `given` options.

    A job that recorded snapshots, series or samples at a few points was run for their sake. A job
    with long axes was run for its phase diagram.
    """
    if is_search(result):
        return "peaks"
    if "over" in given:
        is_map = {"boundary", "y"} & set(given) or not observables(result, "_series")
        return "heatmap" if is_map and len(axes(result)) > 1 else "critical"
    sizes = sorted((result.sizes[name] for name in axes(result)), reverse=True)
    few_points = all(size <= _MOST_LINES for size in sizes)
    recorded = [kind for kind, found in (("snapshots", snapshot_fields(result) and not timed),
                                         ("series", observables(result, "_series")),
                                         ("histogram", observables(result, "_samples")),
                                         ("runs", observables(result, "_series_samples")))
                if found]
    swept = ["curves", "heatmap"][:len(sizes)]
    if len(sizes) >= 2 and sizes[1] > _FEW:
        swept.reverse()
    possible = recorded + swept if timed or (few_points and swept[:1] != ["heatmap"]) \
        else swept + recorded
    if not possible:
        raise InputError(f"{source(result)} is a single point here, with no series, samples or "
                         "snapshots to draw; `episweep show` prints its values")
    return next((kind for kind in possible if set(given) <= set(KINDS[kind][1].split())),
                possible[0])


def animate(result: Result, path: PathLike, *, at: Optional[Mapping[str, Choice]] = None,
            field: Optional[str] = None, title: Optional[str] = None, fps: float = 5,
            dpi: float = 120) -> None:
    """Write a GIF with a frame for each snapshot. `at`, `field` and `title` are as for `plot`."""
    if not 0 < fps <= 50:
        raise InputError("--fps must be above 0 and at most 50")
    data = select(open_result(result), at or {})
    _check_taken(_cut_records(data, at or {}), "snapshots")
    field = choose_field(data, field)
    frames = []
    for place in range(data.sizes["step"]):
        picture = plot(data.isel(step=[place]), "snapshots", field=field, title=title)
        frames.append(Image.open(io.BytesIO(picture.render("png", dpi))).convert("RGB"))
    buffer = io.BytesIO()
    frames[0].save(buffer, "GIF", save_all=True, append_images=frames[1:], duration=1000 / fps,
                   loop=0)
    write(path, buffer.getvalue())
