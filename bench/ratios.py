#!/usr/bin/python3
"""Times whole jobs and the kernels, and prints the tables of docs/performance.md.

It builds what it needs. Run it with nothing else running.
"""

import argparse
import json
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import peer
from main_job import MAP

SOURCE = Path(__file__).resolve().parents[1]
BUILD = SOURCE / "build"
PAGE = SOURCE / "docs/performance.md"
TARGETS = ("avx512", "avx2", "sse4", "ssse3")

ZOMBIE = """model = "zombie"\nnetwork = "erdos-renyi"\n[parameters]\nN = 1024\n"""
LATTICE = """model = "sir"\nnetwork = "square"\n[parameters]\nL = 240\n"""
MOBILE = LATTICE + "dilution = 0.2\nmobility = 0.4\n"
SERIES = """steps = 500\n[record]\nobservables = ["infected"]\nseries = true\n"""
SIRS = """model = "sirs"\nnetwork = "erdos-renyi"\n[parameters]\nN = 10000\nmu = 6
b = {from = 0.001, to = 0.2, step = 0.001}\nc = 0.2\nwaning = 0.05\ncontact = "per-edge"
initial_fraction = 0.1\nsteps = 200\n[record]\nobservables = ["infected"]\n"""


@dataclass(frozen=True)
class Job:
    title: str
    text: str
    points: int
    replicas: int  # enough for a second or two
    plain: str | None  # the benchmark in plain_bench
    peer: Callable[[], float] | None = None


JOBS = (
    Job("zombie (b, μ) map", MAP, 201 * 101, 10, "map", peer.zombie),
    Job("the map with dilution 0.3, mobility 0.5", MAP + "dilution = 0.3\nmobility = 0.5\n",
        201 * 101, 1, "moving_map"),
    Job("one zombie point", ZOMBIE + "b = 0.4\nmu = 5\n", 1, 400, "point", peer.zombie),
    Job("lattice SIR, no mobility", LATTICE + "c = 0.22\n" + SERIES, 1, 6000, "lattice",
        peer.lattice),
    Job("lattice SIR, mobile, 7 values of c",
        MOBILE + "c = {from = 0.168, to = 0.189, step = 0.0035}\n" + SERIES, 7, 150, "seven"),
    Job("ρ₀(c), mobile, 40 values of c",
        MOBILE + "c = {from = 0.01, to = 0.4, step = 0.01}\n", 40, 25, "forty"),
    Job("`sirs`, 200 values of b", SIRS, 200, 25, None, peer.sirs),
)

Timings = dict[tuple[str, str], list[float]]  # by job and by who ran it, one for each repeat


def benchmark(program: str, pattern: str) -> list[dict[str, Any]]:
    command = [str(BUILD / "bench" / program), f"--benchmark_filter={pattern}",
               "--benchmark_format=json"]
    results: list[dict[str, Any]] = json.loads(subprocess.check_output(command))["benchmarks"]
    return results


def run(job: Job, target: str, replicas: int) -> float:
    """The seconds that the whole command takes on one thread."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.toml").write_text(f"replicas = {replicas}\n{job.text}")
        start = time.perf_counter()
        subprocess.run([BUILD / "episweep", "run", "job.toml", "--threads=1", "--simd", target],
                       cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


def available(target: str) -> bool:
    try:
        run(JOBS[2], target, 1)
    except subprocess.CalledProcessError:
        return False
    return True


def measure(targets: Sequence[str], repeats: int) -> Timings:
    """Seconds for one replica of one point. Each job's contenders run one after the other."""
    timings: Timings = defaultdict(list)
    for repeat in range(repeats):
        for job in JOBS:
            print(f"{repeat + 1}/{repeats}: {job.title}", file=sys.stderr)
            if job.plain:
                nanoseconds = benchmark("plain_bench", f"^{job.plain}/")[0]["real_time"]
                timings[job.title, "plain"].append(nanoseconds * 1e-9)
            for target in targets:
                # The difference leaves out the start of MPI and the writing of the file.
                seconds = run(job, target, 1 + job.replicas) - run(job, target, 1)
                timings[job.title, target].append(seconds / job.replicas / job.points)
            if job.peer:
                timings[job.title, "peer"].append(job.peer())
    return timings


def figure(value: float) -> str:
    """Three significant digits, or two below ten."""
    return f"{value:.1f}" if value < 10 else f"{float(f'{value:.3g}'):,.0f}"


def duration(seconds: float) -> str:
    unit, scale = ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{figure(seconds * scale)} {unit}"


def table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(titles) - 1)
    return "".join(f"| {' | '.join(row)} |\n" for row in (titles, rule, *rows))


def ratio_table(timings: Timings, rival: str, title: str, targets: Sequence[str]) -> str:
    def row(job: Job) -> list[str]:
        theirs = timings[job.title, rival]
        ratios = (median(a / b for a, b in zip(theirs, timings[job.title, target]))
                  for target in targets)
        return [job.title, duration(median(theirs)), *map(figure, ratios)]

    return table(["Job", title, *targets], (row(job) for job in JOBS if timings[job.title, rival]))


def kernel_tables(repeats: int) -> dict[str, str]:
    runs = defaultdict(list)
    for _ in range(repeats):
        for result in benchmark("kernel_bench", "."):
            runs[re.sub(r"/(iterations|min_time):.*", "", result["name"])].append(result)

    def floor_row(name: str) -> list[str]:
        times = (duration(median(r[key] for r in runs[name])) for key in ("kernel", "floor"))
        return [name, *times, figure(median(r["kernel"] / r["floor"] for r in runs[name]))]

    def size_row(name: str) -> list[str]:
        kernel, size = name.split("_by_size/")
        return [f"{kernel}, {'N' if kernel == 'lanes' else 'L'} = {int(size):,}",
                duration(median(r["real_time"] for r in runs[name]) * 1e-9)]

    return {"floors": table(["Kernel", "A replica", "Its floor", "Ratio"],
                            (floor_row(name) for name in runs if "/" not in name)),
            "sizes": table(["Kernel and size", "A replica"],
                           (size_row(name) for name in runs if "/" in name))}


def hardware(repeats: int) -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return (f"Measured on {processor[1] if processor else platform.machine()}, under {system}. "
            f"Each figure is the median of {repeats} repeats.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--write", action="store_true", help="put the tables into the page")
    options = parser.parse_args()

    subprocess.run(["cmake", "--preset", "bench"], cwd=SOURCE, check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", BUILD, "--target", "episweep_program", "plain_bench",
                    "kernel_bench"], check=True, stdout=sys.stderr)
    targets = [target for target in TARGETS if available(target)] or ["auto"]
    timings = measure(targets, options.repeats)
    parts = {"hardware": hardware(options.repeats),
             "plain": ratio_table(timings, "plain", "Plain code", targets),
             "peer": ratio_table(timings, "peer", "graph-tool", targets),
             **kernel_tables(options.repeats)}
    print("\n".join(parts.values()))

    if options.write:
        PAGE.write_text(re.sub(r"(?s)(<!-- (\w+) -->\n).*?(<!-- end -->)",
                               lambda found: f"{found[1]}\n{parts[found[2]]}\n{found[3]}",
                               PAGE.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
