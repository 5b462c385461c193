"""Writing Python's values as a job file spells them."""

from __future__ import annotations

import json
import numbers
import os
import re
from decimal import Decimal
from typing import Any, Iterable, Mapping

import numpy as np

from .result import InputError

#: The keys whose values are files, by their section.
_PATHS = {"parameters": "edges", "points": "file"}

#: A float this near to a decimal of eight digits was meant to be that decimal.
_ROUNDING_ERROR = 1e-12


def _as_typed(value: Any) -> float:
    """Without the errors of arithmetic: `np.arange(0, 1, 0.1)[3]` is 0.3, as one would type it.

    So a point is the same point in every grid, and a result that has it can grow.
    """
    exact = float(str(value) if isinstance(value, np.floating) else value)  # float32 has few digits
    short = float(f"{exact:.8g}")
    is_near = abs(short - exact) <= _ROUNDING_ERROR * abs(exact)
    return short if is_near and not exact.is_integer() else exact


def spell(value: Any, key: str) -> str:
    """The value in TOML, on one line. `key` is what to call it in a message."""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(_as_typed(value))
    if isinstance(value, Decimal) and value.is_finite():
        return str(value)
    if _is_table(value):
        pairs = (f"{_key(name)} = {spell(item, key)}" for name, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if hasattr(value, "__array__"):
        value = np.asarray(value)
        if value.ndim == 0:
            return spell(value[()], key)
    if isinstance(value, (set, frozenset)):
        value = sorted(value, key=lambda item: (isinstance(item, str), item))
    if not isinstance(value, Iterable) or isinstance(value, bytes):
        raise InputError(f"{key} is {value!r}; give a number, a word, or a list, range or array "
                         "of them")
    return f"[{', '.join(spell(item, key) for item in value)}]"


def _is_table(value: Any) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "columns")  # as a pandas.DataFrame has


def _key(name: Any) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else spell(str(name), "a key")


def _lines(section: Mapping[str, Any]) -> list[str]:
    lines = []
    for name, value in sorted(section.items(), key=lambda pair: str(pair[0])):
        if value is None:
            continue
        if name == "transitions" and isinstance(value, (list, tuple)):
            # A line for each, since a message names the line.
            lines += [f"{name} = [", *(f"  {spell(item, name)}," for item in value), "]"]
        else:
            lines.append(f"{_key(name)} = {spell(value, name)}")
    return lines


def anchored(job: Mapping[str, Any], folder: str) -> dict[str, Any]:
    """A copy of the job in which the names of files no longer depend on a folder."""
    copy = {name: dict(value.items()) if _is_table(value) else value for name, value in job.items()}
    for section, key in _PATHS.items():
        keys = copy.get(section)
        if isinstance(keys, dict) and isinstance(keys.get(key), (str, os.PathLike)):
            keys[key] = os.path.abspath(os.path.join(folder, os.path.expanduser(keys[key])))
    return copy


def to_toml(job: Mapping[str, Any]) -> str:
    """The text of the job file, with its keys sorted. One whose value is None is left out."""
    sections = {name: value for name, value in job.items() if _is_table(value) and name != "seed"}
    lines = _lines({name: value for name, value in job.items() if name not in sections})
    for name in sorted(sections):
        lines += [f"[{_key(name)}]", *_lines(sections[name])]
    return "\n".join(lines) + "\n"
