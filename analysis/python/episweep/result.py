"""Reading a result file, and asking what it holds. docs/format.md describes the file."""

from __future__ import annotations

import difflib
import errno
import functools
import inspect
import os
import sys
import unicodedata
import warnings
from typing import Any, BinaryIO, Mapping, Sequence, Union

import h5py  # type: ignore
import numpy as np
import numpy.typing as npt
import xarray as xr

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FORMAT_VERSION = 2

#: The dimensions that a dataset may have after the grid's axes, in their order in a file.
INNER_DIMENSIONS = ("replica", "t", "step", "z", "y", "x", "site", "agent", "edge", "end",
                    "coordinate")

PathLike = Union[str, "os.PathLike[str]"]
Result = Union[xr.Dataset, PathLike]
Value = Union[float, str]
Floats = npt.NDArray[np.float64]


class InputError(ValueError):
    """A file or a request cannot be used. The message says why, and what to do."""


class ResultWarning(UserWarning):
    """A result or a picture is not all that it seems, or that was asked for."""


def warn(message: str) -> None:
    """The warning points to the user's own line, however deep in the package it arises."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ResultWarning, stacklevel=level)


def load(path: PathLike) -> xr.Dataset:
    """Read a whole result into memory.

    The file is not locked, so this is safe while a job writes to it. Points that have no fair
    sample yet are NaN.
    """
    name = os.fspath(path)
    result = _with_coordinates(_read(name, attempts=10))
    result.encoding["source"] = name
    if result.attrs["format_version"] == 1 and result.attrs.get("complete") == 0:
        warn(f"{name} was left unfinished by episweep 1.0, so its means may favour small "
             "outbreaks; run or merge it again with this version")
    return result


def _read(name: str, attempts: int) -> xr.Dataset:
    try:
        # HDF5 takes no lock on a Python file object. The open file also stays whole when a running
        # job renames its next checkpoint over it, unless that happens on another NFS client.
        file = open(name, "rb")
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    with file:
        try:
            _check_format(file, name)
            file.seek(0)
            return xr.load_dataset(file, engine="h5netcdf", decode_cf=False)
        except InputError:
            raise
        except (OSError, KeyError, RuntimeError, ValueError) as error:
            if getattr(error, "errno", None) != errno.ESTALE:
                raise InputError(f"{name} is damaged or cut short: {error}") from None
    if attempts == 1:
        raise InputError(f"{name} was replaced while it was being read; try again")
    return _read(name, attempts - 1)


def _with_coordinates(result: xr.Dataset) -> xr.Dataset:
    """With words as texts, and the columns of `[points]` as coordinates."""
    names = listed(result, "coordinates")
    for variable in result.variables.values():  # where xarray puts them when it saves
        names += str(variable.attrs.pop("coordinates", "")).split()
    result = result.set_coords([name for name in names if name in result.variables])
    for name, words in list(result.coords.items()):
        if words.dtype.kind == "S":
            words.attrs.pop("_Encoding", None)
            result.coords[name] = (words.dims, np.char.decode(words.values, "utf-8"), words.attrs)
    return result


def _check_format(file: BinaryIO, name: str) -> None:
    foreign = f"{name} is not an episweep result; give the .h5 file that `episweep run` wrote"
    signature = file.read(8)
    if signature.startswith(b"CDF"):
        raise InputError(f"{name} is netCDF-3, which episweep cannot read; save it with "
                         'to_netcdf(path, engine="h5netcdf")')
    if signature != b"\x89HDF\r\n\x1a\n":
        raise InputError(foreign)
    with h5py.File(file, "r") as root:
        if root.attrs.get("format") not in ("episweep", b"episweep"):
            raise InputError(foreign)
        version = int(np.ravel(root.attrs["format_version"])[0])
    if version > FORMAT_VERSION:
        raise InputError(f"{name} has format version {version}, and this package reads up to "
                         f"{FORMAT_VERSION}; install a newer episweep")


def source(result: xr.Dataset) -> str:
    """What to call the result in a message."""
    return str(result.encoding.get("source", "the result"))


def listed(result: xr.Dataset, attribute: str) -> list[str]:
    """The names in an attribute, such as "states". Empty if the result does not have it."""
    value = result.attrs.get(attribute, "")
    return value.split() if isinstance(value, str) else []


def axes(result: xr.Dataset) -> list[str]:
    """The grid's axes along which the result still varies."""
    named = [name for name in listed(result, "axes") if name in result.dims]
    # Those that the user has renamed or added.
    grid = map(str, result["replicas"].dims if "replicas" in result else ())
    return named + [name for name in grid if name not in named]


