"""Showing how far a run has come: in a notebook, on a terminal or in a log."""

from __future__ import annotations

import html
import sys
from typing import Any


class Display:
    """Shows nothing."""

    is_live = False  #: whether it can redraw a bar

    def advance(self, fraction: float, text: str) -> None:
        """Redraw the bar."""

    def note(self, text: str) -> None:
        """Show a line that stays."""

    def close(self) -> None:
        """Take the bar away."""


class _Log(Display):
    def note(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)


class _Terminal(Display):
    is_live = True

    def _redraw(self, text: str) -> None:
        print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)

    def advance(self, fraction: float, text: str) -> None:
        self._redraw(f"[{'#' * int(30 * fraction):-<30}] {text}")

    def note(self, text: str) -> None:
        self._redraw("")
        print(text, file=sys.stderr, flush=True)

    def close(self) -> None:
        self._redraw("")


class _Notebook(Display):
    """One output of the cell, which is rewritten: the latest notes, and the bar below them."""

    is_live = True
    _MOST_NOTES = 4

    def __init__(self, display_module: Any) -> None:
        self._notes: list[str] = []
        self._output = display_module.display({"text/plain": ""}, raw=True, display_id=True)

    def _redraw(self, bar: str = "", text: str = "") -> None:
        notes = self._notes[-self._MOST_NOTES:]
        page = "<br>".join([*(html.escape(note) for note in notes), bar + html.escape(text)])
        self._output.update({"text/plain": "\n".join([*notes, text]).strip(), "text/html": page},
                            raw=True)

    def advance(self, fraction: float, text: str) -> None:
        self._redraw(f'<progress value="{fraction:.3f}"></progress> ', text)

    def note(self, text: str) -> None:
        self._notes.append(text)
        self._redraw()

    def close(self) -> None:
        self._redraw()


def choose_display(progress: bool) -> Display:
    if not progress:
        return Display()
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _Notebook(ipython.display)
    return _Terminal() if sys.stderr.isatty() else _Log()
