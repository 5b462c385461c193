"""Fixtures for the tests that run the program: $EPISWEEP, by default build/episweep."""

import inspect
import os
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

SOURCE = Path(__file__).resolve().parents[2]
MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# Open MPI starts sooner if it looks for no fabric. Only version 4 can be held to the loopback:
# version 5 refuses to use it on a machine that has another interface.
MPI_ON_THIS_NODE = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
                    "OMPI_MCA_oob_tcp_if_include": "lo"}
# Open MPI 4 and 5 need leave to start more ranks than there are cores. MPICH refuses their option.
MPI_OVERSUBSCRIBED = {"OMPI_MCA_rmaps_base_oversubscribe": "1",
                      "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
MPI_SETTINGS = MPI_AS_ROOT | MPI_ON_THIS_NODE | MPI_OVERSUBSCRIBED


def pytest_configure(config):
    config.addinivalue_line("markers", "light: quick enough to run under the sanitizers too")
    config.addinivalue_line("markers", "mpi: starts several ranks; set by the hook below")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if parameters.get("ranks", re.search(r"ranks[=\"]", inspect.getsource(item.function))):
            item.add_marker("mpi")


class Program:
    """Runs episweep in a folder: alone, under mpirun if `ranks` is given, or after a `prefix`."""

    def __init__(self, folder):
        self.path = Path(os.environ.get("EPISWEEP", SOURCE / "build/episweep")).resolve()
        self.folder = folder

    def command(self, *arguments, ranks=None, prefix=()):
        launcher = ["mpirun", "--bind-to", "none", "-np", ranks] if ranks else []
        return [str(word) for word in (*launcher, *prefix, self.path, *arguments)]

    def start(self, *arguments, ranks=None, prefix=(), env=None, **options):
        """The running process. `env` adds to the environment; `options` go to Popen."""
        defaults = {"cwd": self.folder, "stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                    "stderr": subprocess.PIPE, "encoding": "utf-8", "errors": "replace"}
        return subprocess.Popen(self.command(*arguments, ranks=ranks, prefix=prefix),
                                env=os.environ | MPI_SETTINGS | (env or {}), **defaults | options)

    def __call__(self, *arguments, status=0, timeout=120, **options):
        """The finished process, which must have exited with `status` unless that is None."""
        with self.start(*arguments, **options) as process:
            try:
                stdout, stderr = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                process.terminate()  # mpirun passes this on to its ranks
                try:
                    process.wait(10)
                finally:
                    process.kill()
                raise
        assert status in (None, process.returncode), f"exit status {process.returncode}:\n{stderr}"
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


@pytest.fixture
def episweep(tmp_path):
    """The program, working in the test's own folder: episweep("run", job, ranks=2, status=0)."""
    return Program(tmp_path)


@pytest.fixture(scope="module")
def module_episweep(tmp_path_factory):
    """The same in a folder that lasts, for results that several tests of a file read."""
    return Program(tmp_path_factory.mktemp("module"))


@pytest.fixture(scope="session")
def source():
    """The root of the source tree."""
    return SOURCE


@pytest.fixture
def write_job(tmp_path):
    """Writes a job file into the test's folder, and gives its path."""
    def write(text, name="job.toml"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path
    return write


@pytest.fixture(scope="session")
def datasets():
    """Reads the datasets at the root of a result file, by name."""
    def read(path):
        with h5py.File(path, "r") as file:
            return {name: np.asarray(item[()]) for name, item in file.items()
                    if isinstance(item, h5py.Dataset)}
    return read


@pytest.fixture(scope="session")
def assert_same_datasets(datasets):
    """Checks that two result files hold the same datasets, to the last bit."""
    def check(first, second):
        expected, found = datasets(first), datasets(second)
        assert expected, f"{first} has no datasets"
        assert found.keys() == expected.keys()
        for name, values in expected.items():
            assert (found[name].dtype, found[name].shape) == (values.dtype, values.shape), name
            np.testing.assert_array_equal(found[name], values, err_msg=name)
            assert found[name].tobytes() == values.tobytes(), name
    return check


@pytest.fixture(scope="session")
def require():
    """Skips a test whose tools are not installed, or fails it if $EPISWEEP_NO_SKIP is set."""
    def check(*tools):
        search = os.pathsep.join([os.environ["PATH"], "/usr/sbin", "/sbin"])
        missing = [tool for tool in tools if not shutil.which(tool, path=search)]
        if missing:
            give_up = pytest.fail if os.environ.get("EPISWEEP_NO_SKIP") else pytest.skip
            give_up(f"not installed: {', '.join(missing)}")
    return check
