"""Joining the results of several jobs into one grid."""

from __future__ import annotations

from typing import Sequence

import xarray as xr

from .result import InputError, axes, settings, snapshot_fields, source

_NEVER_AXES = ("model", "network", "edges_digest")


def combine(results: Sequence[xr.Dataset]) -> xr.Dataset:
    """One dataset in which every number or word that differs between the jobs is an axis.

    Points that no job has are NaN, and snapshots are left out. Replicas are never added together,
    so no two jobs may have different data for one point: `episweep merge` joins shards.
    """
    if len(results) == 1:
        return results[0]
    first, jobs = results[0], [settings(result) for result in results]
    names = list(dict.fromkeys(name for result in results for name in axes(result)))
    names += [name for name in dict.fromkeys(name for job in jobs for name in job)
              if name not in names and any(job.get(name) != jobs[0].get(name) for job in jobs)]

    grids = []
    for result, job in zip(results, jobs):
        added = {name: job.get(name) for name in names if name not in axes(result)}
        for name, value in added.items():
            if value is None or name in _NEVER_AXES or str(value).startswith(("[", "{")):
                other = next(r for r, j in zip(results, jobs)
                             if name in axes(r) or j.get(name) != value)
                raise InputError(f"{source(result)} and {source(other)} differ in {name}, which "
                                 "cannot be an axis; --overlay compares two models")
        grid = result.drop_vars(["snapshot_" + field for field in snapshot_fields(result)])
        grids.append(grid.expand_dims({name: [value] for name, value in added.items()}))

    sources = ", ".join(map(source, results))
    try:
        whole = xr.merge(grids, compat="no_conflicts", join="outer", combine_attrs="override")
    except xr.MergeError:
        raise InputError(f"{sources} have different data for the same point; if they are shards "
                         "of one job, join them with `episweep merge`") from None
    whole = whole.transpose(*names, ...)
    whole["replicas"] = whole["replicas"].fillna(0).astype("int64")
    recorded = " ".join(result.attrs["observables"] for result in results).split()
    whole.attrs = {**first.attrs, "axes": " ".join(names),
                   "observables": " ".join(dict.fromkeys(recorded))}
    whole.encoding["source"] = f"the grid of {sources}"
    return whole
