"""Draws the table of `episweep scaling`: python3 -m episweep.scaling TABLE.csv PICTURE."""

from __future__ import annotations

import argparse
import csv
import sys
from dataclasses import dataclass
from typing import Any, Sequence

import matplotlib  # type: ignore

from . import style
from .figure import Picture
from .result import InputError, PathLike


@dataclass(frozen=True)
class Row:
    kind: str
    ranks: int
    threads: int
    speed_up: float
    efficiency: float
    oversubscribed: bool

    @property
    def workers(self) -> int:
        return self.ranks * self.threads


def read(path: PathLike) -> list[Row]:
    try:
        with open(path, encoding="utf-8-sig", newline="") as file:
            rows = [Row(row["scaling"], int(row["ranks"]), int(row["threads"]),
                        float(row["speed_up"]), float(row["efficiency"]),
                        row["oversubscribed"].lower() == "true")
                    for row in csv.DictReader(file, restval="")]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (KeyError, ValueError, csv.Error):
        rows = []
    if not rows:
        raise InputError(f"{path}: this is not a table as `episweep scaling` writes it")
    return rows


def draw(rows: Sequence[Row]) -> Picture:
    """The speed-up of strong scaling, beside the efficiency of weak scaling."""
    strong = [row for row in rows if row.kind == "strong"]
    weak = [row for row in rows if row.kind == "weak"]
    most = max(row.workers for row in rows)
    with matplotlib.rc_context(style.RC):
        picture = Picture(figsize=(7 if weak else 3.5, 3), layout="constrained")
        left, *right = picture.subplots(1, 2 if weak else 1, squeeze=False)[0]
        left.plot([1, most], [1, most], "--", color=style.GREY, label="ideal")
        _draw_lines(left, strong, "speed_up")
        left.set_yscale("log", base=2)
        left.yaxis.set_major_formatter("{x:g}")
        left.set_ylabel("speed-up")
        left.set_title("strong scaling", loc="left")
        left.legend(loc="upper left")
        for ax in right:
            ax.axhline(1, linestyle="--", color=style.GREY)
            _draw_lines(ax, weak, "efficiency")
            ax.set_ylim(0, 1.1 * max(row.efficiency for row in weak))
            ax.set_ylabel("efficiency")
            ax.set_title("weak scaling", loc="left")
    return picture


def _draw_lines(ax: Any, rows: Sequence[Row], quantity: str) -> None:
    """One line for each number of ranks. An oversubscribed point is hollow."""
    counts = sorted({row.ranks for row in rows})
    for ranks, colour in zip(counts, style.ordered_colours(len(counts))):
        line = [row for row in rows if row.ranks == ranks]
        ax.plot([row.workers for row in line], [getattr(row, quantity) for row in line], "o-",
                color=colour, markersize=5, label=f"{ranks} rank{'s' * (ranks > 1)}")
        for row in line:
            if row.oversubscribed:
                ax.plot(row.workers, getattr(row, quantity), "o", color=colour, markersize=5,
                        markerfacecolor="white")
    if any(row.oversubscribed for row in rows):
        ax.plot([], [], "o", color=style.BLACK, markersize=5, markerfacecolor="white",
                label="oversubscribed")
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_xlabel("ranks × threads")


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python3 -m episweep.scaling",
                                     description="Draw the table of `episweep scaling`.")
    parser.add_argument("table", metavar="TABLE.csv")
    parser.add_argument("picture", metavar="PICTURE", help=".png, .pdf or .svg")
    arguments = parser.parse_args(words)
    try:
        draw(read(arguments.table)).save(arguments.picture)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
