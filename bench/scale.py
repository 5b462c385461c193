#!/usr/bin/python3
"""Measures how a run scales: efficiency, many ranks, checkpoints, memory and the master.

Needs two idle cores, h5py, and a build with -DEPISWEEP_BENCH=ON.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py  # type: ignore

from main_job import MAP

# The critical point is near c = 0.1765.
TRANSITION = """
model = "sir"
network = "square"
[parameters]
c = { from = 0.1, to = 0.5, step = 0.02 }
L = 240
"""

MILLION = """
model = "zombie"
network = "erdos-renyi"
[parameters]
b = { from = 0, to = 0.999, step = 0.001 }
mu = { from = 0, to = 9.99, step = 0.01 }
N = 64
steps = 20
average_last = 5
"""

# Runs a command, and adds its peak memory in KiB to the log.
PEAK = ("import resource, subprocess, sys; status = subprocess.call(sys.argv[1:]); "
        "print('peak', resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr); "
        "sys.exit(status)")


@dataclass
class Outcome:
    seconds: float  # of the whole command, with the start of MPI
    log: str
    file: Path

    def core_seconds(self) -> float:
        with h5py.File(self.file) as result:
            return float(result["state"].attrs["core_seconds"])

    def writing_seconds(self) -> float:
        return float(re.findall(r"\(([\d.]+) s of it writing", self.log)[0])

    def datasets(self) -> dict[str, bytes]:
        with h5py.File(self.file) as result:
            return {name: result[name][()].tobytes() for name in result if name != "state"}


@dataclass
class Bench:
    build: Path
    folder: Path
    seconds: float
    repeats: int

    def launch(self, command: Sequence[object], ranks: int) -> subprocess.CompletedProcess[str]:
        mpirun = ["mpirun", "--oversubscribe", "-np", ranks] if ranks > 1 else []
        as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        done = subprocess.run([str(word) for word in (*mpirun, *command)], text=True,
                              capture_output=True, env=os.environ | as_root, check=False)
        if done.returncode != 0:
            sys.exit(done.stderr)
        return done

    def run(self, job: str, replicas: int, *options: str, ranks: int = 1, threads: int = 1,
            prefix: Sequence[str] = ()) -> Outcome:
        path, output = self.folder / "job.toml", self.folder / "out.h5"
        path.write_text(f"replicas = {replicas}\n{job}")
        began = time.perf_counter()
        done = self.launch([*prefix, self.build / "episweep", "run", path, "-o", output,
                            "--overwrite", "--threads", threads, *options], ranks)
        return Outcome(time.perf_counter() - began, done.stderr, output)

    def replicas_for(self, job: str, trial: int) -> int:
        """As many as keep one core busy for the chosen time."""
        return round(trial * self.seconds / self.run(job, trial).core_seconds())

    def efficiency(self, name: str, job: str, trial: int) -> None:
        replicas = self.replicas_for(job, trial)
        threads, ranks, alone = [], [], []
        for _ in range(self.repeats):
            alone.append(self.run(job, replicas).seconds)
            threads.append(alone[-1] / self.run(job, replicas, threads=2).seconds / 2)
            ranks.append(alone[-1] / self.run(job, replicas, ranks=2).seconds / 2)
        print(f"{name}, {replicas} replicas, {statistics.median(alone):.1f} s on one core: "
              f"efficiency {statistics.median(threads):.2f} on two threads, "
              f"{statistics.median(ranks):.2f} on two ranks")


def efficiency_on_the_map(bench: Bench) -> None:
    bench.efficiency("zombie map", MAP, 8)


def efficiency_across_the_transition(bench: Bench) -> None:
    dear, cheap = (bench.run(TRANSITION, count, f"--set=c={c}").core_seconds() / count
                   for c, count in ((0.1, 100), (0.5, 50000)))
    bench.efficiency(f"lattice transition (costs differ {dear / cheap:.0f} times)", TRANSITION, 100)


def many_ranks(bench: Bench) -> None:
    if bench.run(MAP, 12).datasets() != bench.run(MAP, 12, ranks=32).datasets():
        sys.exit("32 ranks give other data than one")
    print("32 ranks: the same data as one, to the last bit")


def checkpoints(bench: Bench) -> None:
    for name, job in (("zombie map", MAP), ("million points", MILLION)):
        for ranks in (1, 2):
            seconds = statistics.median(bench.run(job, 2, ranks=ranks).writing_seconds()
                                        for _ in range(bench.repeats))
            print(f"{name}, {ranks} rank(s): a checkpoint takes {seconds:.2f} s, "
                  f"{seconds / 300:.2%} of five minutes")


def memory(bench: Bench) -> None:
    for name, job in (("zombie map", MAP), ("million points", MILLION)):
        for ranks in (1, 2):
            run = bench.run(job, 8, ranks=ranks, threads=2 // ranks,
                            prefix=[sys.executable, "-c", PEAK])
            peak = max(int(size) for size in re.findall(r"peak (\d+)", run.log)) * 1024
            print(f"{name}, {ranks} rank(s): {peak / 1e6:.0f} MB a rank at the peak, "
                  f"{run.file.stat().st_size / 1e6:.0f} MB on disk, {run.seconds:.1f} s")


def master(bench: Bench) -> None:
    lines = [bench.launch([bench.build / "bench/master_bench"], 2).stdout.strip()
             for _ in range(bench.repeats)]
    print("master:", sorted(lines, key=lambda line: float(line.split()[0]))[len(lines) // 2])


PARTS: dict[str, Callable[[Bench], None]] = {
    "map": efficiency_on_the_map, "transition": efficiency_across_the_transition,
    "ranks": many_ranks, "checkpoints": checkpoints, "memory": memory, "master": master}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="one part; may be repeated")
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[1] / "build")
    parser.add_argument("--seconds", type=float, default=30, help="length of a run on one core")
    parser.add_argument("--repeats", type=int, default=3, help="runs that make a median")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.build.resolve(), Path(folder), arguments.seconds, arguments.repeats)
        for part in arguments.only or PARTS:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
