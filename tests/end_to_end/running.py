"""What the tests of running, stopping and merging have in common."""

import contextlib
import re
import subprocess
import time
from pathlib import Path

import h5py

# Small, and with everything that a file can hold.
RICH = """
model = "quarantine"
network = "square"
replicas = 40

[parameters]
L = [6, 9]
zeta = [0, 10, 30]
initial_count = 2
steps = 12

[record]
observables = ["infected", "peak", "duration"]
series = true
samples = true
snapshots = [0, 5]
"""

# No machine finishes this, yet each replica is short.
ENDLESS = """
model = "quarantine"
network = "square"
replicas = 1000000000

[parameters]
L = 16
zeta = [0, 10, 30]
initial_count = 3
steps = 100

[record]
observables = ["infected", "peak"]
series = true
snapshots = [4]
"""

# A single replica of this takes hours.
LONG_REPLICA = """
model = "opinion"
replicas = 8

[parameters]
N = 200
disease = "sis"
gamma = 0
steps = 1000000000
"""


def wait_until(condition, process, patience=90, pause=0.005):
    """Waits for a running process to bring something about."""
    deadline = time.monotonic() + patience
    while not condition():
        assert process.poll() is None, f"it ended early:\n{process.stderr.read()}"
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(pause)


@contextlib.contextmanager
def computing(episweep, *arguments, **options):
    """A run that has begun to compute. It does not outlive the block."""
    with episweep.start("run", *arguments, **options) as process:
        try:
            log = ""
            for line in process.stderr:
                log += line
                if " thread" in line:
                    break
            else:
                raise AssertionError(f"it never began:\n{log}")
            yield process
        finally:
            process.terminate()  # mpirun passes this on to its ranks
            try:
                process.wait(30)
            finally:
                process.kill()


def finish(process, status):
    """The rest of the log of a process, which must end with this status."""
    process.wait(90)
    log = process.stderr.read()
    assert process.returncode == status, log
    return log


def on_rank(rank, command):
    """A prefix to the program, by which one rank first runs this shell command."""
    return ["sh", "-c", f'if [ "${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}" = {rank} ]; then {command}; '
            'fi; exec "$@"', "sh"]


def mpirun_is_mpichs():
    return b"HYDRA" in subprocess.check_output(["mpirun", "--version"])


def ranks_of(mpirun):
    """The process ids of the ranks that mpirun started, in the order of their ranks."""
    found = {}
    parents = [mpirun.pid]
    for parent in parents:  # MPICH puts a proxy between
        for pid in Path(f"/proc/{parent}/task/{parent}/children").read_text().split():
            environment = Path(f"/proc/{pid}/environ").read_bytes()
            if rank := re.search(rb"(?:^|\0)(?:OMPI_COMM_WORLD|PMI)_RANK=(\d+)", environment):
                found[int(rank[1])] = int(pid)
            else:
                parents.append(pid)
    return [found[rank] for rank in sorted(found)]


def done_in(path):
    """The replicas saved in a file, summed over its points; 0 if it is not there yet."""
    if not path.exists():
        return 0
    with h5py.File(path, "r") as file:
        return int(file["state"].attrs["done"])


def enough_replicas(path):
    """A --set under which the file's job has all that the file holds, and a little more."""
    with h5py.File(path, "r") as file:
        return f"replicas={file['state/replica_ranges'][:, 2].max() + 3}"
