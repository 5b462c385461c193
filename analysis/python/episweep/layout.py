"""Where to draw the sites of a network that has no geometry of its own."""

from __future__ import annotations

import numpy as np
import numpy.typing as npt

from .result import Floats

Indices = npt.NDArray[np.int64]

_ROUNDS = 120

#: How many pairs of sites repel each other in one round.
_PAIRS_PER_ROUND = 400_000


def circle(sites: int) -> Floats:
    angles = 2 * np.pi * np.arange(sites) / sites
    return np.column_stack([0.5 + 0.47 * np.cos(angles), 0.5 + 0.47 * np.sin(angles)])


def springs(sites: int, edges: Indices) -> Floats:
    """Positions in the unit square, the same every time.

    This is the method of Fruchterman and Reingold, "Graph drawing by force-directed placement",
    with a pull to the centre that keeps small components in a ring around the largest. In a large
    network a random sample of the sites does the repelling.
    """
    random = np.random.default_rng(0)
    z = random.random(sites) + 1j * random.random(sites) - (0.5 + 0.5j)
    length = 1 / np.sqrt(sites)
    sample = min(sites, max(_PAIRS_PER_ROUND // sites, 8))
    first, second = edges.T
    for reach in np.geomspace(0.2, 0.002, _ROUNDS):
        apart = z[:, None] - random.choice(z, sample, replace=False)
        squared = apart.real**2 + apart.imag**2 + (0.05 * length)**2
        force = (apart / squared).sum(axis=1) * length**2 * sites / sample - 2 * z
        along = z[second] - z[first]
        pull = along * np.abs(along) / length
        np.add.at(force, first, pull)
        np.add.at(force, second, -pull)
        z += force * reach / np.maximum(np.abs(force), reach)
    points = np.column_stack([z.real, z.imag])
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return np.asarray(0.5 + 0.47 * points / max(np.abs(points).max(), 1e-9), dtype=np.float64)


def in_largest_component(sites: int, edges: Indices) -> npt.NDArray[np.bool_]:
    parent = list(range(sites))

    def root(site: int) -> int:
        while parent[site] != site:
            parent[site] = parent[parent[site]]
            site = parent[site]
        return site

    for first, second in edges.tolist():
        parent[root(first)] = root(second)
    roots = np.array([root(site) for site in range(sites)])
    return np.asarray(roots == np.bincount(roots).argmax(), dtype=np.bool_)
