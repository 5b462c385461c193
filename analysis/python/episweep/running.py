"""The commands that take a job, as functions."""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
import re
import shutil
import sys
import tempfile
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional, Union

import pandas as pd  # type: ignore
import xarray as xr

from .graphs import Graph
from .jobs import anchored, spell, to_toml
from .program import call, find_program
from .progress import choose_display
from .result import InputError, PathLike, Result, load
from .searches import read_table
from .selection import Choice, spell_at

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Job = Union[Mapping[str, Any], PathLike]

#: Where a job that has no file of its own keeps its output, unless it is given another place.
FOLDER = Path("episweep-results")


def _digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]


@contextlib.contextmanager
def _creating(path: Path) -> Iterator[Path]:
    """Gives a name to write to, so that the file then appears whole or not at all."""
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".episweep-") as folder:
            yield Path(folder) / path.name
            os.replace(Path(folder) / path.name, path)
    except OSError as error:
        raise InputError(f"cannot write in {path.parent}: {error.strerror}") from None


def _own_folder() -> Path:
    try:
        FOLDER.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {FOLDER.absolute()}: {error.strerror}; give "
                         "output= another place") from None
    return FOLDER


def _with_graph(job: dict[str, Any], graph: Graph, folder: Path) -> dict[str, Any]:
    """The graph's file stays beside the output, which needs it to be grown or run again."""
    if job.get("network") not in (None, "file") or job.get("parameters", {}).get("edges"):
        raise InputError("graph= takes the place of the job's network; leave out network and edges")
    text = graph.graphml()
    path = folder.absolute() / f"graph-{_digest(text)}.graphml"
    if not path.exists():
        with _creating(path) as new:
            new.write_text(text, encoding="utf-8")
    return job | {"network": "file", "parameters": graph.parameters() | {"edges": path}}


def _parse(text: str, name: str) -> dict[str, Any]:
    """With every digit of its numbers."""
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name} must be strict TOML here: {error}") from None


def _as_dict(job: Job) -> dict[str, Any]:
    if isinstance(job, Mapping):
        return anchored(job, "")
    try:
        text = Path(job).read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"{os.fspath(job)}: {error.strerror}") from None
    return anchored(_parse(text, os.fspath(job)), os.path.dirname(job))


def _flags(options: Mapping[str, Any]) -> list[str]:
    """Keywords as the options of a command: time_limit="8h" is --time-limit=8h."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is None or value is False:
            continue
        if name == "set":
            if not isinstance(value, Mapping):
                raise InputError('set= takes a dict, such as {"replicas": 1000}')
            words += [f"--set={key}={_setting(key, item)}" for key, item in value.items()]
        elif name in ("time_limit", "checkpoint_every") and not isinstance(value, str):
            words.append(f"{flag}={value}s")
        else:
            words.append(flag if value is True else f"{flag}={value}")
    return words


def _setting(key: str, value: Any) -> str:
    return "default" if value is None else spell(value, key)


class _Command:
    """A job as the program takes it, and the place of its output."""

    def __init__(self, job: Job, output: Optional[PathLike], graph: Any,
                 options: Mapping[str, Any]) -> None:
        if not isinstance(job, (Mapping, str, os.PathLike)):
            raise InputError(f"a job is a dict or the path of a file, not a {type(job).__name__}")
        self._job: Job = job if isinstance(job, Mapping) else os.path.expanduser(job)
        self._output = None if output is None else Path(output).expanduser()
        self._options = dict(options)
        self._program = find_program(self._options.pop("program", None))
        self._text: Optional[str] = None  # of a job that has no file
        self.graph: Optional[Graph] = None
        if isinstance(job, Mapping) or graph is not None:
            keys = _as_dict(self._job)
            if graph is not None:
                self.graph = Graph(graph, keys.get("parameters", {}))
                keys = _with_graph(keys, self.graph,
                                   self._output.parent if self._output else _own_folder())
            self._text = to_toml(keys)

    def output(self, suffix: str, *particulars: str) -> Path:
        """The one that was given; else the job file's name; else a name that only this job has."""
        if self._output:
            return self._output
        if self._text is None:
            return Path(Path(str(self._job)).stem + suffix)
        changes = _flags({"set": self._options.get("set")})
        return _own_folder() / (_digest("\n".join([self._text, *changes, *particulars])) + suffix)

    def __call__(self, *words: str, progress: bool) -> str:
        command = [self._program, *words, *_flags(self._options), "--"]
        if self._text is None:
            return call([*command, str(self._job)], choose_display(progress))
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "job.toml"
            file.write_bytes(os.fsencode(self._text))
            reword = _reworder(file, self._text)
            return call([*command, str(file)], choose_display(progress), reword)


