"""Reading what `episweep threshold` writes: its table, and the curves of a search for peaks."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TextIO, Union

import numpy as np
import pandas as pd  # type: ignore
import xarray as xr

from .result import InputError, PathLike, load

SIZES = ("N", "L")


def read_table(file: Union[Path, TextIO]) -> pd.DataFrame:
    """Only an empty field is a missing value, and numbers keep all their digits."""
    return pd.read_csv(file, keep_default_na=False, na_values=[""], float_precision="round_trip")


def is_search(result: xr.Dataset) -> bool:
    return "peaked" in result.attrs


def load_search(folder: PathLike) -> xr.Dataset:
    """The curves of a search as a grid with holes, in which even `replicas` is NaN.

    The attribute `over` names the searched axis, and `peaked` the observable. Over the other axes,
    `peak_place` and `peak_width` describe each peak; and if there are enough sizes, `limit`,
    `limit_error`, `height_exponent` and `width_exponent` describe how the peaks scale.
    """
    name = os.fspath(folder)
    try:
        curves, peaks = (read_table(Path(folder, file)) for file in ("curves.csv", "peaks.csv"))
        search = _join(curves, peaks)
    except FileNotFoundError:
        raise InputError(f"{name} holds no finished search for peaks; `episweep threshold` makes "
                         "one with --rule variability or susceptibility") from None
    except (OSError, KeyError, ValueError, IndexError) as error:
        raise InputError(f"{name} is damaged ({error}); run the search again") from None
    for file in sorted(Path(folder).rglob("round-*.h5"))[:1]:  # which says what the names mean
        kept = ("model", "network", "job", "states", "rates")
        search.attrs |= {key: value for key, value in load(file).attrs.items() if key in kept}
    search.encoding["source"] = name
    return search


def _join(curves: pd.DataFrame, peaks: pd.DataFrame) -> xr.Dataset:
    peaked = peaks["rule"].iloc[0]
    *others, over = curves.columns[:curves.columns.get_loc(peaked)]
    if "point" in others:
        along = [key for key in others[1:] if key not in SIZES
                 and curves.groupby("point")[key].nunique().max() == 1]
        others = [key for key in others if key not in along]
    search = _grid(curves.assign(replicas=1), [*others, over])
    search = search[[key for key in search.data_vars if key not in peaks.columns]]

    sizes = [key for key in others if key in SIZES][:1]
    is_limit = np.isinf(peaks[sizes]).any(axis=1)
    each = _grid(peaks[~is_limit], others)
    search = search.assign(peak_place=each[over], peak_width=each["width"])
    if is_limit.any():
        limit = _grid(peaks[is_limit], [key for key in others if key not in sizes])
        search = search.assign(limit=limit[over], limit_error=limit[over + "_error"],
                               height_exponent=limit["height_exponent"],
                               width_exponent=limit["width_exponent"])
    search.attrs = {"axes": " ".join([*others, over]), "over": over, "peaked": peaked}
    return search


def _grid(table: pd.DataFrame, axes: list[str]) -> xr.Dataset:
    if not axes:
        return xr.Dataset(table.iloc[0].to_dict())
    return xr.Dataset.from_dataframe(table.set_index(axes))
