"""Finding the program `episweep`, and calling it."""

from __future__ import annotations

import codecs
import errno
import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import tempfile
import urllib.parse
from pathlib import Path
from typing import Callable, Iterator, Optional, Sequence

from .progress import Display
from .result import InputError, PathLike, warn

_BAD_INPUT, _STOPPED_EARLY = 2, 3

_ESCAPES = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")

#: Inside a batch job, a line of the log starts with the time and the rank.
_MESSAGE = re.compile(r"(?:[\d:]+ \[rank \d+\] )?(debug|info|warning|error): (.*)")

#: The options that messages recommend most often.
_KEYWORDS = {"-o": "output=", "--overwrite": "overwrite=True", "--set": "set="}

_NO_PROGRAM = """the program `episweep` was not found, and this package needs it to run a job.
Build it in a checkout of the project:
  cmake --preset release && cmake --build build
Then put the folder that holds it on PATH, or name it in the environment variable EPISWEEP."""


def _sources() -> Iterator[Path]:
    """The folder that holds this package, and then the one that pip installed it from."""
    yield Path(__file__).resolve().parents[1]
    try:
        origin = importlib.metadata.distribution("episweep").read_text("direct_url.json")
    except importlib.metadata.PackageNotFoundError:
        return
    url = urllib.parse.urlparse(json.loads(origin or "{}").get("url", ""))
    if url.scheme == "file":
        yield Path(urllib.parse.unquote(url.path))


def find_program(given: Optional[PathLike] = None) -> str:
    """The one that is given or that EPISWEEP names; else this package's own; else one on PATH."""
    if name := given or os.environ.get("EPISWEEP"):
        if found := shutil.which(os.path.expanduser(name)):
            return found
        raise FileNotFoundError(f"{'program=' if given else 'EPISWEEP'} names '{os.fspath(name)}', "
                                "which is not a program; give the path of `episweep`")
    layouts = {"share/episweep/python": "../../../bin", "analysis/python": "../../build"}
    folders = [os.path.normpath(source / to_program) for source in _sources()
               for ending, to_program in layouts.items() if source.match(ending)]
    if found := shutil.which("episweep", path=os.pathsep.join([*folders, *os.get_exec_path()])):
        return found
    raise FileNotFoundError(_NO_PROGRAM)


def _lines(descriptor: int) -> Iterator[str]:
    """What comes through a pipe or a terminal, as it comes. A bar that is redrawn is a line too."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    rest = ""
    while True:
        try:
            data = os.read(descriptor, 1 << 16)
        except OSError as error:
            if error.errno != errno.EIO:  # which is how a terminal ends
                raise
            data = b""
        *lines, rest = re.split(r"[\r\n]|(?<=\x1b\[K)", rest + decoder.decode(data, not data))
        yield from (_ESCAPES.sub("", line) for line in (lines if data else [*lines, rest]))
        if not data:
            return


class _Log:
    """Sorts what the program says. Progress and notes are shown at once, and the rest is kept."""

    def __init__(self, display: Display) -> None:
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self.others: list[str] = []  #: from its libraries, or from a crash
        self._display = display

    def read(self, descriptor: int) -> None:
        for line in filter(str.strip, _lines(descriptor)):
            message = _MESSAGE.fullmatch(line)
            if bar := re.fullmatch(r"\[[#-]+\] (([\d.]+)%.*)", line):
                self._display.advance(float(bar[2]) / 100, bar[1])
            elif not message:
                (self.errors or self.others).append(line)
            elif message[1] == "error":
                self.errors.append(message[2])
            elif message[1] == "warning":
                self.warnings.append(message[2])
            else:
                self._display.note(message[2])


def _wait(process: subprocess.Popen[bytes], log: _Log, descriptor: int) -> None:
    """At an interrupt, let the program save and then pass the interrupt on. A second one kills."""
    try:
        log.read(descriptor)
        process.wait()
    except BaseException:
        try:
            # Not SIGINT: Ctrl-C has reached the program too, and it would take this for a second.
            process.terminate()
            log.read(descriptor)
            process.wait()
        finally:
            process.kill()
        raise


def call(words: Sequence[str], display: Display, reword: Callable[[str], str] = str) -> str:
    """Run a command, and return what it printed. Its warnings and errors become Python's."""
    # The program draws a bar only on a terminal.
    ours, theirs = os.openpty() if display.is_live else os.pipe()
    log = _Log(display)
    with open(ours, "rb"), tempfile.TemporaryFile() as printed:
        with open(theirs, "wb"):
            process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=printed,
                                       stderr=theirs, env={**os.environ, "TERM": "xterm"})
        try:
            with process:
                _wait(process, log, ours)
        finally:
            display.close()
            for warning in log.warnings:
                warn(reword(warning))
        if process.returncode in (0, _STOPPED_EARLY):
            printed.seek(0)
            return printed.read().decode("utf-8", "replace")
    message = reword("\n".join(log.errors or log.others))
    if process.returncode == _BAD_INPUT:
        keywords = [keyword for flag, keyword in _KEYWORDS.items() if f" {flag}" in message]
        raise InputError(message + (f" (in Python: {', '.join(keywords)})" if keywords else ""))
    how = f"signal {-process.returncode}" if process.returncode < 0 else "an error"
    raise RuntimeError(f"{words[0]} ended with {how}" + (f": {message}" if message else ""))
