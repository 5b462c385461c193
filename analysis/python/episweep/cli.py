"""`python3 -m episweep`, which is what `episweep plot` runs."""

from __future__ import annotations

import argparse
import sys
import warnings
from pathlib import Path
from typing import Optional, Sequence, Union

import xarray as xr

from .combine import combine
from .figure import DPI, FORMATS
from .plotting import KINDS, LOG_SCALES, animate, open_result, plot
from .result import InputError, ResultWarning, warn
from .selection import parse_at, parse_number, parse_range, split_assignment

_GIF_OPTIONS = ("files", "output", "at", "field", "title", "fps", "dpi")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python3 -m episweep", allow_abbrev=False,
        description="Draw a result. Whatever is left out is chosen to suit it.",
        epilog="Example: python3 -m episweep map.h5 -o map.pdf --at dilution=0.2")
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+",
        help="a result, finished or not, or a search's folder; several results make one grid")
    add("-o", "--output", metavar="PICTURE", help=".png, .pdf, .svg, or .gif for snapshots")
    add("--kind", help=", ".join(KINDS))
    add("--observable", action="append", metavar="NAME", help="what to draw")
    add("--at", action="append", metavar="AXIS=VALUE", help="keep this value, or FROM:TO")
    add("--x", metavar="AXIS", help="the horizontal axis")
    add("--y", metavar="AXIS", help="the vertical axis of a heat map")
    add("--by", metavar="AXIS", help="one line for each of its values; none for one panel each")
    add("--over", metavar="AXIS", help="draw its critical value, from the series or on a heat map")
    add("--log", help=", ".join(LOG_SCALES))
    add("--fit", metavar="FROM:TO", help="fit a power law there; also all, none")
    add("--overlay", metavar="FILE", help="a second result, usually a mean field")
    add("--boundary", action="append", metavar="LEVEL", help="of a heat map; also peak, none")
    add("--runs", type=int, metavar="N", help="how many single runs")
    add("--where", action="append", metavar="NAME=VALUE", help="only replicas with this value")
    add("--smooth", type=int, metavar="STEPS", help="moving average of single runs")
    add("--field", metavar="NAME", help="what colours a snapshot")
    add("--title", metavar="TEXT", help="TeX between dollar signs is typeset")
    add("--dpi", metavar="N", help="dots per inch")
    add("--fps", metavar="N", help="frames per second of a GIF")
    return parser


def main(words: Sequence[str]) -> int:
    """Draw one picture and print its name. The exit status is 2 for bad input."""
    arguments = make_parser().parse_args(words)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", ResultWarning)
            warnings.showwarning = lambda text, *_: print(f"warning: {text}", file=sys.stderr)
            print(_draw(arguments))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


def _draw(arguments: argparse.Namespace) -> Path:
    for name, value in vars(arguments).items():
        if value == "" and name != "title":
            raise InputError(f"--{name} needs a value")
    output = Path(arguments.output or Path(arguments.files[0]).stem + ".png")
    suffix = output.suffix.lower()[1:]
    if suffix not in (*FORMATS, "gif"):
        raise InputError(f"{output}: end the picture's name with .png, .pdf, .svg or .gif")
    dpi = parse_number(arguments.dpi, "--dpi") if arguments.dpi else DPI
    if not 20 <= dpi <= 1200:
        raise InputError("--dpi must be from 20 to 1200")
    at = parse_at(arguments.at or [])

    result = combine([_load(file) for file in arguments.files])

    if suffix == "gif":
        for name, value in vars(arguments).items():
            if value is not None and name not in _GIF_OPTIONS \
                    and (name, value) != ("kind", "snapshots"):
                raise InputError(f"--{name} does not apply to a GIF, which shows snapshots")
        animate(result, output, at=at, field=arguments.field, title=arguments.title, dpi=dpi,
                fps=parse_number(arguments.fps or "5", "--fps"))
        return output
    if arguments.fps:
        raise InputError("--fps applies only to a GIF")
    picture = plot(result, arguments.kind, observables=arguments.observable or [], at=at,
                   x=arguments.x, y=arguments.y, by=arguments.by, over=arguments.over,
                   log=arguments.log, fit=_fit(arguments.fit), overlay=arguments.overlay,
                   boundary=_levels(arguments.boundary), runs=arguments.runs,
                   where=_conditions(arguments.where or []),
                   smooth=arguments.smooth, field=arguments.field, title=arguments.title)
    if arguments.dpi and suffix != "png" and not picture.has_pixels():
        warn(f"--dpi has no effect on this {suffix.upper()}, which is all lines and text")
    picture.save(output, dpi)
    return output


def _load(file: str) -> xr.Dataset:
    result = open_result(file)
    waiting = int((result["replicas"] == 0).sum()) if "replicas" in result else 0
    if waiting:
        print(f"note: {waiting} of the {result['replicas'].size} points of {file} have no data yet",
              file=sys.stderr)
    return result


def _conditions(texts: Sequence[str]) -> dict[str, float]:
    conditions: dict[str, float] = {}
    for name, text in (split_assignment(text, "--where") for text in texts):
        value = parse_number(text, "--where")
        if conditions.setdefault(name, value) != value:
            raise InputError(f"--where gives {name} two values, and no replica has both; keep one")
    return conditions


def _fit(text: Optional[str]) -> Union[bool, slice, None]:
    if text is None:
        return None
    return text == "all" if text in ("all", "none") else parse_range(text, f"--fit {text}")


def _levels(texts: Optional[Sequence[str]]) -> Optional[Sequence[str]]:
    if texts and "none" in texts and set(texts) != {"none"}:
        warn("--boundary none has no effect beside a level")
    return texts
