"""What a picture may be asked for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Mapping, Optional, Sequence, Union

import xarray as xr


@dataclass(frozen=True)
class Options:
    """The keywords of `plot`, which documents them. None leaves a choice to the picture."""

    observables: Sequence[str]
    x: Optional[str]
    y: Optional[str]
    by: Optional[str]
    over: Optional[str]
    log: Optional[str]
    fit: Union[bool, slice, None]
    overlay: Optional[xr.Dataset]
    boundary: Optional[Sequence[Union[float, str]]]
    runs: Optional[int]
    where: Mapping[str, float]
    smooth: Optional[int]
    field: Optional[str]
    title: Optional[str]
    ax: Any
