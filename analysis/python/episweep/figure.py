"""A picture, and its division into panels."""

from __future__ import annotations

import io
import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import matplotlib  # type: ignore
import numpy as np
import xarray as xr
from matplotlib.figure import Figure  # type: ignore
from matplotlib.mathtext import MathTextParser  # type: ignore
from matplotlib.ticker import LogLocator, NullFormatter  # type: ignore

from . import labels, style
from .options import Options
from .result import (Floats, InputError, PathLike, fixed_axes, floats, is_categorical,
                     parameters_of, values_of)

MOST_PANELS = 24
DPI = 200

#: The entries that fit beside a panel in one column.
_LONGEST_LEGEND = 14

#: Up to this many points of `[points]` are marked by their values, and more by their numbers.
_MOST_NAMED_POINTS = 12

#: Formats, and the metadata that leaves the date out, so that equal pictures are equal files.
FORMATS: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None},
                                       "svg": {"Date": None}}

#: How the files of pictures begin.
_OPENINGS = (b"\x89PNG", b"%PDF", b"GIF8", b"<?xml", b"<svg")


class Picture(Figure):  # type: ignore
    """A matplotlib figure that shows itself in a notebook."""

    def save(self, path: PathLike, dpi: float = DPI) -> None:
        """Write a PNG, PDF or SVG file, according to its name."""
        kind = Path(path).suffix.lower()[1:]
        if kind not in FORMATS:
            raise InputError(f"{path}: end the picture's name with .png, .pdf or .svg")
        write(path, self.render(kind, dpi))

    def render(self, kind: str, dpi: float) -> bytes:
        buffer = io.BytesIO()
        with matplotlib.rc_context(style.RC):
            self.savefig(buffer, format=kind, dpi=dpi, metadata=FORMATS[kind])
        return buffer.getvalue()

    def has_pixels(self) -> bool:
        """Whether a part of it is an image even in a PDF or an SVG."""
        return any(ax.images or any(part.get_rasterized() for part in ax.collections)
                   for ax in self.axes)

    def _repr_png_(self) -> bytes:
        return self.render("png", 130)


def write(path: PathLike, content: bytes) -> None:
    """Write a picture, over nothing but another picture."""
    try:
        if Path(path).is_file() and Path(path).stat().st_size > 0:
            with open(path, "rb") as old:
                if not old.read(8).startswith(_OPENINGS):
                    raise InputError(f"{path}: it exists, and is no picture; choose another name")
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


@dataclass(frozen=True)
class Panel:
    ax: Any
    data: xr.Dataset
    names: Sequence[str]  #: the observables that it shows


def make_panels(result: xr.Dataset, across: Sequence[str], groups: Sequence[Sequence[str]],
                options: Options, size: tuple[float, float]) -> list[Panel]:
    """One panel for each group of observables at each value of the dimensions `across`.

    `size` is a panel's width and height in inches.
    """
    shape = [len(groups)] + [result.sizes[name] for name in across]
    count = math.prod(shape)
    if count > MOST_PANELS:
        raise InputError(f"that would be {count} panels, and {MOST_PANELS} is the most; choose "
                         f"values with --at, for {' or '.join(across) or 'fewer observables'}")
    grid = _new_axes(shape, size) if options.ax is None else list(np.ravel(options.ax))
    if len(grid) != count:
        raise InputError(f"this picture has {count} panels, but ax= gives {len(grid)}")

    panels: list[Panel] = []
    for ax, (group, *places) in zip(grid, itertools.product(*map(range, shape))):
        data = result.isel(dict(zip(across, places)))
        letter = f"({chr(ord('a') + len(panels))}) " if count > 1 else ""
        ax.set_title(letter + _values(data, across), loc="left")
        panels.append(Panel(ax, data, groups[group]))

    title = _values(result, fixed_axes(result)) if options.title is None else options.title
    _check_tex(title)
    if title and count == 1 and not across:
        grid[0].set_title(title, loc="left")
    elif title:
        grid[0].figure.suptitle(title)
    return panels


def _check_tex(title: str) -> None:
    """Matplotlib itself would only complain while saving."""
    try:
        if matplotlib.cbook.is_math_text(title):
            MathTextParser("path").parse(title)
    except ValueError as error:
        raise InputError(f"the title's TeX cannot be typeset: {error}") from None