def _reworder(file: Path, text: str) -> Callable[[str], str]:
    """The user has never seen the file, so a message quotes a line in place of its number."""
    def quote(place: re.Match[str]) -> str:
        if not place[1]:
            return "the job"
        line = text.split("\n")[int(place[1]) - 1].strip(" ,")
        return f"`{line if len(line) <= 90 else line[:87] + '...'}`"

    return lambda message: re.sub(re.escape(str(file)) + r"(?::(\d+))?", quote, message)


def run(job: Job, output: Optional[PathLike] = None, *, graph: Any = None, progress: bool = True,
        **options: Any) -> xr.Dataset:
    """Run a job, or what its output still lacks, and return the result.

    job       a job file, or a dict of the same shape in which arrays and ranges are axes too
    output    the result file. By default a job file's name with .h5; a dict gets a file of its own
              in the folder episweep-results. Name one if the result is to grow with its job.
    graph     a networkx graph to run on, with its names, weights, direction and isolated nodes
    progress  whether to show it
    options   those of `episweep run`: set={"replicas": 1000}, threads=4, time_limit="30m",
              overwrite=True; and program=, the path of the program

    An interrupt saves what is done, and the same call goes on from there. At the time limit it
    warns, and returns the unfinished result. A job that the program refuses raises InputError.
    """
    command = _Command(job, output, graph, options)
    path = command.output(".h5")
    command("run", f"--output={path}", progress=progress)
    result = load(path.absolute())
    if command.graph and result.sizes.get("site") == len(graph):
        result.coords["site"] = command.graph.sites()
    return result


def threshold(job: Job, over: str, output: Optional[PathLike] = None, *, graph: Any = None,
              progress: bool = True, **options: Any) -> pd.DataFrame:
    """Find the critical value of the parameter `over`, at each point of the job's other axes.

    It returns the table of `episweep threshold --csv`. Trust a row only if its status is "ok".
    `output` is the folder of the search, and the options are the command's, such as rule= and
    observable=. The rest is as for `run`.
    """
    command = _Command(job, output, graph, options)
    folder = command.output(".threshold", over, *_flags({"rule": options.get("rule")}))
    printed = command("threshold", f"--over={over}", f"--output={folder}", "--csv",
                      progress=progress)
    table = read_table(io.StringIO(printed)) if printed else pd.DataFrame()
    table.attrs["folder"] = str(folder.absolute())
    return table


@dataclass(frozen=True, repr=False)
class Plan:
    """What a job will cost. It prints as `episweep plan` does."""

    text: str
    points: int
    core_hours: float  #: rough, and a lower bound where the text says "more than"

    def __repr__(self) -> str:
        return self.text


def plan(job: Job, output: Optional[PathLike] = None, *, graph: Any = None,
         **options: Any) -> Plan:
    """Check a job and estimate its cost; with `output`, the cost of what that result lacks.

    It writes nothing. The arguments are as for `run`.
    """
    with tempfile.TemporaryDirectory() as scratch:
        command = _Command(job, Path(scratch) / "unused", graph, {**options, "output": output})
        text = command("plan", progress=False).rstrip()

    def number(label: str) -> str:
        found = re.search(rf"^{label} +\D*([\d.,e+-]*\d)", text, re.MULTILINE)
        return found[1].replace(",", "") if found else "0"

    return Plan(text, int(number("grid")), float(number("core-hours")))


def refine(result: Result, over: str, output: Optional[PathLike] = None, *,
           observable: Optional[str] = None, add: Optional[int] = None,
           at: Optional[Mapping[str, Choice]] = None, progress: bool = True,
           **options: Any) -> xr.Dataset:
    """Add values to the axis `over` where the map changes fastest, and return the finer result.

    result      a result file, or a dataset as `run` or `load` gave it
    output      the file of the finer result; by default one of its own in episweep-results
    observable  what changes
    add         how many values; by default half as many as the axis has
    at          the part of the map to look at, as for `plot`

    Only the new points are computed. Unlike the command, it leaves the first file as it is unless
    that is the `output`, so a notebook can be run again. The rest is as for `run`.
    """
    path = result.encoding.get("source") if isinstance(result, xr.Dataset) else os.fspath(result)
    if not path or not os.path.isfile(path):
        raise InputError(f"{path or 'this dataset'} is no file; refine needs the one that `run` "
                         "wrote")
    asked = _flags({"over": over, "observable": observable, "add": add}) + spell_at(at or {})
    axis = call([find_program(options.get("program")), "refine", "--dry-run", *asked, "--", path],
                choose_display(False))
    job = _parse(str(load(path).attrs["job"]), path)
    job["parameters"] |= _parse(axis, "the new axis")

    finer = _Command(job, output, None, options).output(".h5")
    if not os.path.lexists(finer):
        with _creating(finer) as new:
            shutil.copyfile(path, new)
    return run(job, finer, progress=progress, **options)