def fixed_axes(result: xr.Dataset) -> list[str]:
    """The grid's axes of which a single value has been chosen."""
    return [name for name in listed(result, "axes")
            if name in result.coords and name not in result.dims]


def columns(result: xr.Dataset) -> list[str]:
    """The parameters whose values go together along the axis `point`."""
    return [str(name) for name, values in result.coords.items() if name != "point"
            and (values.dims == ("point",) or values.attrs.get("axes") == "point")]


def is_words(axis: xr.DataArray) -> bool:
    return axis.dtype.kind in "OU"


def is_categorical(axis: xr.DataArray) -> bool:
    """Whether nothing lies between its values."""
    return is_words(axis) or axis.name == "point"


def values_of(axis: xr.DataArray) -> list[Value]:
    return [str(value) if is_words(axis) else float(value) for value in np.ravel(axis)]


def fixed_values(result: xr.Dataset) -> dict[str, Value]:
    """The values of the fixed axes, with the columns in place of `point`."""
    names = [name for axis in fixed_axes(result) for name in parameters_of(result, axis)]
    return {name: values_of(result[name])[0] for name in names}


def parameters_of(result: xr.Dataset, axis: str) -> list[str]:
    """Those that change along an axis."""
    return (columns(result) if axis == "point" else []) or [axis]


@functools.lru_cache(maxsize=8)
def _parse_job(text: str) -> Mapping[str, Any]:
    return tomllib.loads(text)


def settings(result: xr.Dataset) -> dict[str, Value]:
    """The job's model, network, seed and those parameters that are not axes.

    Whatever is not a single number comes as text.
    """
    try:
        job = dict(_parse_job(str(result.attrs.get("job", ""))))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source(result)} is damaged: its job is not TOML: {error}") from None
    job.update(job.pop("parameters", {}))
    swept = [name for name in listed(result, "axes") if isinstance(job.get(name), (list, dict))]
    return {key: float(value) if type(value) in (int, float) else str(value)
            for key, value in job.items()
            if key not in ("replicas", "independent", "edges", "record", *swept)}


def observables(result: xr.Dataset, suffix: str = "") -> list[str]:
    """The observables that have a dataset with this suffix, such as "_series"."""
    return [name for name in listed(result, "observables") if name + suffix in result]


def snapshot_fields(result: xr.Dataset) -> list[str]:
    prefix = "snapshot_"
    return [str(name)[len(prefix):] for name in result.data_vars if str(name).startswith(prefix)]


def floats(array: xr.DataArray) -> Floats:
    return np.asarray(array.values, dtype=np.float64)


def _fold(name: str) -> str:
    """A name without its case, dashes and underscores, and with Greek letters spelt out."""
    titles = [unicodedata.name(letter, "") for letter in unicodedata.normalize("NFKD", name)]
    words = (title.split()[-1] for title in titles if "LETTER" in title or "DIGIT" in title)
    return "".join(words).replace("LAMDA", "LAMBDA")  # as Unicode spells it, and as physicists do


def require(name: str, known: Sequence[str], what: str, result: xr.Dataset) -> str:
    """The one of the `known` that is meant by `name`; otherwise say what there is instead."""
    alike = [name] if name in known else [other for other in known if _fold(other) == _fold(name)]
    if len(alike) == 1:
        return alike[0]
    close = difflib.get_close_matches(name, known, n=1)
    hint = f"did you mean '{close[0]}'? " if close else ""
    choices = f"it has {', '.join(known)}" if known else "it has none"
    raise InputError(f"{source(result)} has no {what} '{name}': {hint}{choices}")