def _values(data: xr.Dataset, names: Sequence[str]) -> str:
    return ", ".join(labels.place(name, data) for name in names)


def _new_axes(shape: Sequence[int], size: tuple[float, float]) -> list[Any]:
    count = math.prod(shape)
    varying = [length for length in shape if length > 1]
    if len(varying) > 1 and varying[-1] <= 6:
        columns = varying[-1]
    else:
        columns = {1: 1, 2: 2, 4: 2}.get(count, 3 if count <= 9 else 4)
    rows = math.ceil(count / columns)
    shrink = 1 if columns <= 2 else 0.8
    picture = Picture(figsize=(columns * size[0] * shrink, rows * size[1] * shrink),
                      layout="constrained")
    return [picture.add_subplot(rows, columns, place + 1) for place in range(count)]


def positions(axis: xr.DataArray) -> Floats:
    """Where its values lie along a side of a panel."""
    return np.arange(axis.size, dtype=np.float64) if is_categorical(axis) else floats(axis)


def label_side(side: Any, name: str, data: xr.Dataset) -> None:
    """Name the axis of the grid that a side of a panel shows, and its values if they are words."""
    if not is_categorical(data[name]):
        side.set_label_text(labels.label(name, data))
        return
    count = data.sizes[name]
    every = math.ceil(count / _MOST_NAMED_POINTS) if name == "point" else 1
    keys = parameters_of(data, name) if every == 1 else [name]
    joint = "\n" if side.axis_name == "x" else ", "
    texts = [joint.join(map(labels.value_text, values))
             for values in zip(*(values_of(data[key]) for key in keys))]
    side.set_ticks(range(0, count, every), texts[::every])
    side.set_label_text(", ".join(labels.label(key, data) for key in keys))


def wants_log(options: Options, letter: str, axis: xr.DataArray) -> bool:
    """Whether the picture's "x" or "y" shows this axis of the grid on a logarithmic scale."""
    if is_categorical(axis):
        if letter in (options.log or ""):
            raise InputError(f"{axis.name} has no scale to make logarithmic; change --log")
        return False
    if options.log is None:
        return style.is_logarithmic(floats(axis))
    if letter in options.log and floats(axis)[0] <= 0:
        raise InputError(f"{axis.name} starts at {floats(axis)[0]:g}, which a logarithmic scale "
                         f"cannot show; cut it with --at {axis.name}={floats(axis)[1]:g}:")
    return letter in options.log


def set_scales(ax: Any, log: str) -> None:
    """Make the sides named in `log` logarithmic. Short ones get plain numbers, which fit better."""
    for letter, side in (("x", ax.xaxis), ("y", ax.yaxis)):
        if letter not in log:
            continue
        ax.set(**{letter + "scale": "log"})
        low, high = side.get_view_interval()
        if 0.01 <= low and high < min(100 * low, 1e5):
            side.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 6 * low else "all"))
            side.set_major_formatter("{x:g}")
            side.set_minor_formatter(NullFormatter())


def legend_beside(ax: Any, handles: Sequence[Any], texts: Sequence[str]) -> None:
    """Put a legend to the right of a panel, and widen the picture to make room for it."""
    legend = ax.legend(handles, texts, loc="center left", bbox_to_anchor=(1, 0.5),
                       ncols=math.ceil(len(texts) / _LONGEST_LEGEND))
    picture = ax.figure
    if isinstance(picture, Picture):
        inches = legend.get_window_extent().width / picture.dpi
        picture.set_figwidth(picture.get_figwidth() + inches)


def legend_above(panels: Sequence[Panel], handles: Sequence[Any], texts: Sequence[str]) -> None:
    """Put a legend over the first row of panels, where it hides nothing, and below their titles."""
    last_of_first_row(panels).ax.legend(handles, texts, loc="lower right", bbox_to_anchor=(1, 1),
                                        ncols=len(texts), borderaxespad=0, columnspacing=1)
    for panel in panels[:_columns(panels)]:
        panel.ax.set_title(panel.ax.get_title("left"), loc="left", pad=18)


def _columns(panels: Sequence[Panel]) -> int:
    spec = panels[0].ax.get_subplotspec()
    return int(spec.get_gridspec().ncols) if spec else 1


def last_of_first_row(panels: Sequence[Panel]) -> Panel:
    return panels[:_columns(panels)][-1]
