"""A short digest of each dataset of a result. As a script, it prints those of the given files."""

import hashlib
import sys

import h5py
import numpy as np


def digest(values):
    """Of the type, the shape and the bits. The sign of a NaN is the processor's choice."""
    if values.dtype.kind == "f":
        values = np.where(np.isnan(values), np.nan, values)
    form = f"{values.dtype.str}{values.shape}".encode()
    return hashlib.sha256(form + values.tobytes()).hexdigest()[:8]


def digests_of(result):
    """By each dataset's path in the file."""
    with h5py.File(result, "r") as file:
        paths = []
        file.visit(paths.append)
        return {path: digest(np.asarray(file[path][()])) for path in paths
                if isinstance(file[path], h5py.Dataset)}


if __name__ == "__main__":
    for name in sys.argv[1:]:
        for dataset in digests_of(name).items():
            print(name, *dataset)
