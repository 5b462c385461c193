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
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import jobs
import peer
from jobs import Job

SOURCE = Path(__file__).resolve().parents[1]
BUILD = SOURCE / "build"
PROGRAM = BUILD / "episweep"
PAGE = SOURCE / "docs/performance.md"
TARGETS = ("avx512", "avx2", "ssse3")
RELEASE_1 = "e400b86"

RANDOM_GRAPH = jobs.continuous_jobs(scale_free=False)
SCALE_FREE = jobs.continuous_jobs(scale_free=True)

Timings = dict[tuple[Job, str], list[float]]  # by job and by who ran it, one for each repeat


def build_release_1() -> Path:
    """Builds it from this repository's history."""
    folder = BUILD / "release-1.0"
    folder.mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", RELEASE_1], cwd=SOURCE)
    subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    for command in (["--preset", "release"], ["--build", "build", "--parallel", "2"]):
        subprocess.run(["cmake", *command], cwd=folder, check=True, stdout=sys.stderr)
    return folder / "build/episweep"


def benchmark(program: str, pattern: str) -> list[dict[str, Any]]:
    command = [str(BUILD / "bench" / program), f"--benchmark_filter={pattern}",
               "--benchmark_format=json"]
    results: list[dict[str, Any]] = json.loads(subprocess.check_output(command))["benchmarks"]
    return results


def run(program: Path, job: Job, target: str, replicas: int, folder: Path) -> float:
    """The seconds that the whole command takes on one thread."""
    (folder / "job.toml").write_text(f"replicas = {replicas}\n{job.text}")
    (folder / "job.h5").unlink(missing_ok=True)
    start = time.perf_counter()
    subprocess.run([program, "run", "job.toml", "--threads=1", "--simd", target],
                   cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def replica_seconds(program: Path, job: Job, target: str, replicas: int, folder: Path) -> float:
    """Of one point. The difference leaves out the start and the writing of the file."""
    more, one = (run(program, job, target, count, folder) for count in (1 + replicas, 1))
    return (more - one) / replicas / job.points


def available(target: str, folder: Path) -> bool:
    try:
        run(PROGRAM, jobs.TABLES[0], target, 1, folder)
    except subprocess.CalledProcessError:
        return False
    return True


def measure(release_1: Path, targets: Sequence[str], repeats: int, folder: Path) -> Timings:
    """Seconds for one replica of one point. Each job's contenders run one after the other."""
    timings: Timings = defaultdict(list)
    for repeat in range(repeats):
        for job in (*jobs.DISCRETE, *jobs.TABLES, *RANDOM_GRAPH, *SCALE_FREE):
            print(f"{repeat + 1}/{repeats}: {job.title}", file=sys.stderr)
            if job.plain:
                nanoseconds = benchmark("plain_bench", f"^{job.plain}/")[0]["real_time"]
                timings[job, "plain"].append(nanoseconds * 1e-9)
            for target in targets if job.every_target else targets[:1]:
                seconds = replica_seconds(PROGRAM, job, target, job.replicas, folder)
                timings[job, target].append(seconds)
            if job.before:
                seconds = replica_seconds(release_1, job, targets[0], job.before, folder)
                timings[job, "1.0"].append(seconds)
            if job.peer:
                timings[job, "peer"].append(getattr(peer, job.peer)())
    return timings


def figure(value: float) -> str:
    """Three significant digits, or two below ten."""
    return f"{value:.1f}" if value < 10 else f"{float(f'{value:.3g}'):,.0f}"


def duration(seconds: float) -> str:
    units = (("s", 1), ("ms", 1e-3), ("µs", 1e-6))
    unit, size = next((unit for unit in units if seconds >= unit[1]), ("ns", 1e-9))
    return f"{figure(seconds / size)} {unit}"


def table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(titles) - 1)
    return "".join(f"| {' | '.join(row)} |\n" for row in (titles, rule, *rows))


def ratio_tables(timings: Timings, targets: Sequence[str]) -> dict[str, str]:
    widest = targets[0]

    def ratio(job: Job, rival: str, target: str = widest) -> str:
        pairs = zip(timings[job, rival], timings[job, target])
        return figure(median(a / b for a, b in pairs)) if timings[job, rival] else ""

    def ours(job: Job) -> str:
        return duration(median(timings[job, widest]))

    def against_all(these: Iterable[Job]) -> str:
        return table(["Job", "A replica", "Against plain code", "Against 1.0"],
                     ([job.title, ours(job), ratio(job, "plain"), ratio(job, "1.0")]
                      for job in these))

    return {
        "plain": against_all(jobs.DISCRETE),
        "tables": against_all(jobs.TABLES),
        "targets": table(["Against plain code", *targets],
                         ([job.title, *(ratio(job, "plain", target) for target in targets)]
                          for job in jobs.DISCRETE if job.every_target)),
        "continuous": table(
            ["Job", "Random graph", "Against plain code", "Scale-free", "Against plain code"],
            ([a.title, ours(a), ratio(a, "plain"), ours(b), ratio(b, "plain")]
             for a, b in zip(RANDOM_GRAPH, SCALE_FREE))),
        "peer": table(["Job", "graph-tool", "Against it"],
                      ([job.title, duration(median(timings[job, "peer"])), ratio(job, "peer")]
                       for job in jobs.DISCRETE if job.peer))}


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
        return [f"{kernel.replace('_', ' ')}, {'L' if kernel == 'front' else 'N'} = {int(size):,}",
                duration(median(r["real_time"] for r in runs[name]) * 1e-9)]

    return {"floors": table(["Kernel", "A replica", "Its floor", "Ratio"],
                            (floor_row(name) for name in runs if "/" not in name)),
            "sizes": table(["Kernel and size", "Time"],
                           (size_row(name) for name in runs if "/" in name))}


def hardware(repeats: int, target: str) -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return (f"Measured on {processor[1] if processor else platform.machine()} with `{target}`, "
            f"under {system}. Each figure is the median of {repeats} repeats.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--write", action="store_true", help="put the tables into the page")
    parser.add_argument("--release-1", type=lambda text: Path(text).resolve(), metavar="PROGRAM",
                        help="the program of release 1.0, if it is built already")
    options = parser.parse_args()

    subprocess.run(["cmake", "--preset", "bench"], cwd=SOURCE, check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", BUILD, "--target", "episweep_program", "plain_bench",
                    "kernel_bench"], check=True, stdout=sys.stderr)
    release_1 = options.release_1 or build_release_1()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jobs.write_edge_list(folder)
        targets = [target for target in TARGETS if available(target, folder)] or ["auto"]
        timings = measure(release_1, targets, options.repeats, folder)
    parts = {"hardware": hardware(options.repeats, targets[0]),
             **ratio_tables(timings, targets), **kernel_tables(options.repeats)}
    print("\n".join(parts.values()))

    if options.write:
        PAGE.write_text(re.sub(r"(?s)(<!-- (\w+) -->\n).*?(<!-- end -->)",
                               lambda found: f"{found[1]}\n{parts[found[2]]}\n{found[3]}",
                               PAGE.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
